package model

import (
	"slices"
	"strings"

	"github.com/qscope/qscope/model/internal/document"
)

func (r *reader) arrivals(v *entry) Arrivals {
	const field = "arrivals"
	switch {
	case v == nil:
		return Arrivals{}
	case v.Get("population") != nil:
		return r.population(v)
	case v.Get("with") != nil:
		r.keys(v, field, "", "with")
		if _, ok := r.scalar(v.Get("with"), "arrivals.with"); ok {
			if leader, found := r.nodeAt(v.Get("with"), "arrivals.with"); found {
				return Arrivals{Kind: Simultaneous, With: leader}
			}
		}
		return Arrivals{Kind: Poisson}
	case v.Get("gap") != nil:
		r.keys(v, field, "", "gap")
		gap := r.law(v.Get("gap"), "arrivals.gap")
		if gap.Memoryless() {
			return Arrivals{Kind: Poisson, Rate: gap.Rate}
		}
		return Arrivals{Kind: Renewal, Rate: gap.Rate, Gap: gap}
	case v.Get("rate") != nil || v.Get("day_cv") != nil:
		return r.variedDays(v)
	case v.Kind == document.Map && formOf(v) == "":
		before := r.count()
		r.keys(v, field, "", "steps", "linear", "sine", "file", "rate", "population", "with", "gap", "period", "shape", "column", "day", "per", "day_cv")
		if r.count() == before {
			r.fault(v, field, "nothing says how customers arrive; give a rate, or one of steps, linear, sine, file, population, with and gap")
		}
		return Arrivals{Kind: Poisson}
	default:
		return r.poisson(v, field)
	}
}

// poisson reads a profile of arrivals, which a table may turn into a replay.
func (r *reader) poisson(v *entry, field string) Arrivals {
	if formOf(v) == "file" {
		return r.table(v, field, ofArrivals)
	}
	return Arrivals{Kind: Poisson, Rate: r.profile(v, field, ofArrivals)}
}

func (r *reader) variedDays(v *entry) Arrivals {
	const field, largestCV = "arrivals.day_cv", 10
	r.keys(v, "arrivals", "", "rate", "day_cv")
	arrivals := r.poisson(r.need(v, "arrivals", "rate", "10"), "arrivals.rate")
	arrivals.DayCV, _ = r.number(v.Get("day_cv"), field, parseFactor)
	if arrivals.DayCV > largestCV {
		r.fault(v.Get("day_cv"), field, "%g is more than %d, the limit; days that differ by a tenth have 0.1", arrivals.DayCV, largestCV)
	} else if arrivals.DayCV > 0 && arrivals.Kind == Replay {
		r.fault(v.Get("day_cv"), field, "recorded days already differ; remove day_cv, or use \"day: mean\"")
	}
	return arrivals
}

func (r *reader) population(v *entry) Arrivals {
	r.keys(v, "arrivals", "", "population", "shape")
	count, _ := r.number(v.Get("population"), "arrivals.population", parseCount)
	shape := Constant(1)
	if given := v.Get("shape"); given != nil {
		shape = r.profile(given, "arrivals.shape", ofShape)
	}
	return Arrivals{Kind: Population, Count: int64(count), Rate: shape}
}

// followLeaders points each chain of with at the node that has the arrivals.
func (r *reader) followLeaders(entries []entry) {
	nodes := r.source.nodes
	r.source.followers = map[int][]int{}
	visitedFrom := make([]int, len(nodes))
	for i := range nodes {
		var chain []int
		at := i
		for nodes[at].Arrivals.Kind == Simultaneous && visitedFrom[at] != i+1 {
			visitedFrom[at], chain = i+1, append(chain, at)
			at = nodes[at].Arrivals.With
		}
		if len(chain) == 0 {
			continue
		}
		r.nodeName = nodes[i].Name
		with := entries[i].Get("arrivals").Get("with")
		switch nodes[at].Arrivals.Kind {
		case Simultaneous:
			r.fault(with, "arrivals.with", "these nodes copy each other in a cycle: %s; give one of them arrivals of its own", r.cycleText(chain[slices.Index(chain, at):]))
			nodes[at].Arrivals.Kind = Poisson // so that the cycle is named once
		case NoArrivals:
			r.fault(with, "arrivals.with", "%s has no arrivals from outside to copy; give it some, or use routes", quote(nodes[at].Name))
		}
		for _, follower := range chain {
			nodes[follower].Arrivals.With = at
		}
		r.source.followers[at] = append(r.source.followers[at], i)
	}
}

func (r *reader) cycleText(cycle []int) string {
	const longest = 8
	var names []string
	for _, node := range cycle[:min(len(cycle), longest)] {
		names = append(names, quote(r.source.names[node]))
	}
	if len(cycle) > longest {
		names = append(names, "…")
	}
	return strings.Join(append(names, names[0]), " → ")
}
