package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qscope/qscope/engine/internal/steady"
	"github.com/qscope/qscope/model"
)

func comparisonVerdict(s *model.Scenario, c *Comparison) string {
	if c.unchanged() {
		return "Nothing changes: every figure is the same in both scenarios."
	}
	sentence := effectClause(s, c) + ", " + priceClause(s, c.Total()) + "; " + bottleneckClause(c) + "."
	return strings.ToUpper(sentence[:1]) + sentence[1:]
}

func (r ComparedRow) telling() bool { return r.Judgement() == Better || r.Judgement() == Worse }

// movement reads "falls from 24 min to 11 min".
func (r ComparedRow) movement(s *model.Scenario) string {
	verb := "rises"
	if r.Difference < 0 {
		verb = "falls"
	}
	before, after := r.Measure.Format(s, r.Baseline), r.Measure.Format(s, r.WhatIf)
	if before == after {
		return fmt.Sprintf("%s by %s from %s", verb, r.Measure.FormatDifference(s, math.Abs(r.Difference))[1:], before)
	}
	return fmt.Sprintf("%s from %s to %s", verb, before, after)
}

// effectClause gives the two most important differences that stand out from the noise.
func effectClause(s *model.Scenario, c *Comparison) string {
	const most = 2
	total := c.Total()
	var effects []string
	for _, candidate := range []struct {
		measure Measure
		subject string
		least   float64 // a smaller difference is not worth a mention
	}{
		{NeverServed, "the number never served", 0},
		{MeanWait, "the mean wait", 0},
		{AbandonedShare, "abandonment", 0.01},
		{ServiceLevel, "the share served " + withinText(s, c.Within), 0.001},
	} {
		row := total.Row(candidate.measure)
		if size := math.Abs(row.Difference); row.telling() && size >= candidate.least && !math.IsInf(size, 1) && len(effects) < most {
			effects = append(effects, candidate.subject+" "+row.movement(s))
		}
	}
	if len(effects) > 0 {
		return strings.Join(effects, " and ")
	}
	return faintEffectClause(s, c)
}

// faintEffectClause is for when the network as a whole shows no clear difference.
func faintEffectClause(s *model.Scenario, c *Comparison) string {
	wait, level := c.Total().Row(MeanWait), c.Total().Row(ServiceLevel)
	var clause string
	switch {
	case math.IsNaN(level.Difference):
		return "there are no waits to compare, as nobody comes in one scenario or both"
	case math.IsNaN(wait.Baseline) || math.IsNaN(wait.WhatIf):
		clause = "the waits are too long to follow to their end"
	case math.IsInf(wait.Baseline, 1) || math.IsInf(wait.WhatIf, 1):
		clause = fmt.Sprintf("some are never served, and the share served %s shows no clear change (%s to %s)",
			withinText(s, c.Within), ServiceLevel.Format(s, level.Baseline), ServiceLevel.Format(s, level.WhatIf))
	case wait.Judgement() == NoChange:
		clause = "the mean wait stays at " + s.FormatDuration(wait.Baseline)
	case math.IsNaN(wait.Low):
		return fmt.Sprintf("there are too few runs to judge, but the mean wait was %s before and %s after",
			s.FormatDuration(wait.Baseline), s.FormatDuration(wait.WhatIf))
	case s.FormatDuration(wait.Baseline) == s.FormatDuration(wait.WhatIf):
		clause = "the mean wait stays within noise of " + s.FormatDuration(wait.Baseline)
	default:
		clause = fmt.Sprintf("the change in the mean wait, from %s to %s, is within noise",
			s.FormatDuration(wait.Baseline), s.FormatDuration(wait.WhatIf))
	}
	var largest ComparedRow
	var where string
	for _, place := range c.Places[:len(c.Places)-1] {
		if row := place.Row(MeanWait); row.telling() && math.Abs(row.Difference) > math.Abs(largest.Difference) {
			largest, where = row, place.Name
		}
	}
	if where != "" {
		clause += fmt.Sprintf(", though the wait at %s %s", where, largest.movement(s))
	}
	return clause
}

