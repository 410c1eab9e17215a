package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qscope/qscope/model"
)

// Stretch is a span of time.
type Stretch struct{ From, To float64 }

// Doubt is a stretch in which the normal law behind Adjusted fits badly.
type Doubt struct {
	Stretch
	Reason string // a clause, such as "the counts are too small to be normal"
}

func (span Stretch) words(s *model.Scenario) string {
	if span.From == span.To {
		return "at " + FormatSpellTime(s, span.From)
	}
	return fmt.Sprintf("from %s to %s", FormatSpellTime(s, span.From), FormatSpellTime(s, span.To))
}

// stretchesWhere joins the neighbouring times at which something holds.
func stretchesWhere(times []float64, holds func(k int) bool) []Stretch {
	var stretches []Stretch
	open := false
	for k, t := range times {
		was := open
		if open = holds(k); open && was {
			stretches[len(stretches)-1].To = t
		} else if open {
			stretches = append(stretches, Stretch{t, t})
		}
	}
	return stretches
}

// criticalStretches gives a retry pool those of its node, and the total none.
// Without a variance it takes a Poisson count's.
func criticalStretches(s *model.Scenario, r *Result, place int) []Stretch {
	node := r.Series[place].Node
	if node < 0 {
		return nil
	}
	series := &r.Series[node]
	return stretchesWhere(r.Times, func(k int) bool {
		servers, sd := s.Nodes[node].Servers.At(r.Times[k]), math.Sqrt(series.Mean[k])
		if series.SD != nil {
			sd = series.SD[k]
		}
		return servers > 0 && math.Abs(series.Mean[k]-servers) < sd
	})
}

// doubts finds where the closure is at risk. It matters only while a queue may or
// may not be there: otherwise the rates are linear, and any law gives the same moments.
func doubts(s *model.Scenario, r *Result, place int) []Doubt {
	index := r.Series[place].Node
	if index < 0 || r.Series[index].SD == nil {
		return nil
	}
	node, series := &s.Nodes[index], &r.Series[index]
	reason := func(k int) string {
		t, mean, sd := r.Times[k], series.Mean[k], series.SD[k]
		patience := 0.0
		if node.Patience != nil {
			patience = node.Patience.Rate.At(t) / node.Service.Rate.At(t)
		}
		switch {
		case series.PWait[k] < 0.05 || series.PWait[k] > 0.95 || patience == 1:
			return ""
		case mean < 2*sd:
			return "the count is too close to zero to be normal"
		case node.Arrivals.DayCV > 0.3:
			return "busy days skew the count"
		case patience < 0.25 && sd*sd > 1.5*mean:
			return "the queue has a longer tail than a normal law"
		}
		return ""
	}
	var found []Doubt
	for _, span := range stretchesWhere(r.Times, func(k int) bool { return reason(k) != "" }) {
		found = append(found, Doubt{span, reason((r.Nearest(span.From) + r.Nearest(span.To)) / 2)})
	}
	return found
}

func longestDoubt(found []Doubt) Doubt {
	return slices.MaxFunc(found, func(a, b Doubt) int { return cmp.Compare(a.To-a.From, b.To-b.From) })
}

// doubtNotes describes the node with the longest doubt, and names the others.
func doubtNotes(s *model.Scenario, r *Result) []string {
	var nodes []int
	var worst Doubt
	for i := range s.Nodes {
		found := doubts(s, r, i)
		if len(found) == 0 {
			continue
		}
		nodes = append(nodes, i)
		if doubt := longestDoubt(found); len(nodes) == 1 || doubt.To-doubt.From > worst.To-worst.From {
			worst, nodes[0], nodes[len(nodes)-1] = doubt, i, nodes[0]
		}
	}
	if len(nodes) == 0 {
		return nil
	}
	note := fmt.Sprintf("the Gaussian assumption is failing at %s %s, when %s", s.Nodes[nodes[0]].Name, worst.words(s), worst.Reason)
	if slices.Sort(nodes[1:]); len(nodes) > 1 {
		note += ", and at times at " + someNodes(s, nodes[1:])
	}
	return []string{note + "; check against the exact method"}
}

// criticalNotes warns of nodes that linger where the classical rates have their kink.
func criticalNotes(s *model.Scenario, r *Result) []string {
	var nodes []int
	for i := range s.Nodes {
		critical := 0.0
		for _, span := range criticalStretches(s, r, i) {
			critical += span.To - span.From
		}
		if critical > r.Times[len(r.Times)-1]/10 {
			nodes = append(nodes, i)
		}
	}
	if len(nodes) == 0 {
		return nil
	}
	return []string{"the load lingers near the number of servers at " + someNodes(s, nodes) +
		", where the fluid misses the queues that chance makes; the adjusted method allows for them"}
}

// someNodes names a few nodes and counts the rest.
func someNodes(s *model.Scenario, nodes []int) string {
	const most = 4
	var names []string
	for _, i := range nodes[:min(most, len(nodes))] {
		names = append(names, s.Nodes[i].Name)
	}
	if len(nodes) > most {
		names[most-1] = model.FormatNumber(float64(len(nodes)-most+1)) + " more"
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}
