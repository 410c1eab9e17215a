package tui

import (
	"fmt"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func (e *explorer) drawLimit(a screen.Area) {
	e.drawAgainstLimit(a, "mean present", true, func(s *engine.Series) []float64 { return s.Mean })
}

func (e *explorer) drawLimitSpread(a screen.Area) {
	e.drawAgainstLimit(a, "standard deviation", false, func(s *engine.Series) []float64 { return s.SD })
}

// drawAgainstLimit draws one figure of the limit, the adjusted diffusion where it applies, and simulation.
func (e *explorer) drawAgainstLimit(a screen.Area, what string, withBand bool, figure func(*engine.Series) []float64) {
	place, index := e.selection.place(), e.selection.index
	legend := methodPen(engine.Limit).Key(e.theme, "limit")
	if withBand {
		legend = chart.Legend(legend, bandFill().Key(e.theme, "±2 sd"))
	}
	results := []*engine.Result{e.results.limit.value}
	if moments := &e.results.moments; moments.ready() {
		results = append(results, moments.value.adjusted)
		legend = chart.Legend(legend, methodPen(engine.Adjusted).Key(e.theme, "adjusted"))
	}
	inside, ok := shown(a, &e.results.limit, screen.Frame{Title: titled(place.Name, what), Legend: chart.Legend(legend, e.simulatedKey())})
	if !ok {
		return
	}
	limit, simulated := results[0], e.simulated()
	var low, high []float64
	if withBand {
		low, high = spread(limit.Series[index].Mean, limit.Series[index].SD, 2)
	}
	peak := chart.Peak(high)
	for _, r := range append(results, simulated) {
		if r != nil {
			peak = max(peak, chart.Peak(figure(&r.Series[index])))
		}
	}
	p := chart.New(inside, e.timeAxis(), chart.Axis{Max: max(1, peak)})
	p.Band(limit.Times, low, high, bandFill())
	for _, r := range slices.Backward(results) {
		p.Line(r.Times, figure(&r.Series[index]), methodPen(r.Method))
	}
	if simulated != nil {
		p.Line(simulated.Times, figure(&simulated.Series[index]), interleaved(truthPen()))
	}
	e.markTime(p)
}

func (e *explorer) limitSentence() screen.Line {
	s, limit := e.scenario(), &e.results.limit
	if !limit.ready() || e.simulated() == nil {
		return screen.Muted("Working out the limit…")
	}
	index := e.selection.index
	entry := &s.Nodes[slices.IndexFunc(s.Nodes, func(n model.Node) bool { return n.Arrivals.Kind == model.Population })]
	text := fmt.Sprintf("With %s jobs, the limit at %s is %s against simulation", whole(float64(entry.Arrivals.Count)),
		e.selection.place().Name, engine.MeasureAccuracy(limit.value, e.simulated(), index).Mean)
	if moments := &e.results.moments; moments.ready() {
		text += fmt.Sprintf(" (adjusted: %s)", engine.MeasureAccuracy(moments.value.adjusted, e.simulated(), index).Mean)
	}
	return screen.Plain(text+". ").Add("Type :"+entry.Name+".population *= 10 and they close in.", theme.Fg(theme.Muted))
}
