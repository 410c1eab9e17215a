package engine

import (
	"math"
	"slices"

	"github.com/qscope/qscope/engine/internal/measure"
	"github.com/qscope/qscope/model"
)

// side is one place in one world. Its sample is nil if the world lacks the place.
type side struct {
	sample           *measure.Sample
	scale            float64
	incomplete       bool    // the unserved were given up on, so their waits are unknown
	serverTime, cost float64 // in the world's own unit
}

// side takes a node, or the total for len(w.Nodes), or nothing for -1.
func (w *world) side(place, replications int) side {
	if place < 0 {
		return side{}
	}
	s := side{sample: measure.NewSample(w.ledgers[:min(replications, len(w.ledgers))], place), scale: w.scale, incomplete: w.incomplete()}
	add := func(node int) {
		time := w.serverTime(node)
		if s.serverTime += time; w.Nodes[node].Cost > 0 {
			s.cost += time * w.Nodes[node].Cost
		}
	}
	switch {
	case place < len(w.Nodes):
		add(place)
	case !slices.Contains(w.counted, true):
		s.serverTime = math.Inf(1)
	default:
		for node, counted := range w.counted {
			if counted {
				add(node)
			}
		}
	}
	return s
}

// figure gives any measure but the quantile, which sums do not fix.
func (s *side) figure(m Measure, sample measure.Sums) float64 {
	switch m {
	case MeanWait:
		if sample.Unserved > 0 {
			return s.wait(math.Inf(1))
		}
		return s.wait(s.scale * sample.Wait / sample.Customers)
	case ServiceLevel:
		return sample.Prompt / sample.Customers
	case AbandonedShare:
		return sample.Abandoned / sample.Customers
	case Utilisation:
		if math.IsInf(s.serverTime, 1) {
			return math.NaN()
		}
		return min(1, sample.Busy/sample.Days/s.serverTime)
	case PeakWaiting:
		return sample.Peak / sample.Days
	case ServerTime:
		return s.scale * s.serverTime
	case LeftAtEnd:
		return sample.Left / sample.Days
	case NeverServed:
		if s.incomplete {
			return math.NaN()
		}
		return sample.Unserved / sample.Days
	default:
		return s.cost
	}
}

func (s *side) wait(wait float64) float64 {
	if s.incomplete && math.IsInf(wait, 1) {
		return math.NaN()
	}
	return wait
}

// estimates gives the figure for the whole sample, and then without each group.
func (s *side) estimates(m Measure, groups int) []float64 {
	switch {
	case s.sample == nil && m.planned(): // a node that does not exist has no servers
		return make([]float64, groups+1)
	case s.sample == nil:
		return slices.Repeat([]float64{math.NaN()}, groups+1)
	case m == P90Wait:
		waits := s.sample.WaitQuantiles(0.9)
		for i, wait := range waits {
			waits[i] = s.wait(wait)
		}
		return waits
	}
	return s.sample.Estimates(func(sums measure.Sums) float64 { return s.figure(m, sums) })
}

// compareRow takes the width of an interval in standard errors.
func compareRow(m Measure, before, after []float64, width float64) ComparedRow {
	row := ComparedRow{Measure: m, Baseline: before[0], WhatIf: after[0], Difference: after[0] - before[0]}
	margin := 0.0
	if !m.planned() {
		margin = width * measure.PairedError(before, after)
	}
	// Another unit, or a profile cut in other places, rounds the same figure differently.
	if rounding := 1e-10 * min(math.Abs(row.Baseline), math.Abs(row.WhatIf)); math.Abs(row.Difference) <= rounding && !(margin > rounding) {
		row.Difference, margin = 0, 0*margin
	}
	row.Low, row.High = row.Difference-margin, row.Difference+margin
	row.WithinNoise = !math.IsNaN(row.Difference) && !math.IsInf(row.Difference, 0) && !(row.Low > 0 || row.High < 0)
	return row
}

