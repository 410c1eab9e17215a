package tui

import (
	"context"
	"fmt"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newCurvesView() view {
	return view{
		name: "Curves", ask: (*explorer).askCurves, draw: (*explorer).drawCurves, sentence: (*explorer).curvesSentence,
		keys:        []string{"↑↓", "v", "+/-", "a/A", "p/P", ":", "z/Z", "space", "←→", "u/U"},
		variantName: "covariance",
		hasVariants: func(e *explorer) bool {
			_, _, hasPool := e.nodeAndPool()
			return hasPool && !e.showsLimit()
		},
		terms: []gloss{
			{"fluid", "the mean if customers flowed like water, with no chance at all"},
			{"classical", "the variance of the diffusion round the fluid"},
			{"adjusted", "mean and variance solved together, taking the count as normal"},
			{"simulated", "over exact runs, or the Euler average where those are too slow"},
			{"limit", "the fluid of a very large population, in which service takes no time"},
			{"±2 sd", "where about 95% of days lie, if the count is near normal"},
			{"critical", "the mean is within one sd of the servers; the fluid is worst here"},
			{"!", "on the time axis: the count is far from normal, so distrust both"},
			{"closure", "in a large network, each station's variance is solved on its own"},
			{"in noise", "the error is no more than the simulation's own"},
			{"covariance", "how a station's count and its retry pool's move together"},
		},
	}
}

func hasPopulation(s *model.Scenario) bool {
	return slices.ContainsFunc(s.Nodes, func(n model.Node) bool { return n.Arrivals.Kind == model.Population })
}

// showsLimit reports whether the population limit stands in for the many-server fluid.
func (e *explorer) showsLimit() bool {
	return hasPopulation(e.scenario()) && e.results.limit.err == nil
}

// nodeAndPool returns the selected node and its retry pool, if it has one.
func (e *explorer) nodeAndPool() (node, pool int, ok bool) {
	node = e.selection.place().Node
	pool, ok = e.selection.pools[node]
	return node, pool, ok
}

func (e *explorer) askCurves() {
	e.askMoments()
	e.askExact()
	if s := e.scenario(); hasPopulation(s) {
		options := engine.RunOptions{Options: e.engineOptions(), Method: engine.Limit}
		e.results.limit.ask(e, question{scenario: s, seed: e.seed}, func(ctx context.Context, _ func(*engine.Result)) (*engine.Result, error) {
			options.Times = engine.ForecastTimes(s)
			return engine.Run(ctx, s, options)
		})
	}
	if node, pool, ok := e.nodeAndPool(); ok && e.truth().ready() {
		f := e.truth().value
		e.results.covariance.ask(e, question{forecast: f, place: node}, func(context.Context, func([]float64)) ([]float64, error) {
			return f.Covariance(engine.Average, node, pool), nil
		})
	}
}

// simulated is the result that the approximations are judged against, or nil.
func (e *explorer) simulated() *engine.Result {
	if truth := e.truth(); truth.ready() {
		return truth.value.Best
	}
	return nil
}

func (e *explorer) simulatedKey() screen.Line {
	if r := e.simulated(); r != nil && r.Method != engine.Exact {
		return truthPen().Key(e.theme, "Euler average")
	}
	return truthPen().Key(e.theme, "simulated")
}

func (e *explorer) assess(index int) *engine.Assessment {
	m := e.results.moments.value
	return engine.Assess(e.scenario(), index, m.classical, m.adjusted, e.simulated())
}

func (e *explorer) drawCurves(a screen.Area) {
	top, bottom := a.CutTop(a.Height * 11 / 20)
	if e.showsLimit() {
		e.drawLimit(top)
		e.drawLimitSpread(bottom)
		return
	}
	if !e.results.moments.ready() {
		top, bottom = a.CutTop(7)
		shown(top, &e.results.moments, screen.Frame{Title: title("Fluid and diffusion")})
		e.drawSimulatedOnly(bottom)
		return
	}
	if node, pool, ok := e.nodeAndPool(); ok {
		left, right := top.CutLeft(a.Width / 2)
		e.drawMeanCurves(left, node)
		e.drawMeanCurves(right, pool)
		if e.variant(2) == 1 {
			e.drawCovariance(bottom, node, pool)
		} else {
			e.drawVariances(bottom, e.selection.index)
		}
	} else {
		e.drawMeanCurves(top, e.selection.index)
		e.drawVariances(bottom, e.selection.index)
	}
	// One legend serves both upper panels.
	top.Inset(1, 0).Write(0, top.Height-1, chart.Legend(
		methodPen(engine.Fluid).Key(e.theme, "fluid"), methodPen(engine.Adjusted).Key(e.theme, "adjusted"),
		bandFill().Key(e.theme, "±2 sd"), e.simulatedKey(), e.serversKey(e.selection.places[max(0, e.selection.place().Node)]),
		criticalKey()).Padded())
}

func criticalFill() chart.Fill {
	return chart.Fill{Tint: theme.AmberTint, Colour: theme.Amber, Glyph: '▔'}
}

func criticalKey() screen.Line { return chart.Key("▔▔", theme.Fg(theme.Amber), "critical") }

// errorStatus states two methods' errors for a panel's border.
func errorStatus(firstName string, first, adjusted engine.Discrepancy) screen.Line {
	brief := func(d engine.Discrepancy) string {
		if d.WithinNoise {
			return "in noise"
		}
		return d.String()
	}
	return screen.Styled(firstName+" "+brief(first), theme.Fg(theme.Purple)).Add("  adjusted "+brief(adjusted), theme.Fg(theme.Blue))
}

func (e *explorer) drawMeanCurves(a screen.Area, index int) {
	m, place, verdict := e.results.moments.value, e.selection.places[index], e.assess(index)
	frame := screen.Frame{Title: titled(place.Name, "mean present")}
	if _, _, paired := e.nodeAndPool(); paired && index == e.selection.index {
		frame.Colour = theme.Blue
	}
	inside, _ := shown(a, &e.results.moments, frame)
	errors := errorStatus("fluid", verdict.Classical.Mean, verdict.Adjusted.Mean)
	caption, inside := inside.CutTop(1)
	caption.WriteRight(caption.Width, 0, errors)
	_, high := spread(m.adjusted.Series[index].Mean, m.adjusted.Series[index].SD, 2)
	var simulated, times []float64
	if r := e.simulated(); r != nil {
		simulated, times = r.Series[index].Mean, r.Times
	}
	p := chart.New(inside, e.timeAxis(), e.countAxis(place, chart.Peak(high, simulated, m.classical.Series[index].Mean)))
	for _, spell := range verdict.Critical {
		p.Spell(spell.From, spell.To, criticalFill())
	}
	drawMoments(p, m, index)
	e.drawServers(p, place)
	p.Line(times, simulated, interleaved(truthPen()))
	e.markDoubts(p, verdict)
	e.markTime(p)
}

func (e *explorer) markDoubts(p *chart.Plot, verdict *engine.Assessment) {
	for _, doubt := range verdict.Doubts {
		p.Underline(doubt.From, doubt.To, '!', theme.Fg(theme.Amber))
	}
}

func (e *explorer) drawSimulatedOnly(a screen.Area) {
	place := e.selection.place()
	inside, ok := shown(a, e.truth(), screen.Frame{
		Title:  titled(place.Name, "mean present"),
		Legend: chart.Legend(e.simulatedKey(), bandFill().Key(e.theme, "±2 sd"), e.serversKey(place)),
	})
	if !ok {
		return
	}
	r := e.simulated()
	series := &r.Series[e.selection.index]
	low, high := spread(series.Mean, series.SD, 2)
	p := chart.New(inside, e.timeAxis(), e.countAxis(place, chart.Peak(high)))
	p.Band(r.Times, low, high, bandFill())
	e.drawServers(p, place)
	p.Line(r.Times, series.Mean, truthPen())
	e.markTime(p)
}

func (e *explorer) curvesSentence() screen.Line {
	moments := &e.results.moments
	switch {
	case e.showsLimit():
		return e.limitSentence()
	case moments.err != nil:
		return screen.Plain("The fluid and diffusion curves do not apply here, so simulation is shown instead.")
	case !moments.ready():
		return screen.Muted("Solving the moment equations…")
	}
	line := screen.Plain(e.assess(e.selection.index).Summary)
	if _, pool, ok := e.nodeAndPool(); ok && pool != e.selection.index && e.simulated() != nil {
		verdict := e.assess(pool)
		line = screen.Plain(fmt.Sprintf("In the retry pool the fluid mean is %s and the adjusted is %s. %s",
			verdict.Classical.Mean, verdict.Adjusted.Mean, line))
	}
	if moments.value.adjusted.PerNodeClosure {
		line = line.Add(" So large a network uses a per-node closure, without covariances between nodes.", theme.Fg(theme.Amber))
	}
	return line
}
