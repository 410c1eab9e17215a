package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qscope/qscope/engine/internal/staffing"
	"github.com/qscope/qscope/model"
)

func (o *StaffOptions) staffing(p *staffing.Problem, levels []int64, formulas []staffing.Formula, figures []staffing.Figures, changes []model.Change) *Staffing {
	plan := &Staffing{
		Node: o.Node, Target: o.Target, Interval: o.Interval, Within: p.Goal.Within, Formula: "Erlang C",
		Replications: int(figures[0].Days), Changes: changes,
	}
	if o.Target.Measure == AbandonedShare {
		plan.Formula = "Erlang A"
	}
	for k, level := range levels {
		f, from, to, onDuty := &figures[k], p.Edges[k], p.Edges[k+1], float64(level)
		interval := StaffedInterval{
			From: from, To: to, Servers: math.Ceil(onDuty / (1 - o.Shrinkage) * (1 - 1e-12)), OnDuty: onDuty,
			Erlang: formulas[k].Servers, Current: p.Scenario.Nodes[o.Node].Servers.Integral(from, to) / (to - from),
			Arrivals: f.Customers / f.Days, ServiceLevel: f.Prompt / f.Customers, MeanWait: f.Wait / f.Customers,
			Abandoned: f.Abandoned / f.Customers, Occupancy: math.NaN(), Met: p.Met(k, f, level),
		}
		if f.Unserved > 0 {
			interval.MeanWait = math.Inf(1)
		}
		if level > 0 {
			interval.Occupancy = min(1, f.Busy/f.Days/(onDuty*(to-from)))
		}
		_, interval.StdErr = f.Estimate(p.Goal)
		plan.Intervals = append(plan.Intervals, interval)
	}
	plan.Summary, plan.Notes = o.summary(p.Scenario, plan), o.notes(p.Scenario, plan, figures)
	return plan
}

// ServerTime sums a number of servers, such as each interval's OnDuty, over the plan.
func (p *Staffing) ServerTime(servers func(StaffedInterval) float64) (sum float64) {
	for _, interval := range p.Intervals {
		sum += servers(interval) * (interval.To - interval.From)
	}
	return sum
}

func (o *StaffOptions) summary(s *model.Scenario, plan *Staffing) string {
	node := &s.Nodes[o.Node]
	least, peak, missed, arrivals := math.Inf(1), plan.Intervals[0], 0, 0.0
	for _, interval := range plan.Intervals {
		least, arrivals = min(least, interval.OnDuty), arrivals+interval.Arrivals
		if interval.OnDuty > peak.OnDuty {
			peak = interval
		}
		if !interval.Met {
			missed++
		}
	}
	if arrivals == 0 && peak.OnDuty == 0 {
		return fmt.Sprintf("Nobody comes to %s, so it needs no servers.", node.Name)
	}
	servers := model.FormatNumber(least) + " servers"
	switch {
	case least < peak.OnDuty:
		servers = fmt.Sprintf("%s to %s servers, with the most from %s", model.FormatNumber(least), model.FormatNumber(peak.OnDuty), s.FormatTime(peak.From))
	case least == 1:
		servers = "1 server"
	}
	if o.ByFormula {
		return fmt.Sprintf("For %s, %s gives %s %s: %s; simulated, that misses the target in %d of %d intervals.",
			o.Target.Describe(s), plan.Formula, node.Name, servers, o.price(s, plan), missed, len(plan.Intervals))
	}
	return fmt.Sprintf("For %s in every interval, %s needs %s: %s.", o.Target.Describe(s), node.Name, servers, o.price(s, plan))
}

// price sets the time on duty against the scenario's own.
func (o *StaffOptions) price(s *model.Scenario, plan *Staffing) string {
	onDuty := plan.ServerTime(func(i StaffedInterval) float64 { return i.OnDuty })
	extra := onDuty - plan.ServerTime(func(i StaffedInterval) float64 { return i.Current })
	total, unit := serverTimeWords(s, onDuty)
	text := total + " " + unit
	amount, word := ServerTime.Format(s, math.Abs(extra)), "more"
	switch {
	case math.IsInf(extra, 0):
	case math.Abs(extra) <= 1e-9*onDuty:
		text += ", the same as now"
	case extra < 0:
		text, word = text+", "+amount+" fewer than now", "less"
	default:
		text += ", " + amount + " more than now"
	}
	if cost := math.Abs(extra) * s.Nodes[o.Node].Cost; cost > 1e-9*onDuty && !math.IsInf(cost, 0) {
		text += fmt.Sprintf(" (costing %s %s)", model.FormatNumber(cost), word)
	}
	if o.Shrinkage > 0 {
		rostered := plan.ServerTime(func(i StaffedInterval) float64 { return i.Servers })
		text += fmt.Sprintf(", or %s to roster with %s%% shrinkage", ServerTime.Format(s, rostered), model.FormatNumber(100*o.Shrinkage))
	}
	return text
}

func (o *StaffOptions) notes(s *model.Scenario, plan *Staffing, figures []staffing.Figures) (notes []string) {
	if k := slices.IndexFunc(plan.Intervals, func(i StaffedInterval) bool { return !i.Met }); k >= 0 && !o.ByFormula {
		notes = append(notes, fmt.Sprintf("The plan could not be confirmed: it still misses the target from %s. Try more replications or a longer interval.",
			s.FormatTime(plan.Intervals[k].From)))
	}
	unserved := 0.0
	for k := range figures {
		unserved += figures[k].Unserved / figures[k].Days
	}
	if unserved > 0 {
		notes = append(notes, fmt.Sprintf("%s customers a run are never served, because service stops for good while they are there.", model.FormatNumber(unserved)))
	}
	worst := slices.MaxFunc(plan.Intervals, func(a, b StaffedInterval) int { return cmp.Compare(a.MeanWait, b.MeanWait) })
	if o.Target.Measure == ServiceLevel && unserved == 0 && plan.Within > 0 && worst.MeanWait > 5*plan.Within {
		notes = append(notes, fmt.Sprintf("A service level hides how long the rest wait: from %s the mean wait is %s. "+
			"Give the node a patience if customers would give up, or aim at a mean wait with wait=%s.",
			s.FormatTime(worst.From), s.FormatDuration(worst.MeanWait), strings.ReplaceAll(s.FormatDuration(plan.Within), " ", "")))
	}
	last, end := plan.Intervals[len(plan.Intervals)-1], &figures[len(figures)-1]
	if left := end.Left / end.Days; left > 2*last.OnDuty+1 {
		notes = append(notes, fmt.Sprintf("About %s customers are left at the end, and the plan counts on the last interval's servers staying to serve them.",
			model.FormatNumber(left)))
	}
	return notes
}