func (p *pairing) comparison() *Comparison {
	c := &Comparison{Replications: p.size, Final: p.size == p.options.Replications, Within: p.within, Places: p.places()}
	before, after := p.worlds[0], p.worlds[1]
	before.curves.size, after.curves.size = p.size, p.size
	c.Baseline, c.WhatIf = before.curves.result(Exact), after.curves.result(Exact)

	measures, groups := p.measures(), min(p.size, len(before.ledgers))
	width := measure.Student(groups, 0.975)
	for i := range c.Places {
		place := &c.Places[i]
		first, second := place.BaselineNode, place.WhatIfNode
		if place == c.Total() {
			first, second = len(before.Nodes), len(after.Nodes)
		}
		a, b := before.side(first, p.size), after.side(second, p.size)
		place.Rows = make([]ComparedRow, len(measures))
		for k, m := range measures {
			place.Rows[k] = compareRow(m, a.estimates(m, groups), b.estimates(m, groups), width)
		}
	}
	p.findBottlenecks(c)
	c.Verdict, c.Notes = comparisonVerdict(before.Scenario, c), p.notes()
	return c
}

func (p *pairing) places() []ComparedPlace {
	before, after := p.worlds[0], p.worlds[1]
	places := make([]ComparedPlace, 0, len(before.Nodes)+1)
	for i := range before.Nodes {
		twin, found := after.index[before.Nodes[i].Name]
		if !found {
			twin = -1
		}
		places = append(places, ComparedPlace{Name: before.Nodes[i].Name, BaselineNode: i, WhatIfNode: twin})
	}
	for i := range after.Nodes {
		if _, found := before.index[after.Nodes[i].Name]; !found {
			places = append(places, ComparedPlace{Name: after.Nodes[i].Name, BaselineNode: -1, WhatIfNode: i})
		}
	}
	return append(places, ComparedPlace{Name: model.Total, BaselineNode: -1, WhatIfNode: -1})
}

// measures adds the two that are given only when there is something to say.
func (p *pairing) measures() []Measure {
	measures := Measures()
	if slices.ContainsFunc(p.worlds[:], func(w *world) bool { return w.sums(len(w.Nodes)).Unserved > 0 && !w.incomplete() }) {
		measures = append(measures, NeverServed)
	}
	priced := func(n model.Node) bool { return n.Cost > 0 }
	if slices.ContainsFunc(p.worlds[0].Nodes, priced) || slices.ContainsFunc(p.worlds[1].Nodes, priced) {
		measures = append(measures, Cost)
	}
	return measures
}

func (w *world) incomplete() bool {
	return slices.ContainsFunc(w.ledgers, func(l *measure.Ledger) bool { return l.Incomplete })
}

func (w *world) sums(place int) (sums measure.Sums) {
	for _, ledger := range w.ledgers {
		sums = sums.Plus(1, ledger.Sums[place])
	}
	return sums
}

// findBottlenecks lets the baseline's keep its title unless another is clearly worse.
func (p *pairing) findBottlenecks(c *Comparison) {
	c.Bottleneck.Baseline = p.worlds[0].bottleneck(c.Baseline, "")
	c.Bottleneck.WhatIf = p.worlds[1].bottleneck(c.WhatIf, c.Bottleneck.Baseline)
	if c.unchanged() {
		c.Bottleneck.WhatIf = c.Bottleneck.Baseline
	}
}

// bottleneck considers only nodes whose mean queue at some time reaches half a customer.
func (w *world) bottleneck(curves *Result, incumbent string) (name string) {
	const leastQueue, advantage = 0.5, 1.1
	longest := 0.0
	for node := range w.Nodes {
		sums := w.sums(node)
		wait := (sums.Wait + sums.Unserved*w.Horizon) / sums.Customers
		if w.Nodes[node].Name == incumbent {
			wait *= advantage
		}
		if wait > longest && slices.Max(curves.Series[node].Waiting) >= leastQueue {
			name, longest = w.Nodes[node].Name, wait
		}
	}
	return name
}

// unchanged reports whether every figure is the same in both scenarios.
func (c *Comparison) unchanged() bool {
	return !slices.ContainsFunc(c.Places, func(p ComparedPlace) bool {
		return p.BaselineNode < 0 != (p.WhatIfNode < 0) || slices.ContainsFunc(p.Rows, func(row ComparedRow) bool { return !row.same() })
	})
}

func (r ComparedRow) same() bool {
	return r.Difference == 0 && !(r.High > 0) || r.Baseline == r.WhatIf && math.IsInf(r.Baseline, 1) ||
		math.IsNaN(r.Baseline) && math.IsNaN(r.WhatIf)
}
