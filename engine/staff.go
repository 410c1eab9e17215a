package engine

import (
	"context"
	"errors"
	"math"

	"github.com/qscope/qscope/engine/internal/staffing"
	"github.com/qscope/qscope/model"
)

// StaffOptions say what to staff, and for what.
type StaffOptions struct {
	Options
	Node     int
	Target   Target  // DefaultTarget if zero
	Interval float64 // DefaultInterval if 0. Intervals end at its multiples.
	From     float64 // the scenario's own servers hold until then
	// Shrinkage is the share of rostered time lost to breaks and absence.
	Shrinkage float64
	// MaxOccupancy, unless 0, caps the share of on-duty time spent serving.
	MaxOccupancy float64
	// ByFormula skips the search, and simulates the plan that Erlang's formula gives.
	ByFormula bool
}

// Staffing is a plan for one node.
type Staffing struct {
	Node     int
	Target   Target
	Interval float64
	// Within is the wait that the intervals' ServiceLevel allows.
	Within float64
	// Formula names the source of the intervals' Erlang: Erlang C, or Erlang A for abandonment.
	Formula   string
	Intervals []StaffedInterval
	// Replications counts the fresh ones behind the intervals' figures.
	Replications int
	// Changes apply the plan's OnDuty to the scenario.
	Changes []model.Change
	Summary string
	Notes   []string
}

// StaffedInterval is part of a plan, with the experience of those who come in it.
// Their figures are NaN if nobody does.
type StaffedInterval struct {
	From, To float64
	Servers  float64 // to roster: OnDuty with the shrinkage added
	OnDuty   float64
	// Erlang is the servers on duty by the steady-state formula at the interval's
	// mean rates, and Current the mean number that the scenario has.
	Erlang, Current float64

	Arrivals                          float64 // retries included
	ServiceLevel, MeanWait, Abandoned float64
	Occupancy                         float64
	StdErr                            float64 // of the figure that the target limits
	Met                               bool
}

// Staff finds the fewest servers with which a node meets a target in every
// interval, by exact simulation of the network, and confirms the plan on
// replications that played no part in choosing it.
func Staff(ctx context.Context, s *model.Scenario, options StaffOptions) (*Staffing, error) {
	problem, err := options.problem(s)
	if err != nil {
		return nil, err
	}
	plan, err := options.solve(ctx, problem)
	if unreachable := (*staffing.UnreachableError)(nil); errors.As(err, &unreachable) {
		return nil, refusedf("no number of servers at %s gives %s from %s; check that its service rate does not fall to zero",
			s.Nodes[options.Node].Name, options.Target.Describe(s), s.FormatTime(problem.Edges[unreachable.Interval]))
	}
	return plan, refusedIfTooLarge(err)
}

// problem checks the options and fills in their defaults.
func (o *StaffOptions) problem(s *model.Scenario) (*staffing.Problem, error) {
	if o.Node < 0 || o.Node >= len(s.Nodes) {
		return nil, refusedf("choose one node to staff")
	}
	if o.Target == (Target{}) {
		o.Target = DefaultTarget(s, o.Node)
	}
	if o.Interval == 0 {
		o.Interval = DefaultInterval(s, o.Node)
	}
	if err := o.check(s); err != nil {
		return nil, err
	}
	goal := staffing.Goal{Value: o.Target.Value, Within: o.Target.Within, MaxOccupancy: o.MaxOccupancy}
	switch o.Target.Measure {
	case MeanWait:
		goal.Kind, goal.Within = staffing.MeanWait, DefaultTarget(s, o.Node).Within
	case AbandonedShare:
		goal.Kind, goal.Within = staffing.Abandonment, DefaultTarget(s, o.Node).Within
	}
	return &staffing.Problem{Scenario: s, Node: o.Node, Edges: o.edges(s), Goal: goal, Seed: o.Seed, Workers: o.Workers}, nil
}

