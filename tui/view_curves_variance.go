package tui

import (
	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func squares(values []float64) []float64 {
	squared := make([]float64, len(values))
	for k, value := range values {
		squared[k] = value * value
	}
	return squared
}

func (e *explorer) drawVariances(a screen.Area, index int) {
	m, verdict := e.results.moments.value, e.assess(index)
	var simulated, times []float64
	if r := e.simulated(); r != nil {
		simulated, times = squares(r.Series[index].SD), r.Times
	}
	frame := screen.Frame{
		Title:  titled(e.selection.places[index].Name, "variance"),
		Status: errorStatus("classical", verdict.Classical.Variance, verdict.Adjusted.Variance),
	}
	e.drawSecondMoments(a, frame, verdict, squares(m.classical.Series[index].SD), squares(m.adjusted.Series[index].SD), times, simulated)
}

func covarianceOf(r *engine.Result, node, pool int) []float64 {
	for _, c := range r.Covariances {
		if c.First == node && c.Second == pool || c.First == pool && c.Second == node {
			return c.Values
		}
	}
	return nil
}

func (e *explorer) drawCovariance(a screen.Area, node, pool int) {
	m, j := e.results.moments.value, &e.results.covariance
	var simulated, times []float64
	if j.ready() && j.answered.place == node {
		simulated, times = j.value, j.answered.forecast.Best.Times
	}
	frame := screen.Frame{Title: titled(e.selection.places[node].Name, "covariance with its retry pool")}
	e.drawSecondMoments(a, frame, e.assess(node), covarianceOf(m.classical, node, pool), covarianceOf(m.adjusted, node, pool), times, simulated)
}

func (e *explorer) drawSecondMoments(a screen.Area, frame screen.Frame, verdict *engine.Assessment, classical, adjusted, times, simulated []float64) {
	m := e.results.moments.value
	frame.Legend = chart.Legend(methodPen(engine.Diffusion).Key(e.theme, "classical"), methodPen(engine.Adjusted).Key(e.theme, "adjusted"),
		e.simulatedKey(), criticalKey())
	if len(verdict.Doubts) > 0 {
		frame.Legend = chart.Legend(frame.Legend, chart.Key("!", theme.Fg(theme.Amber), "not normal"))
	}
	inside, _ := shown(a, &e.results.moments, frame)
	y := chart.Axis{Max: chart.Peak(classical, adjusted, simulated)}
	if low := -chart.Peak(minus(make([]float64, len(adjusted)), adjusted)); low < -y.Max/20 {
		y.Min = low
	}
	p := chart.New(inside, e.timeAxis(), y)
	for _, spell := range verdict.Critical {
		p.Spell(spell.From, spell.To, criticalFill())
	}
	p.Line(m.classical.Times, classical, methodPen(engine.Diffusion))
	p.Line(m.adjusted.Times, adjusted, methodPen(engine.Adjusted))
	p.Line(times, simulated, interleaved(truthPen()))
	e.markDoubts(p, verdict)
	e.markTime(p)
}
