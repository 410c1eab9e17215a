package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/qscope/qscope/model"
)

// Coalescence shows how one draw was proved exact.
type Coalescence struct {
	// Attempts start further and further back. In the last, and only there, the
	// two queues meet.
	Attempts []CouplingAttempt
	Summary  string // one plain sentence
}

// CouplingAttempt is a run of two queues between which the stationary one lies.
// The lower starts empty. With fork-join or infinite servers the upper is the
// stationary queue itself.
type CouplingAttempt struct {
	Arrivals int       // how many back it starts
	Times    []float64 // evenly spaced, from the start up to 0, when a customer is about to arrive

	UpperInSystem, LowerInSystem []float64
	UpperWorkload, LowerWorkload []float64
	Met                          float64 // the time from which they are the same, or NaN
}

// Coalesce retraces the draw of the given number, counted from 0, by the sandwich.
func Coalesce(ctx context.Context, s *model.Scenario, o SampleOptions, draw int) (*Coalescence, error) {
	const points = 241
	o.Algorithm = Sandwich
	p, err := newSamplePlan(ctx, s, o)
	if err != nil {
		return nil, err
	}
	attempts, err := p.NewSampler().Trace(ctx, draw, points)
	if err != nil {
		return nil, p.explain(err)
	}
	c := &Coalescence{Attempts: make([]CouplingAttempt, len(attempts))}
	for i, a := range attempts {
		c.Attempts[i] = CouplingAttempt{a.Start, a.Times, a.Upper.InSystem, a.Lower.InSystem, a.Upper.Workload, a.Lower.Workload, math.NaN()}
	}
	last := &c.Attempts[len(attempts)-1]
	last.Met = attempts[len(attempts)-1].Meeting
	meeting := "meet " + p.lapse(last.Met) + " before now"
	if last.Met == last.Times[0] {
		meeting = "are both empty"
	}
	c.Summary = fmt.Sprintf("Started %s back, the upper and lower queues %s, so the past cannot change the %s found now.",
		p.lapse(last.Times[0]), meeting, model.FormatNumber(last.UpperInSystem[points-1]))
	return c, nil
}

// WarmUpTolerance is how near its stationary mean a run from empty must stay.
const WarmUpTolerance = 0.05

// WarmUp is an estimate, from a limited number of runs, of how long a run from
// empty takes to get near the stationary law.
type WarmUp struct {
	Times      []float64
	Mean       []float64 // the number in system, from empty
	Stationary float64   // the mean number at a random instant
	// Settled is the time from which Mean stays within WarmUpTolerance of Stationary.
	// It is NaN if the work allowed ran out first, at the last of the Times.
	Settled float64
	Runs    int
	Summary string // one plain sentence
}

// EstimateWarmUp follows the queue that Sample draws from, with a fixed amount of
// work. The viewpoint, the algorithm and the number of draws play no part.
func EstimateWarmUp(ctx context.Context, s *model.Scenario, o SampleOptions) (*WarmUp, error) {
	o.Algorithm, o.SeenBy = Sandwich, SeenByTime
	p, err := newSamplePlan(ctx, s, o)
	if err != nil {
		return nil, err
	}
	a, err := p.WarmUp(ctx, WarmUpTolerance)
	if err != nil {
		return nil, p.explain(err)
	}
	length, kind := "about "+p.lapse(twoFigures(a.Settled)), "an estimate"
	if math.IsNaN(a.Settled) {
		length = "more than " + p.lapse(twoFigures(a.Times[len(a.Times)-1]))
	}
	if a.Runs < 200 {
		kind = "a rough estimate"
	}
	return &WarmUp{
		Times: a.Times, Mean: a.Mean, Stationary: a.Stationary, Settled: a.Settled, Runs: a.Runs,
		Summary: fmt.Sprintf("From empty, the mean number takes %s to stay within %.0f%% of its steady value (%s from %s runs).",
			length, 100*WarmUpTolerance, kind, model.FormatNumber(float64(a.Runs))),
	}, nil
}

// lapse writes the size of a duration so that it reads as one without a unit too.
func (p *samplePlan) lapse(d float64) string {
	if p.scenario.Unit == model.NoUnit {
		return p.scenario.FormatDuration(math.Abs(d)) + " time units"
	}
	return p.scenario.FormatDuration(math.Abs(d))
}

func twoFigures(x float64) float64 {
	if x == 0 {
		return 0
	}
	step := math.Pow(10, math.Floor(math.Log10(x))-1)
	return math.Round(x/step) * step
}
