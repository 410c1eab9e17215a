package engine

import (
	"context"
	"math"

	"github.com/qscope/qscope/model"
)

// AtOnce is the limit on the wait that allows none.
const AtOnce = -1.0

// CompareOptions say how to compare two scenarios.
type CompareOptions struct {
	Options
	// Within is the wait that the service level allows, in the baseline's unit:
	// DefaultWithin if 0, or AtOnce.
	Within float64
	// Partial, if set, is given an early comparison and then sharper ones, on the
	// caller's goroutine. It does not affect the final one.
	Partial func(*Comparison)
}

// Comparison is what a change buys. Its durations are in the baseline's unit.
type Comparison struct {
	Replications int
	Final        bool // false for those given to Partial
	Within       float64
	// Places holds the baseline's nodes, then those only in the what-if, then the total.
	Places []ComparedPlace
	// Baseline and WhatIf follow each scenario over time, in its own unit and Places.
	Baseline, WhatIf *Result
	// Bottleneck names the node with the longest mean wait in each scenario, or
	// is empty where nobody waits to speak of.
	Bottleneck struct{ Baseline, WhatIf string }
	// Verdict is one sentence: what the change buys and costs, and where the queue goes.
	Verdict string
	Notes   []string
}

// Total returns the figures for the whole network.
func (c *Comparison) Total() *ComparedPlace { return &c.Places[len(c.Places)-1] }

// ComparedPlace is a node, or the whole network, in both scenarios.
type ComparedPlace struct {
	Name string
	// BaselineNode and WhatIfNode index each scenario's nodes. They are -1 where
	// it has no such node, and for the total.
	BaselineNode, WhatIfNode int
	// Rows has the same measures in the same order at every place.
	Rows []ComparedRow
}

// Row returns a measure's row. Its figures are NaN if the comparison lacks it.
func (p *ComparedPlace) Row(m Measure) ComparedRow {
	for _, row := range p.Rows {
		if row.Measure == m {
			return row
		}
	}
	nan := math.NaN()
	return ComparedRow{Measure: m, Baseline: nan, WhatIf: nan, Difference: nan, Low: nan, High: nan}
}

// ComparedRow is one measure in both scenarios. A wait is +Inf if it takes in
// customers whom nobody ever serves.
type ComparedRow struct {
	Measure                      Measure
	Baseline, WhatIf, Difference float64
	Low, High                    float64 // the difference's 95% interval
	// WithinNoise is set if that interval holds zero, or there are too few
	// replications to give one.
	WithinNoise bool
}

// Compare simulates two scenarios exactly, on the same customers as far as
// possible, and estimates how each measure differs. Nodes are matched by name.
func Compare(ctx context.Context, baseline, whatIf *model.Scenario, options CompareOptions) (*Comparison, error) {
	within := max(0, options.Within)
	if options.Within == 0 {
		within = DefaultWithin(baseline)
	}
	pair, err := newPairing(ctx, baseline, whatIf, within, options.Options)
	if err != nil {
		return nil, err
	}
	for size := pair.firstRound(); options.Partial != nil && size < pair.options.Replications; size *= 3 {
		if err := pair.growTo(ctx, size); err != nil {
			return nil, err
		}
		options.Partial(pair.comparison())
	}
	if err := pair.growTo(ctx, pair.options.Replications); err != nil {
		return nil, err
	}
	return pair.comparison(), nil
}

// DefaultWithin suggests a wait for the service level to allow: the customary 20
// seconds if the longest service takes from one to ten minutes, and otherwise a
// round duration near a third of that service.
func DefaultWithin(s *model.Scenario) float64 {
	if callCentreScale(s) {
		return 20 / float64(s.Unit)
	}
	return s.RoundUp(longestService(s) / 3)
}

func callCentreScale(s *model.Scenario) bool {
	seconds := longestService(s) * float64(s.Unit)
	return seconds > 59.9 && seconds < 600.1
}

func longestService(s *model.Scenario) (longest float64) {
	for i := range s.Nodes {
		longest = max(longest, typicalService(s, i))
	}
	return longest
}

// typicalService is a node's mean service time over the horizon, or the horizon if that is shorter.
func typicalService(s *model.Scenario, node int) float64 {
	return s.Horizon / max(1, s.Nodes[node].Service.Rate.Integral(0, s.Horizon))
}
