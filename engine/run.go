package engine

import (
	"context"
	"math"

	"github.com/qscope/qscope/engine/internal/euler"
	"github.com/qscope/qscope/model"
)

// mostFigures caps times × places in one Result, at about 3 GB of working memory.
const mostFigures = 20_000_000

// RunOptions say how to run a scenario, and when to report.
type RunOptions struct {
	Options
	Method Method // Auto if empty
	// Every is the time between reports, or 0 to have one chosen. A stepping
	// scheme reports at its first boundary at or after each multiple.
	Every float64
	// Times, if set, replaces the multiples of Every. It must ascend from 0.
	Times []float64
}

// Methods lists the methods of Run.
func Methods() []Method {
	return []Method{Auto, Backward, Forward, Average, Exact, Fluid, Diffusion, Adjusted, Limit}
}

// Applies returns nil if the method can run the scenario, and otherwise a
// *RefusedError that says why not.
func Applies(s *model.Scenario, method Method) error {
	switch method {
	case Auto, Exact:
		return nil
	case Backward, Forward, Average:
		return refused(euler.Applies(s))
	case Fluid, Diffusion, Adjusted:
		return refused(momentsApply(s))
	case Limit:
		return refused(limitApplies(s))
	default:
		return refusedf("there is no method %q; choose from %v", method, Methods())
	}
}

// Run follows the number present at every place over the horizon.
func Run(ctx context.Context, s *model.Scenario, options RunOptions) (*Result, error) {
	if options.Method == "" {
		options.Method = Auto
	}
	if err := Applies(s, options.Method); err != nil {
		return nil, err
	}
	times, err := options.times(s)
	if err != nil {
		return nil, err
	}
	switch method := Resolve(s, options.Method); method {
	case Fluid, Diffusion, Adjusted:
		return runMoments(ctx, s, method, times)
	case Limit:
		return runLimit(ctx, s, times, options.Options)
	default:
		return runSimulation(ctx, s, method, times, options.Options)
	}
}

func runSimulation(ctx context.Context, s *model.Scenario, method Method, times []float64, options Options) (*Result, error) {
	if options.Replications <= 0 {
		options.Replications = affordableReplications(s, method, 3, 1000)
	}
	sim, err := newSimulation(s, method, options)
	if err != nil {
		return nil, err
	}
	e := newEnsemble(sim, sim.boundaries(times), options, 0)
	if err := e.growTo(ctx, options.Replications); err != nil {
		return nil, err
	}
	return e.result(method), nil
}

// boundaries moves each time on to a boundary, and drops the repeats.
func (sim *simulation) boundaries(times []float64) []float64 {
	var moved []float64
	for _, t := range times {
		if t = sim.boundary(t); len(moved) == 0 || t > moved[len(moved)-1] {
			moved = append(moved, t)
		}
	}
	return moved
}

func (o *RunOptions) times(s *model.Scenario) ([]float64, error) {
	if len(o.Times) > 0 {
		return o.Times, nil
	}
	places := float64(len(Places(s)))
	if o.Every <= 0 {
		reports := max(4, min(60, 10_000/places))
		return multiplesToHorizon(s, s.RoundUp(s.Horizon/reports)), nil
	}
	if rows := (s.Horizon/o.Every + 1) * places; rows > mostFigures {
		return nil, refusedf("reporting every %s makes %.3g rows, over the limit of 2×10^7; report less often",
			s.FormatDuration(o.Every), rows)
	}
	return multiples(o.Every, s.Horizon), nil
}

// multiples lists 0, every, 2·every and so on, as far as end.
func multiples(every, end float64) []float64 {
	times := make([]float64, int(math.Floor(end/every+1e-9))+1)
	for k := range times {
		times[k] = min(float64(k)*every, end)
	}
	return times
}

// multiplesToHorizon is multiples, ending on the horizon itself.
func multiplesToHorizon(s *model.Scenario, every float64) []float64 {
	times := multiples(every, s.Horizon)
	if last := len(times) - 1; last > 0 && s.Horizon-times[last] < 1e-6*every {
		times = times[:last]
	}
	return append(times, s.Horizon)
}
