package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qscope/qscope/engine/internal/moments"
	"github.com/qscope/qscope/model"
)

// WholeNetwork stands for the total where a place is asked for.
const WholeNetwork = -1

// DefaultSweepTolerance is the relative error that a recommended step may have.
const DefaultSweepTolerance = 0.01

const mostSweepSteps = 20

// SweepOptions say which steps to try, and what to measure.
type SweepOptions struct {
	Options
	Steps     []float64 // if empty, five are chosen, among them the scenario's own
	Place     int       // an index into Places, or WholeNetwork
	Tolerance float64   // DefaultSweepTolerance if 0
	// Partial, if set, is given the study so far as replications come in.
	Partial func(*ErrorStudy)
}

// ErrorStudy measures the Euler schemes' error in one figure: the mean number
// present at a place, averaged over the time from From to To.
type ErrorStudy struct {
	Place    Place
	From, To float64
	// With Formula the reference is the steady-state mean, and the time before
	// From is warm-up. Otherwise it comes from exact simulation.
	Formula                    bool
	Reference, ReferenceStdErr float64
	Replications               int
	Curves                     []ErrorCurve // Backward, Forward and Average

	// Recommended is the largest step at which Average is within Tolerance: one of
	// those tried, unless Extrapolated. It is NaN while noise hides the answer.
	Recommended, Tolerance float64
	Extrapolated           bool

	Notes   []string
	Summary string // one plain sentence
}

// ErrorCurve is one scheme's error against the step.
type ErrorCurve struct {
	Method Method
	Points []ErrorPoint // from the largest step down
	// The line log|error| = Intercept + Slope·log h is fitted to the resolved
	// points, in natural logarithms. With fewer than two it is NaN.
	Slope, Intercept float64
}

// ErrorPoint is one scheme at one step.
type ErrorPoint struct {
	Step, Mean float64
	// Reference is taken at this step's own boundaries, so it may differ a little
	// between steps that do not divide each other.
	Reference             float64
	RelativeError, StdErr float64 // both as shares of Reference
	Resolved              bool    // the error is beyond what noise gives 3 times in 1,000
	Seconds               float64 // spent simulating, summed over the workers
}

// Sweep runs the Euler schemes at several steps and compares them with the truth.
func Sweep(ctx context.Context, s *model.Scenario, o SweepOptions) (*ErrorStudy, error) {
	if err := Applies(s, Average); err != nil {
		return nil, err
	}
	if err := o.complete(ctx, s); err != nil {
		return nil, err
	}
	design, err := newSweepDesign(ctx, s, o)
	if err != nil {
		return nil, err
	}
	const budget, fewest, most = 4e9, 8, 20_000 // nanoseconds on one core; replications
	cost := design.cost(o.Steps)
	if o.Replications <= 0 {
		o.Replications = int(max(fewest, min(most, budget/cost)))
	}
	run, err := newSweepRun(design, o)
	if err != nil {
		return nil, err
	}
	// The first round is brief, so that there is something to show; none is so
	// large that its figures take much memory.
	const firstRound, largestRound = 1e8, 1 << 14
	for round := int(max(2, min(256, firstRound/cost))); ; round = min(run.size, largestRound) {
		if err := run.grow(ctx, min(round, o.Replications-run.size)); err != nil {
			return nil, refusedIfTooLarge(err)
		}
		if run.size == o.Replications {
			return run.study(), nil
		}
		if o.Partial != nil {
			o.Partial(run.study())
		}
	}
}

// complete checks the options and fills in the defaults.
func (o *SweepOptions) complete(ctx context.Context, s *model.Scenario) error {
	places := len(Places(s))
	if o.Place == WholeNetwork {
		o.Place = places - 1
	}
	if o.Tolerance == 0 {
		o.Tolerance = DefaultSweepTolerance
	}
	if len(o.Steps) == 0 {
		o.Steps = stepLadder(ctx, s)
	}
	o.Steps = slices.Compact(slices.Sorted(slices.Values(o.Steps)))
	slices.Reverse(o.Steps)
	switch {
	case o.Place < 0 || o.Place >= places:
		return refusedf("there is no place %d; the scenario has %d", o.Place, places)
	case !(o.Tolerance > 0 && o.Tolerance < 1):
		return refusedf("the tolerance is %v; give a share between 0 and 1, such as 0.01", o.Tolerance)
	case len(o.Steps) > mostSweepSteps:
		return refusedf("there are %d steps to try; give at most %d", len(o.Steps), mostSweepSteps)
	}
	for _, h := range o.Steps {
		if !(h > 0 && h <= s.Horizon) {
			return refusedf("a step of %s does not fit; give steps above zero and within the horizon of %s",
				s.FormatDuration(h), s.FormatDuration(s.Horizon))
		}
		if _, err := s.WithStep(h); err != nil {
			return refused(fmt.Errorf("a step of %s: %w", s.FormatDuration(h), err))
		}
	}
	return nil
}

// stepLadder picks five steps, the scenario's own times powers of two. It reaches
// up to steps whose error stands clear of the noise, but not past the mean length
// of a visit, where the error is as large as the figure and no longer a power of h.
func stepLadder(ctx context.Context, s *model.Scenario) []float64 {
	const rungs, mostDoublings = 5, 6
	h := min(Step(s), s.Horizon)
	ceiling := min(s.Horizon/10, meanVisit(ctx, s))
	top := max(0, min(mostDoublings, math.Floor(math.Log2(ceiling/h))))
	steps := make([]float64, rungs)
	for k := range steps {
		steps[k] = h * math.Exp2(top-float64(k))
	}
	steps[rungs-1] = min(h, steps[rungs-1])
	return slices.DeleteFunc(steps, func(step float64) bool {
		_, tooFine := s.WithStep(step)
		return step < h && tooFine != nil
	})
}

// meanVisit is the fluid model's time spent at a node per arrival, or 0 if it has none.
func meanVisit(ctx context.Context, s *model.Scenario) float64 {
	const samples = 50
	times := multiplesToHorizon(s, s.Horizon/samples)
	var spent, visits float64
	err := moments.Solve(ctx, s, moments.Options{Tolerance: 1e-4}, times, func(_ int, at *moments.Snapshot) {
		spent += floats.Sum(at.Mean[:len(s.Nodes)]) * s.Horizon / samples
		visits = floats.Sum(at.Arrived[:len(s.Nodes)])
	})
	if err != nil || visits == 0 {
		return 0
	}
	return spent / visits
}
