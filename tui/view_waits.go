package tui

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newWaitsView() view {
	return view{
		name: "Waits", ask: (*explorer).askWaits, draw: (*explorer).drawWaits,
		sentence: (*explorer).waitsSentence, order: (*explorer).listedNodes,
		keys: []string{"←→", "↑↓", "t", "space", "+/-", "s", "h/H", "a/A", ":", "z/Z"},
		terms: []gloss{
			{"stay", "time from reaching this station to leaving the whole network"},
			{"exact", "customers followed event by event"},
			{"average", "customers followed along the Euler scheme's steps (s picks which)"},
			{"median", "half stay longer than this; 1 in 10 exceed the 90%, 1 in 20 the 95%"},
			{"limit", "the stay that you care about exceeding; t sets it"},
			{"give up", "the share who abandon for good; their stay ends when they do"},
		},
	}
}

// eulerScheme is the scheme that Waits sets beside exact simulation.
func (e *explorer) eulerScheme() engine.Method {
	if e.scheme == engine.Exact {
		return engine.Average
	}
	return e.scheme
}

func (e *explorer) askWaits() {
	e.askSojourns(&e.results.exactWaits, engine.Exact)
	if e.hasBand() {
		e.askSojourns(&e.results.eulerWaits, e.eulerScheme())
	}
}

func (e *explorer) askSojourns(j *job[*engine.Sojourns], method engine.Method) {
	q := question{scenario: e.scenario(), seed: e.seed, method: method, place: e.focusNode(), at: e.probeTime()}
	options := engine.SojournOptions{Options: e.engineOptions(), Node: q.place, At: q.at, Method: method}
	j.ask(e, q, func(ctx context.Context, publish func(*engine.Sojourns)) (*engine.Sojourns, error) {
		options.Partial = publish
		return engine.Sojourn(ctx, q.scenario, options)
	})
}

// enoughDraws are needed before percentiles are worth quoting.
const enoughDraws = 200

// waits returns the samples that there are, the one to quote first. Exact draws
// are quoted unless they have been too slow to gather.
func (e *explorer) waits() []*job[*engine.Sojourns] {
	exact, euler := &e.results.exactWaits, &e.results.eulerWaits
	switch {
	case !euler.ready() || !e.hasBand():
		return []*job[*engine.Sojourns]{exact}
	case !exact.ready() || exact.stale() && !euler.stale() && exact.answered.place != euler.answered.place:
		return []*job[*engine.Sojourns]{euler}
	case len(exact.value.Sorted) < min(enoughDraws, len(euler.value.Sorted)):
		return []*job[*engine.Sojourns]{euler, exact}
	default:
		return []*job[*engine.Sojourns]{exact, euler}
	}
}

// finiteQuantile is a quantile of those who do leave.
func finiteQuantile(r *engine.Sojourns, p float64) float64 {
	return r.Quantile(p * (1 - r.NeverServed))
}

// stayLimit is the user's limit, or a round time that a fair share exceed.
func (e *explorer) stayLimit(r *engine.Sojourns) float64 {
	if e.doc.longestStay > 0 {
		return e.doc.longestStay
	}
	if typical := finiteQuantile(r, 0.6); typical > 0 && !math.IsInf(typical, 1) {
		return e.scenario().RoundUp(typical)
	}
	return e.scenario().RoundUp(e.scenario().Horizon / 10)
}

func (e *explorer) drawWaits(a screen.Area) {
	samples := e.waits()
	top, bottom := a.CutBottom(len(samples) + 3)
	frame := screen.Frame{Title: title("Stay in the network")}
	if !samples[0].ready() {
		shown(a, samples[0], frame)
		return
	}
	first := samples[0].value
	frame.Title = titled(e.scenario().Nodes[first.Node].Name, "whole stay of a customer who arrives at "+e.when(first.At))
	frame.Legend = barFill().Key(e.theme, string(first.Method))
	if len(samples) > 1 {
		frame.Legend = chart.Legend(frame.Legend, truthPen().Key(e.theme, string(samples[1].value.Method)))
	}
	inside, _ := shown(top, samples[0], frame)
	if first.NeverServed == 1 {
		inside.Message(screen.Muted("Nobody who arrives here now ever leaves: no server will come, or the routes have no way out."))
	} else {
		e.drawStays(inside, samples)
	}
	e.drawStayFigures(bottom, samples)
}

