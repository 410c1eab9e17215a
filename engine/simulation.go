package engine

import (
	"github.com/qscope/qscope/engine/internal/euler"
	"github.com/qscope/qscope/engine/internal/events"
	"github.com/qscope/qscope/engine/internal/parallel"
	"github.com/qscope/qscope/engine/internal/tally"
	"github.com/qscope/qscope/model"
)

// DefaultTolerance is α in the default step h = α / (the largest rate).
const DefaultTolerance = 0.1

// DefaultStep returns a round number near tolerance / (the largest service,
// patience or retry rate), small enough for 200 steps in the horizon.
func DefaultStep(s *model.Scenario, tolerance float64) float64 {
	return euler.DefaultStep(s, tolerance)
}

// Step returns the Euler step h in use: the scenario's own, or else the default.
func Step(s *model.Scenario) float64 {
	if s.Step > 0 {
		return s.Step
	}
	return DefaultStep(s, DefaultTolerance)
}

// Resolve turns Auto into the method it stands for here, and leaves any other as it is.
func Resolve(s *model.Scenario, method Method) Method {
	switch {
	case method != Auto:
		return method
	case euler.Applies(s) == nil && replicationCost(s, Average) < replicationCost(s, Exact):
		return Average
	default:
		return Exact
	}
}

// replicationCost estimates the nanoseconds that one replication takes. It is a
// function of the scenario alone, so that choices made from it are reproducible.
func replicationCost(s *model.Scenario, method Method) float64 {
	switch method {
	case Exact:
		return events.Cost(s)
	case Average:
		return 2 * euler.Cost(s, Step(s), true)
	default:
		return euler.Cost(s, Step(s), false)
	}
}

// affordableReplications is how many fit in about the given seconds on one core.
func affordableReplications(s *model.Scenario, method Method, seconds float64, most int) int {
	const fewest = 2 // one replication has no variance
	return int(max(fewest, min(float64(most), seconds*1e9/replicationCost(s, method))))
}

// newSimulation prepares Backward, Forward, Average or Exact for about
// options.Replications replications.
func newSimulation(s *model.Scenario, method Method, options Options) (*simulation, error) {
	if method == Exact {
		return newExactSimulation(s, options)
	}
	if err := euler.Applies(s); err != nil {
		return nil, refused(err)
	}
	sim := &simulation{scenario: s, method: method, step: Step(s)}
	plan, err := euler.NewPlan(s, euler.Config{
		Step: sim.step, Seed: options.Seed, Replications: options.Replications, Paired: method == Average,
		Workers: max(1, parallel.Workers(options.Workers)/options.Replications),
	})
	if err != nil {
		return nil, refused(err)
	}
	sim.lanes, sim.boundary = plan.Lanes(), plan.Boundary
	add := func(name Method, scheme euler.Scheme) {
		if method == name || method == Average {
			sim.simulators = append(sim.simulators, simulator{name, func(first, lanes int, from *tally.Frame) tally.Simulator {
				return plan.Start(scheme, first, lanes, from)
			}})
		}
	}
	add(Backward, euler.Backward)
	add(Forward, euler.Forward)
	return sim, nil
}

func newExactSimulation(s *model.Scenario, options Options) (*simulation, error) {
	plan, err := events.NewPlan(s, options.Seed)
	if err != nil {
		return nil, refused(err)
	}
	start := func(first, _ int, from *tally.Frame) tally.Simulator { return plan.Start(first, from) }
	return &simulation{
		scenario: s, method: Exact, lanes: 1,
		simulators: []simulator{{Exact, start}},
		boundary:   func(t float64) float64 { return t },
	}, nil
}
