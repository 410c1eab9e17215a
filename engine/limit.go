package engine

import (
	"context"

	"github.com/qscope/qscope/engine/internal/transitory"
	"github.com/qscope/qscope/model"
)

func limitApplies(s *model.Scenario) error { return refused(transitory.Applies(s)) }

// runLimit gives the reflected fluid, with the sd of its diffusion from
// options.Replications sampled paths.
func runLimit(ctx context.Context, s *model.Scenario, times []float64, options Options) (*Result, error) {
	if err := limitApplies(s); err != nil {
		return nil, err
	}
	limit, err := transitory.Solve(ctx, s, times, transitory.Options{
		Seed: options.Seed, Paths: options.Replications, Workers: options.Workers, Progress: options.Progress,
	})
	if err != nil {
		return nil, err
	}
	result := &Result{Method: Limit, Times: times, Notes: limit.Notes}
	for i, place := range Places(s) {
		c := limit.Places[i]
		result.Series = append(result.Series, Series{
			Place: place, Mean: c.Mean, SD: c.SD, Waiting: c.Waiting,
			Arrived: c.Arrived, Served: c.Served, Abandoned: c.Abandoned,
			Workload: c.Workload, Idleness: c.Idleness,
		})
	}
	return result, nil
}