func priceClause(s *model.Scenario, total *ComparedPlace) string {
	time, cost := total.Row(ServerTime), total.Row(Cost).Difference
	amount, unit := serverTimeWords(s, math.Abs(time.Difference))
	var clause string
	switch {
	case math.IsInf(time.Difference, 1):
		return "with unlimited servers"
	case math.IsInf(time.Difference, -1):
		return "with limited servers in place of unlimited ones"
	case time.Difference > 0:
		clause = fmt.Sprintf("for %s more %s", amount, unit)
	case time.Difference < 0:
		clause = fmt.Sprintf("saving %s %s", amount, unit)
	default:
		clause = "with the same " + ServerTime.Label(s, 0)
	}
	switch {
	case cost > 0:
		clause += fmt.Sprintf(" (costing %s more)", model.FormatNumber(cost))
	case cost < 0:
		clause += fmt.Sprintf(" (costing %s less)", model.FormatNumber(-cost))
	}
	return clause
}

func serverTimeWords(s *model.Scenario, time float64) (amount, unit string) {
	amount, unit = ServerTime.Format(s, time), ServerTime.Label(s, 0)
	switch {
	case s.Unit == model.NoUnit && amount == "1":
		return amount, "unit of " + unit
	case s.Unit == model.NoUnit:
		return amount, "units of " + unit
	case amount == "1":
		return amount, strings.TrimSuffix(unit, "s")
	}
	return amount, unit
}

func bottleneckClause(c *Comparison) string {
	switch before, after := c.Bottleneck.Baseline, c.Bottleneck.WhatIf; {
	case before == "" && after == "":
		return "there is no bottleneck either way"
	case before == after:
		return "the bottleneck stays at " + before
	case before == "":
		return "a bottleneck appears at " + after
	case after == "":
		return "the bottleneck at " + before + " clears"
	default:
		return "the bottleneck moves from " + before + " to " + after
	}
}

func (p *pairing) notes() (notes []string) {
	before, after := p.worlds[0], p.worlds[1]
	if before.Unit != after.Unit && (before.Unit == model.NoUnit || after.Unit == model.NoUnit) {
		notes = append(notes, "Only one of the scenarios has a unit of time, so their numbers are taken to be in the same one.")
	}
	if horizon := after.Horizon * after.scale; math.Abs(horizon-before.Horizon) > 1e-9*horizon {
		notes = append(notes, fmt.Sprintf("The horizons differ, %s against %s, and each scenario is measured over its own.",
			before.FormatDuration(before.Horizon), before.FormatDuration(horizon)))
	}
	if slices.Contains(before.counted, false) && slices.Contains(before.counted, true) {
		notes = append(notes, "The total's server time, utilisation and cost leave out the nodes with unlimited servers.")
	}
	for i, name := range [2]string{"baseline", "what-if"} {
		if note := p.worlds[i].unservedNote(name); note != "" {
			notes = append(notes, note)
		}
		if loops := steady.NewNetwork(p.worlds[i].Scenario).ClosedLoops(); len(loops) > 0 {
			notes = append(notes, fmt.Sprintf("In the %s, no route leads out of the loop through %s, so the total counts waits there only up to the horizon.",
				name, p.worlds[i].Nodes[loops[0][0]].Name))
		}
	}
	if slices.ContainsFunc(slices.Concat(before.Nodes, after.Nodes), func(n model.Node) bool { return math.IsInf(n.Service.CV, 1) }) {
		notes = append(notes, "Some service times have infinite variance, so rare long waits dominate and the interval on a mean wait is too narrow.")
	}
	return notes
}

func (w *world) unservedNote(name string) string {
	total := w.sums(len(w.Nodes))
	if total.Unserved == 0 {
		return ""
	}
	count := model.FormatNumber(total.Unserved / total.Days)
	if w.incomplete() {
		return fmt.Sprintf("In the %s, %s customers a run stay so long past the horizon that they could not be followed to the end. "+
			"They count as not served in time, and waits that include them are left undefined.", name, count)
	}
	most, where := 0.0, ""
	for node := range w.Nodes {
		if unserved := w.sums(node).Unserved; unserved > most && len(w.Nodes) > 1 {
			most, where = unserved, ", above all at "+w.Nodes[node].Name
		}
	}
	note := fmt.Sprintf("In the %s, %s customers a run are never served, because service stops for good%s. "+
		"A mean wait that includes them is infinite", name, count, where)
	if others := total.Customers - total.Unserved; others > 0 {
		note += "; the others wait " + w.FormatDuration(total.Wait/others) + " on average"
	}
	return note + "."
}
