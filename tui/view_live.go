package tui

import (
	"context"
	"fmt"
	"math"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newLiveView() view {
	return view{
		name: "Live", ask: (*explorer).askLive, draw: (*explorer).drawLive, sentence: (*explorer).liveSentence,
		keys:        []string{"space", "↑↓", "+/-", "a/A", "p/P", "h/H", "v", ":", "z/Z", "←→", "b", "/", "s", "f/F", "u/U", "g", "w"},
		variantName: "overlay", hasVariants: (*explorer).hasBand,
		terms: []gloss{
			{"this run", "one random day; it moves the bars and the orange line"},
			{"runs", "the random days behind the forecast; stale while an edit is worked in"},
			{"seed", "the number that picks the random days; n takes the next"},
			{"busy", "servers at work, of those on duty"},
			{"wait", "what this queue needs to clear: waiting / (servers × service rate)"},
			{"bottleneck", "the station likeliest to have the longest wait, over all runs"},
			{"overloaded", "has a queue even on average flows"},
			{"critical", "so near its capacity that queues form by chance"},
			{"band", "from the forward scheme's mean to the backward's; it narrows with h"},
			{"h, scheme", "the time step, and where in a step its arrivals are put (see Bounds)"},
			{"/retry", "customers who gave up at a station and will try again"},
			{"◆ h s", "on the time axis: an edit, a change of h, a change of scheme"},
		},
	}
}

// overlay is what the Live chart draws behind this run.
type overlay int

const (
	bandOverlay overlay = iota
	momentsOverlay
	rangeOverlay
	overlayCount
)

// overlay keeps to those that apply. Laws that rule out the band rule out the curves too.
func (e *explorer) overlay() overlay {
	if !e.hasBand() {
		return rangeOverlay
	}
	return overlay(e.variant(int(overlayCount)))
}

type curvePair struct{ times, low, high []float64 }

func (e *explorer) askLive() {
	e.askStates()
	switch e.overlay() {
	case momentsOverlay:
		e.askMoments()
	case rangeOverlay:
		if forecast := e.forecast(); forecast.ready() {
			q := question{forecast: forecast.value, method: e.scheme, place: e.selection.index}
			e.results.dayRange.ask(e, q, func(context.Context, func(curvePair)) (curvePair, error) {
				low, high := q.forecast.Range(q.method, q.place)
				return curvePair{q.forecast.Best.Times, low, high}, nil
			})
		}
	}
}

func (e *explorer) drawLive(a screen.Area) {
	const leastChart = 9
	listed := len(e.selection.places)
	if listed == 2 {
		listed = 1 // a lone station is its own total
	}
	rows := min(listed+2, a.Height-leastChart, max(10, a.Height/2))
	stations, chart := a.CutTop(max(3, rows))
	e.drawStations(stations)
	e.drawRun(chart)
}

func (e *explorer) liveSentence() screen.Line {
	forecast := e.forecast()
	switch {
	case e.atEnd() && !e.live.behind:
		return e.daySummary()
	case forecast.err != nil:
		return screen.Plain(fullStop("No forecast: " + forecast.err.Error()))
	case !forecast.ready():
		return screen.Muted("Working out the forecast…")
	}
	if lead, ok := forecast.value.LeadAt(e.play.at); ok {
		line := e.leader(lead).Add(" is the bottleneck "+e.until(lead)+e.cause(lead)+"; "+e.peakWait(lead)+".", theme.Style{})
		if next, ok := nextLead(forecast.value, e.play.at); ok && next.Node != lead.Node {
			line = append(line.Add(" Next comes ", theme.Style{}), e.leader(next)...).Add(".", theme.Style{})
		}
		return line
	}
	if next, ok := nextLead(forecast.value, e.play.at); ok {
		return append(screen.Plain("No bottleneck now. "), e.leader(next)...).
			Add(" becomes one at about "+e.roughly(next.From)+e.cause(next)+"; "+e.peakWait(next)+".", theme.Style{})
	}
	if len(forecast.value.Leads) > 0 {
		return screen.Plain("The queues have cleared, and no bottleneck is forecast from here on.")
	}
	return screen.Plain("No bottleneck is forecast: no station has a queue to speak of at any time.")
}

func (e *explorer) leader(lead engine.Lead) screen.Line {
	return screen.Styled(screen.Shorten(e.scenario().Nodes[lead.Node].Name, 28), theme.Bold(theme.Orange))
}

func (e *explorer) until(lead engine.Lead) string {
	if lead.To >= e.scenario().Horizon {
		return "to the end"
	}
	return "until about " + e.roughly(lead.To)
}

func (e *explorer) cause(lead engine.Lead) string {
	switch load := lead.Demand / lead.Capacity; {
	case lead.Capacity == 0 || !(load >= 0.5):
		return ""
	case load < 1:
		return ": at " + percent(load) + " of capacity, queues form by chance"
	default:
		return fmt.Sprintf(": demand reaches %s, capacity %s", e.aboutRate(lead.Demand), e.aboutRate(lead.Capacity))
	}
}

func (e *explorer) peakWait(lead engine.Lead) string {
	r := e.forecast().value.Best
	now := engine.ExpectedWait(&e.scenario().Nodes[lead.Node], r.Series[lead.Node].Waiting[r.Nearest(e.play.at)], e.play.at)
	switch {
	case math.IsInf(now, 1):
		return "it is serving nobody"
	case math.IsInf(lead.PeakWait, 1):
		return "it serves nobody at " + e.roughly(lead.PeakAt)
	case now >= 0.85*lead.PeakWait:
		return "the wait is near its peak of " + e.about(lead.PeakWait)
	case lead.PeakAt < e.play.at:
		return fmt.Sprintf("the wait peaked near %s at %s", e.about(lead.PeakWait), e.roughly(lead.PeakAt))
	default:
		return fmt.Sprintf("the wait peaks near %s at %s", e.about(lead.PeakWait), e.roughly(lead.PeakAt))
	}
}

func (e *explorer) daySummary() screen.Line {
	c := e.counts(engine.Place{Name: model.Total, Node: -1})
	// The average scheme's counts may end in a half; they are rounded so as still to add up.
	present, abandoned := math.RoundToEven(c.Present), math.RoundToEven(c.Abandoned)
	c.Served, c.Present, c.Abandoned = c.Served+c.Present+c.Abandoned-present-abandoned, present, abandoned
	text := fmt.Sprintf("%s arrived, %s were served", whole(c.Arrived), whole(c.Served))
	if c.Abandoned > 0 {
		text += ", " + whole(c.Abandoned) + " gave up"
	}
	text += " and " + whole(c.Present) + " remain."
	if node, waiting, at := e.live.trace.LongestQueue(e.scenario()); waiting > 0 {
		text += fmt.Sprintf(" The longest queue was %s, at %s at %s.", whole(waiting), e.scenario().Nodes[node].Name, e.roughly(at))
	}
	return title("End of this run: ").Add(text, theme.Style{}).Add(" r replays it; n runs another.", theme.Fg(theme.Muted))
}
