package tui

import (
	"context"
	"fmt"
	"math"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newBoundsView() view {
	return view{
		name: "Bounds", ask: (*explorer).askBounds, draw: (*explorer).drawBounds, sentence: (*explorer).boundsSentence,
		keys:        []string{"h/H", "v", "↑↓", "←→", "space", "s", "+/-", "a/A", ":", "z/Z"},
		variantName: "next panel", hasVariants: (*explorer).hasBand,
		terms: []gloss{
			{"backward", "the Euler scheme that adds a step's arrivals at its end; it runs high"},
			{"forward", "the one that adds them at its start; it runs low"},
			{"average", "the average of those two schemes' figures; its error falls like h²"},
			{"exact", "simulation event by event, with no step"},
			{"±2 se", "Monte Carlo error: two standard errors; it shrinks with runs, not h"},
			{"λ̃h", "arrival rate from all sources × h: the band's width in steady state"},
			{"bound", "the band is proved to hold the truth; otherwise it is an estimate"},
			{"slope", "on log axes: 1 if halving h halves the error, 2 if it quarters it"},
		},
	}
}

// boundsPanel is one of the panels that accompany the magnified band.
type boundsPanel int

const (
	meansPanel boundsPanel = iota
	studyPanel
	distributionPanel
	boundsPanelCount
)

func (e *explorer) roomForFourPanels() bool { return e.width >= 110 && e.height >= 32 }

func (e *explorer) askBounds() {
	e.askExact()
	if !e.hasBand() {
		return
	}
	askAbout(e, &e.results.theory, func(ctx context.Context, s *model.Scenario) ([][]float64, error) {
		return engine.SteadyGaps(ctx, s, engine.ForecastTimes(s))
	})
	s, place := e.scenario(), e.selection.place()
	q := question{scenario: s, place: e.selection.index}
	e.results.proof.ask(e, q, func(context.Context, func(engine.Proof)) (engine.Proof, error) {
		return engine.BandProof(s, place), nil
	})
	if e.roomForFourPanels() || boundsPanel(e.variant(int(boundsPanelCount))) == studyPanel {
		e.askStudy()
	}
}

func (e *explorer) drawBounds(a screen.Area) {
	if !e.hasBand() {
		top, bottom := a.CutTop(6)
		explain(top, title("No band here"), reason(e.doc.noBand)+" The exact scheme runs instead.")
		left, right := bottom.CutLeft(bottom.Width / 2)
		e.drawMeans(left)
		e.drawDistribution(right)
		return
	}
	panels := []func(screen.Area){meansPanel: e.drawMeans, studyPanel: e.drawStudy, distributionPanel: e.drawDistribution}
	panel := func(k int) func(screen.Area) { return panels[(e.variant(len(panels))+k)%len(panels)] }
	top, bottom := a.CutTop((a.Height + 1) / 2)
	if a.Height < 18 && e.variant(len(panels)) == 0 { // as under a lesson
		e.drawMagnified(a)
		return
	}
	if !e.roomForFourPanels() {
		e.drawMagnified(top)
		panel(0)(bottom)
		return
	}
	topLeft, topRight := top.CutLeft(a.Width / 2)
	bottomLeft, bottomRight := bottom.CutLeft(a.Width / 2)
	e.drawMagnified(topLeft)
	panel(0)(topRight)
	panel(1)(bottomLeft)
	panel(2)(bottomRight)
}

// currentExact is the exact forecast's series for the selected place, if it
// describes the same scenario as the Euler forecast on screen.
func (e *explorer) currentExact() *engine.Series {
	exact, euler := &e.results.exact, &e.results.euler
	if !exact.ready() || e.hasBand() && exact.answered != euler.answered {
		return nil
	}
	return &exact.value.Best.Series[e.selection.index]
}

func (e *explorer) drawMeans(a screen.Area) {
	place, index, j := e.selection.place(), e.selection.index, &e.results.exact
	legend := chart.Legend(truthPen().Key(e.theme, "exact"), e.serversKey(place))
	if e.hasBand() {
		j = &e.results.euler
		legend = chart.Legend(bandFill().RibbonKey(e.theme, "band"), methodPen(engine.Average).Key(e.theme, "average"), legend)
	}
	inside, ok := shown(a, j, screen.Frame{Title: titled(place.Name, "mean present"), Legend: legend})
	if !ok {
		return
	}
	f := j.value
	p := chart.New(inside, e.timeAxis(), e.countAxis(place, chart.Peak(f.Result(engine.Backward).Series[index].Mean)))
	if e.hasBand() {
		p.Ribbon(f.Best.Times, f.Forward.Series[index].Mean, f.Backward.Series[index].Mean, bandFill())
		p.Line(f.Best.Times, f.Best.Series[index].Mean, methodPen(engine.Average))
	}
	e.drawServers(p, place)
	if exact := e.currentExact(); exact != nil {
		p.Line(f.Best.Times, exact.Mean, truthPen())
	}
	e.markTime(p)
}

func minus(values, reference []float64) []float64 {
	differences := make([]float64, len(values))
	for k := range values {
		differences[k] = values[k] - reference[k]
	}
	return differences
}

// steadyGap is λ̃h over time for the Euler forecast on screen, or nil.
func (e *explorer) steadyGap() []float64 {
	if theory := &e.results.theory; theory.ready() && theory.answered.scenario == e.results.euler.answered.scenario {
		return theory.value[e.selection.index]
	}
	return nil
}

// drawMagnified draws every mean as its distance from the average scheme's.
func (e *explorer) drawMagnified(a screen.Area) {
	index, theoryPen := e.selection.index, chart.Pen{Colour: theme.Muted, Dash: chart.Dotted, Glyph: '-'}
	inside, ok := shown(a, &e.results.euler, screen.Frame{
		Title:  titled(e.selection.place().Name, "distance from the average"),
		Status: screen.Muted("magnified"),
		Legend: chart.Legend(bandFill().RibbonKey(e.theme, "band"), theoryPen.Key(e.theme, "±λ̃h/2"),
			truthPen().Key(e.theme, "exact"), noisePen().BarKey(e.theme, "±2 se")),
	})
	if !ok {
		return
	}
	f := e.results.euler.value
	times, average := f.Best.Times, f.Best.Series[index].Mean
	above, below := minus(f.Backward.Series[index].Mean, average), minus(f.Forward.Series[index].Mean, average)
	// The scale stays put for three halvings of h, so that the band is seen to narrow.
	reach := chart.Peak(above, below) * max(1, min(8, e.doc.firstStep/f.Best.Step))
	var exact, exactLow, exactHigh []float64
	if series := e.currentExact(); series != nil {
		exact = minus(series.Mean, average)
		exactLow, exactHigh = spread(exact, f.DifferenceError(e.results.exact.value, index), 2)
		reach = max(reach, min(2*reach, chart.Peak(exactHigh, minus(make([]float64, len(exactLow)), exactLow))))
	}
	p := chart.New(inside, e.timeAxis(), chart.Axis{Min: -max(reach, 1e-3), Max: max(reach, 1e-3)})
	p.Band(times, below, above, bandFill())
	low, high := spread(make([]float64, len(times)), e.steadyGap(), 0.5)
	p.Line(times, low, theoryPen)
	p.Line(times, high, theoryPen)
	p.Line(times, above, chart.Pen{Colour: theme.Blue, Dash: chart.Dashed, Glyph: 'b'})
	p.Line(times, below, chart.Pen{Colour: theme.Blue, Dash: chart.Dashed, Glyph: 'f'})
	p.ErrorBars(times, exactLow, exactHigh, noisePen())
	p.Line(times, exact, truthPen())
	e.markTime(p)
	p.Field().WriteRight(p.Field().Width, 0, screen.Styled("backward ↑", theme.Fg(theme.Blue)))
	p.Field().WriteRight(p.Field().Width, p.Field().Height-1, screen.Styled("forward ↓", theme.Fg(theme.Blue)))
}

func (e *explorer) boundsSentence() screen.Line {
	euler := &e.results.euler
	if !e.hasBand() {
		return screen.Plain("Only exact simulation applies, so there is no step and no band: the curve is the truth, up to Monte Carlo error.")
	}
	if !euler.ready() {
		return screen.Muted("Working out the forecast…")
	}
	if study := &e.results.study; !e.roomForFourPanels() && boundsPanel(e.variant(int(boundsPanelCount))) == studyPanel && study.ready() {
		return screen.Plain(study.value.Summary)
	}
	f, index := euler.value, e.selection.index
	k := f.Best.Nearest(e.probeTime())
	gap := f.Backward.Series[index].Mean[k] - f.Forward.Series[index].Mean[k]
	line := screen.Plain("At "+e.roughly(f.Best.Times[k])+" the gap is ").Add(model.FormatNumber(gap), theme.Bold(theme.Blue))
	text := fmt.Sprintf(" ±%s customers", twoFigures(2*f.GapError[index][k]))
	if gap < -2*f.GapError[index][k] {
		text += ", as backward has fallen below forward"
	}
	if theory := e.steadyGap(); theory != nil && !math.IsInf(theory[k], 0) {
		text += "; λ̃h is " + model.FormatNumber(theory[k])
	}
	line = line.Add(text+". ", theme.Style{})
	if proof := &e.results.proof; proof.ready() {
		words := map[engine.Proof][2]string{
			engine.ProvedAlways:     {"a proved bound", "at all times: a station fed only from outside"},
			engine.ProvedWhenSteady: {"an estimate", "here: downstream it is proved only in steady state"},
			engine.Unproved:         {"an estimate", "here: nothing is proved with loops or retries"},
		}[proof.value]
		line = line.Add("The band is ", theme.Style{}).Add(words[0], theme.Bold(theme.Plain)).Add(" "+words[1]+".", theme.Style{})
	}
	return line
}