func (e *explorer) drawStays(a screen.Area, samples []*job[*engine.Sojourns]) {
	s, first := e.scenario(), samples[0].value
	longest := max(1.1*finiteQuantile(first, 0.99), s.Horizon*1e-9)
	bins := max(8, min(a.Width/3, int(math.Sqrt(float64(len(first.Sorted))))))
	shortest := 0.9 * first.Quantile(0.005)
	if shortest < longest/2 { // start from zero unless that would squeeze the stays into a corner
		shortest = 0
	}
	width := s.RoundUp((longest - shortest) / float64(bins))
	edges := []float64{floorTo(shortest, width)}
	for edges[len(edges)-1] < longest {
		edges = append(edges, edges[0]+float64(len(edges))*width)
	}
	bars := first.Histogram(edges)
	var line []float64
	if len(samples) > 1 {
		line = samples[1].value.Histogram(edges)
	}
	p := chart.New(a, e.durationAxis(edges[0], edges[len(edges)-1]), chanceAxis(1.15*chart.Peak(bars, line)))
	p.Bars(edges, bars, barFill())
	p.Line(middles(edges), line, truthPen())
	marks := []struct {
		label string
		at    float64
	}{{"median", first.Quantile(0.5)}, {"90%", first.Quantile(0.9)}, {"95%", first.Quantile(0.95)}}
	limit := e.stayLimit(first)
	if limit >= p.X.Min && limit <= p.X.Max {
		p.Rule(limit, '│', theme.Fg(theme.Amber))
		p.Label(limit, screen.Styled("limit", theme.Fg(theme.Amber)))
	}
	for _, mark := range marks {
		if mark.at <= p.X.Max {
			p.Rule(mark.at, '┆', theme.Fg(theme.Muted))
			p.Label(mark.at, screen.Muted(mark.label))
		}
	}
	p.Label(p.X.Max, screen.Muted("share per "+s.FormatDuration(width)))
}

func (e *explorer) drawStayFigures(a screen.Area, samples []*job[*engine.Sojourns]) {
	s, limit := e.scenario(), e.stayLimit(samples[0].value)
	inside := a.Panel(screen.Frame{})
	t := table{columns: []tableColumn{
		{"", 8, true}, {"draws", 6, false}, {"mean", 8, false}, {"median", 8, false}, {"90%", 8, false}, {"95%", 8, false},
		{"over " + s.FormatDuration(limit), 13, false}, {"give up", 8, false},
	}}
	if inside.Width >= 100 {
		t.columns[2] = tableColumn{"mean ±2 se", 19, false}
	}
	t.stretch(inside.Width)
	t.drawHeadings(inside.Row(0))
	for y, j := range samples {
		r := j.value
		mean := e.stayCell(r.Mean)
		if inside.Width >= 100 && r.StdErr > 0 {
			mean = mean.Add(" ±"+e.about(2*r.StdErr), theme.Fg(theme.Muted))
		}
		t.drawRow(inside.Row(y+1), title(string(r.Method)), screen.Plain(whole(float64(len(r.Sorted)))),
			mean, e.stayCell(r.Quantile(0.5)), e.stayCell(r.Quantile(0.9)), e.stayCell(r.Quantile(0.95)),
			screen.Styled(percent(r.Exceeds(limit)), theme.Fg(theme.Amber)), screen.Plain(percent(r.Abandoned)))
	}
}

func (e *explorer) stayCell(d float64) screen.Line {
	if math.IsInf(d, 1) || math.IsNaN(d) {
		return screen.Plain("∞")
	}
	return screen.Plain(e.scenario().FormatDuration(d))
}

func (e *explorer) waitsSentence() screen.Line {
	j := e.waits()[0]
	if j.err != nil {
		return screen.Plain("No customer can be followed here.")
	}
	if !j.ready() {
		return screen.Muted("Following customers…")
	}
	r := j.value
	if len(r.Sorted) < enoughDraws && r.StdErr > 0 {
		return screen.Plain(fmt.Sprintf("Only %d customers have been followed, so these figures are rough: the mean stay is %s ±%s.",
			len(r.Sorted), e.about(r.Mean), e.about(2*r.StdErr)))
	}
	arriving := fmt.Sprintf("Of those who reach %s at %s, ", e.scenario().Nodes[r.Node].Name, e.when(r.At))
	if r.NeverServed >= 0.1 {
		return screen.Plain(arriving + percent(r.NeverServed) + " never leave: no server comes for them, or they loop for ever.")
	}
	limit := e.stayLimit(r)
	return screen.Plain(fmt.Sprintf("%shalf are gone within %s and 9 in 10 within %s; ", arriving, e.about(r.Quantile(0.5)), e.about(r.Quantile(0.9)))).
		Add(percent(r.Exceeds(limit)), theme.Bold(theme.Amber)).Add(" stay over "+e.scenario().FormatDuration(limit)+".", theme.Style{})
}

// askLimit sets the service level's limit in Compare, and elsewhere the one on the stay.
func (e *explorer) askLimit() {
	target, heading := &e.doc.longestStay, "Limit on the whole stay, for Waits"
	if e.view == compareView {
		target, heading = &e.doc.within, "Wait that the service level allows"
	}
	p := newPrompt(heading, "enter set  esc cancel", "")
	p.advice = "A duration, such as " + e.scenario().FormatDuration(e.scenario().RoundUp(e.scenario().Horizon/30)) + "."
	p.submit = func(text string) error {
		limit, err := e.scenario().ParseDuration(text)
		if err == nil && limit <= 0 {
			err = errors.New("give a duration above zero")
		}
		if err != nil {
			return err
		}
		if *target = limit; e.view != compareView {
			e.view = waitsView
		}
		return nil
	}
	e.dialog = p
}