func (o *StaffOptions) check(s *model.Scenario) error {
	const mostIntervals, mostReplications = 2000, 100_000
	switch node := &s.Nodes[o.Node]; {
	case !(o.From >= 0 && o.From < s.Horizon*(1-1e-9)):
		return refusedf("there is nothing to staff from %s on, as the horizon ends at %s; start earlier", s.FormatTime(o.From), s.FormatTime(s.Horizon))
	case !(o.Interval > 0 && (s.Horizon-o.From)/o.Interval <= mostIntervals):
		return refusedf("an interval of %s makes over %d of them; use %s or longer",
			s.FormatDuration(o.Interval), mostIntervals, s.FormatDuration(s.RoundUp((s.Horizon-o.From)/mostIntervals)))
	case !(o.Shrinkage >= 0 && o.Shrinkage < 1):
		return refusedf("shrinkage must be at least 0%% and below 100%%")
	case !(o.MaxOccupancy >= 0 && o.MaxOccupancy <= 1):
		return refusedf("the occupancy cap must lie between 0%% and 100%%")
	case o.Replications == 1 || o.Replications > mostReplications:
		return refusedf("staffing keeps its replications in memory and needs their spread; ask for between 2 and %d", mostReplications)
	case o.Target.Measure == AbandonedShare && node.Patience == nil:
		return refusedf("nobody abandons at %s, as it has no patience; give it one, or aim at a service level or a mean wait", node.Name)
	}
	return o.Target.check()
}

// edges leave no sliver of an interval at the start.
func (o *StaffOptions) edges(s *model.Scenario) []float64 {
	const sliver = 0.2
	edges := []float64{o.From}
	for k := math.Floor(o.From/o.Interval+sliver) + 1; k*o.Interval < s.Horizon*(1-1e-9); k++ {
		edges = append(edges, k*o.Interval)
	}
	return append(edges, s.Horizon)
}

func (o *StaffOptions) solve(ctx context.Context, p *staffing.Problem) (*Staffing, error) {
	const mostChecks = 8
	affordable, err := p.Replications(ctx)
	if err != nil {
		return nil, err
	}
	searched, checked := affordable, roundCount(1.5*float64(affordable))
	if o.Replications > 0 {
		searched, checked = o.Replications, o.Replications
	}
	formulas, err := p.Formulas(ctx)
	if err != nil {
		return nil, err
	}
	levels, err := o.choose(ctx, p, formulas, searched)
	if err != nil {
		return nil, err
	}
	for attempt := 0; ; attempt++ {
		changes := staffingChanges(p, levels)
		staffed, err := p.Scenario.With(changes...)
		if err != nil {
			return nil, err
		}
		figures, err := p.Check(ctx, staffed, searched+attempt*checked, checked)
		if err != nil {
			return nil, err
		}
		if o.ByFormula || attempt+1 == mostChecks || !p.Mend(levels, figures, attempt) {
			o.report(1)
			return o.staffing(p, levels, formulas, figures, changes), nil
		}
	}
}

func (o *StaffOptions) choose(ctx context.Context, p *staffing.Problem, formulas []staffing.Formula, replications int) ([]int64, error) {
	const searchShare = 0.7
	if !o.ByFormula {
		return p.Search(ctx, formulas, replications, func(share float64) { o.report(searchShare * share) })
	}
	levels := make([]int64, len(formulas))
	for k, formula := range formulas {
		if math.IsInf(formula.Servers, 1) {
			return nil, &staffing.UnreachableError{Interval: k}
		}
		levels[k] = int64(formula.Servers)
	}
	return levels, nil
}

func (o *StaffOptions) report(share float64) {
	if o.Progress != nil {
		o.Progress(share)
	}
}

// staffingChanges has one change for each run of equal intervals. The last never
// ends, so that its servers finish the day's work.
func staffingChanges(p *staffing.Problem, levels []int64) (changes []model.Change) {
	for k, level := range levels {
		if k > 0 && level == levels[k-1] {
			continue
		}
		if k > 0 {
			changes[len(changes)-1].To = p.Edges[k]
		}
		changes = append(changes, model.Change{
			Node: p.Scenario.Nodes[p.Node].Name, Field: model.FieldServers, Op: model.Set,
			Value: float64(level), From: p.Edges[k], To: math.Inf(1),
		})
	}
	return changes
}
