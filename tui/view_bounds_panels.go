package tui

import (
	"context"
	"fmt"
	"math"
	"unicode"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// chanceAxis runs from 0 to a peak chance.
func chanceAxis(peak float64) chart.Axis {
	return chart.Axis{Max: max(peak, 1e-3), Grounded: true, Label: func(share float64) string { return chart.Number(100*share) + "%" }}
}

// binEdges puts each whole number in the middle of its share of a bin.
func binEdges(bins engine.Bins) []float64 {
	edges := make([]float64, bins.Count+1)
	for i := range edges {
		edges[i] = bins.First + float64(i)*bins.Width - 0.5
	}
	return edges
}

func middles(edges []float64) []float64 {
	centres := make([]float64, len(edges)-1)
	for i := range centres {
		centres[i] = (edges[i] + edges[i+1]) / 2
	}
	return centres
}

func (e *explorer) drawDistribution(a screen.Area) {
	j, index := &e.results.exact, e.selection.index
	legend, schemes := barFill().Key(e.theme, "exact"), []engine.Method(nil)
	if e.hasBand() {
		j, schemes = &e.results.euler, []engine.Method{engine.Forward, engine.Backward, engine.Average}
	}
	for _, scheme := range schemes {
		legend = chart.Legend(legend, methodPen(scheme).Key(e.theme, string(scheme)))
	}
	inside, ok := shown(a, j, screen.Frame{Title: title("Chance of each count").Add(" at "+e.when(e.probeTime()), theme.Style{}), Legend: legend})
	if !ok {
		return
	}
	k := j.value.Best.Nearest(e.probeTime())
	bins := j.value.Bins(index, k, 16)
	var exact []float64
	if e.currentExact() != nil {
		exact = e.results.exact.value.Distribution(engine.Exact, index, k, bins)
	}
	var chances [][]float64
	for _, scheme := range schemes {
		chances = append(chances, j.value.Distribution(scheme, index, k, bins))
	}
	edges := binEdges(bins)
	x := chart.Axis{Min: edges[0], Max: edges[bins.Count], Whole: true}
	p := chart.New(inside, x, chanceAxis(chart.Peak(append(chances, exact)...)))
	p.Bars(edges, exact, barFill())
	for i, scheme := range schemes {
		p.Line(middles(edges), chances[i], methodPen(scheme))
	}
	labelBinWidth(p, bins)
}

// askStudy waits for the forecasts, which matter more and take less time.
func (e *explorer) askStudy() {
	r, s := &e.results, e.scenario()
	q := question{scenario: s, seed: e.seed, place: e.selection.index}
	if r.study.asked != q && (r.euler.running() || !r.exact.ready() && r.exact.err == nil || r.exact.stale()) {
		return
	}
	options := engine.SweepOptions{Options: e.engineOptions(), Place: q.place}
	r.study.ask(e, q, func(ctx context.Context, publish func(*engine.ErrorStudy)) (*engine.ErrorStudy, error) {
		options.Partial = publish
		return engine.Sweep(ctx, s, options)
	})
}

func (e *explorer) drawStudy(a screen.Area) {
	j, s := &e.results.study, e.scenario()
	frame := screen.Frame{Title: title("Error against h").Add(", log axes", theme.Style{})}
	if j.ready() {
		frame.Legend = e.studyLegend(j.value)
		if j.answered.scenario != s || j.answered.place != e.selection.index {
			frame.Status = staleStatus()
		} else if j.value.Recommended > 0 {
			frame.Status = screen.Muted("recommended h ").Add(s.FormatDuration(j.value.Recommended), theme.Bold(theme.Plain))
		} else {
			frame.Status = screen.Muted("noise hides the best h")
		}
	}
	inside, ok := shown(a, j, frame)
	if !ok {
		return
	}
	x, y := e.studyAxes(j.value)
	p := chart.New(inside, x, y)
	for _, curve := range j.value.Curves {
		pen := methodPen(curve.Method)
		var steps, errors []float64
		for _, point := range curve.Points {
			if point.Resolved {
				steps, errors = append(steps, point.Step), append(errors, math.Abs(point.RelativeError))
			}
		}
		p.Line(steps, errors, interleaved(pen))
		for _, point := range curve.Points {
			glyph, style := pen.Glyph, theme.Fg(theme.Muted)
			if point.Resolved {
				glyph, style = unicode.ToUpper(glyph), theme.Bold(pen.Colour)
			}
			p.Point(point.Step, math.Abs(point.RelativeError), glyph, style)
		}
	}
	if h := e.doc.step; h >= x.Min && h <= x.Max {
		p.Rule(h, '│', theme.Fg(theme.Muted))
		p.Label(h, screen.Muted("now"))
	}
}

func (e *explorer) studyLegend(study *engine.ErrorStudy) screen.Line {
	legend := screen.Muted("slopes")
	for _, curve := range study.Curves {
		slope := "–"
		if !math.IsNaN(curve.Slope) {
			slope = fmt.Sprintf("%.1f", curve.Slope)
		}
		name := map[engine.Method]string{engine.Backward: "Back", engine.Forward: "Fwd", engine.Average: "Avg"}[curve.Method]
		legend = chart.Legend(legend, screen.Styled(name+" "+slope, theme.Fg(methodPen(curve.Method).Colour)))
	}
	return chart.Legend(legend, screen.Muted("b f a: in noise"))
}

func (e *explorer) studyAxes(study *engine.ErrorStudy) (x, y chart.Axis) {
	x = chart.Axis{Min: math.Inf(1), Log: true}
	y = chart.Axis{Min: 0.01, Max: 0.01, Log: true, Label: chanceAxis(1).Label}
	var ticks []chart.Tick
	for i, curve := range study.Curves {
		for _, point := range curve.Points {
			x.Min, x.Max = min(x.Min, point.Step/1.25), max(x.Max, point.Step*1.25)
			if size := math.Abs(point.RelativeError); size > 0 && !math.IsInf(size, 1) {
				y.Min, y.Max = min(y.Min, size), max(y.Max, size)
			}
			if i == 0 {
				ticks = append(ticks, chart.Tick{Value: point.Step, Label: e.scenario().FormatDuration(point.Step)})
			}
		}
	}
	y.Min, y.Max = max(y.Min/1.5, y.Max/1e4), y.Max*1.5
	x.Ticks = func(int) []chart.Tick { return ticks }
	return x, y
}
