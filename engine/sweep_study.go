package engine

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/qscope/qscope/model"
)

// study reports on the replications so far.
func (run *sweepRun) study() *ErrorStudy {
	finest := &run.rungs[len(run.rungs)-1].reference
	study := &ErrorStudy{
		Place: run.place, From: run.times[0], To: run.times[len(run.times)-1], Replications: run.size, Tolerance: run.options.Tolerance,
		Formula: run.formula, Reference: finest.mean, ReferenceStdErr: finest.stdErr(), Notes: slices.Clone(run.notes),
	}
	// A standard error from few replications is itself uncertain.
	threshold := math.Inf(1)
	if run.size > 1 {
		const threeSigma = 0.99865
		threshold = distuv.StudentsT{Sigma: 1, Nu: float64(run.size - 1)}.Quantile(threeSigma)
	}
	for scheme, method := range [...]Method{Backward, Forward, Average} {
		curve := ErrorCurve{Method: method}
		for set := range run.rungs {
			curve.Points = append(curve.Points, run.point(set, scheme, threshold))
		}
		study.Curves = append(study.Curves, curve)
		study.Curves[scheme].fit(study.Curves[0].Points)
	}
	study.recommend()
	study.Summary = study.sentence(run.scenario, run.ownStep)
	return study
}

func (run *sweepRun) point(set, scheme int, threshold float64) ErrorPoint {
	r := &run.rungs[set]
	reference, difference := r.reference.mean, &r.errors[scheme]
	p := ErrorPoint{Step: r.step, Mean: max(0, reference+difference.mean), Reference: reference, RelativeError: math.NaN(), StdErr: math.NaN()}
	if reference > 0 {
		p.RelativeError, p.StdErr = difference.mean/reference, difference.stdErr()/reference
		p.Resolved = math.Abs(p.RelativeError) > threshold*p.StdErr
	}
	backward, forward := run.probes[2*set].spent.Seconds(), run.probes[2*set+1].spent.Seconds()
	p.Seconds = [...]float64{backward, forward, backward + forward}[scheme]
	return p
}

// fit gives less weight to a point whose logarithm is noisy, and to a coarse step,
// where the error strays from a power of h by about half the backward error.
func (c *ErrorCurve) fit(backward []ErrorPoint) {
	const leastStray = 0.01
	var steps, sizes, weights []float64
	for k, p := range c.Points {
		if p.Resolved {
			steps, sizes = append(steps, math.Log(p.Step)), append(sizes, math.Log(math.Abs(p.RelativeError)))
			noise, stray := p.StdErr/p.RelativeError, leastStray+math.Abs(backward[k].RelativeError)/2
			weights = append(weights, 1/(noise*noise+stray*stray))
		}
	}
	if c.Intercept, c.Slope = math.NaN(), math.NaN(); len(steps) >= 2 {
		c.Intercept, c.Slope = stat.LinearRegression(steps, sizes, weights, false)
	}
}

// recommend takes the largest step that is within the tolerance by two standard
// errors, and below every step that is clearly beyond it. Failing that, it scales
// the finest resolved error down by the fitted slope, or else by h².
func (study *ErrorStudy) recommend() {
	average := &study.Curves[2]
	study.Recommended = math.NaN()
	for _, p := range slices.Backward(average.Points) {
		if size := math.Abs(p.RelativeError); size+2*p.StdErr <= study.Tolerance {
			study.Recommended = p.Step
		} else if size-2*p.StdErr > study.Tolerance {
			break
		}
	}
	if !math.IsNaN(study.Recommended) {
		return
	}
	order := 2.0
	if !math.IsNaN(average.Slope) {
		order = max(1, min(2, average.Slope))
	}
	for _, p := range slices.Backward(average.Points) {
		if p.Resolved {
			limit := p.Step * math.Pow(study.Tolerance/(math.Abs(p.RelativeError)+2*p.StdErr), 1/order)
			study.Recommended, study.Extrapolated = p.Step/math.Exp2(max(0, math.Ceil(math.Log2(p.Step/limit)))), true
			return
		}
	}
}

// sentence tells of the step nearest to the scenario's own.
func (study *ErrorStudy) sentence(s *model.Scenario, own float64) string {
	if !(study.Reference > 0) {
		return fmt.Sprintf("Nobody is present at %s, so there is no relative error to measure.", study.Place.Name)
	}
	points, nearest := study.Curves[0].Points, 0
	for k, p := range points {
		if math.Abs(math.Log(p.Step/own)) < math.Abs(math.Log(points[nearest].Step/own)) {
			nearest = k
		}
	}
	text := fmt.Sprintf("At h = %s backward is %s, forward %s and their average %s", s.FormatDuration(points[nearest].Step),
		study.Curves[0].Points[nearest].words(), study.Curves[1].Points[nearest].words(), study.Curves[2].Points[nearest].words())
	if !slices.ContainsFunc(study.Curves, func(c ErrorCurve) bool { return c.Points[nearest].Resolved }) {
		text = fmt.Sprintf("At h = %s all three schemes are within noise", s.FormatDuration(points[nearest].Step))
	}
	tolerance := errorPercent(study.Tolerance) + " at " + study.Place.Name
	if study.Place.Node < 0 {
		tolerance = errorPercent(study.Tolerance) + " of the total"
	}
	switch {
	case math.IsNaN(study.Recommended):
		return fmt.Sprintf("%s; it takes more runs to find the step that keeps the average within %s.", text, tolerance)
	case study.Extrapolated:
		return fmt.Sprintf("%s; by extrapolation, h = %s keeps the average within %s.", text, s.FormatDuration(study.Recommended), tolerance)
	}
	return fmt.Sprintf("%s; h = %s keeps the average within %s.", text, s.FormatDuration(study.Recommended), tolerance)
}

func (p *ErrorPoint) words() string {
	switch {
	case !p.Resolved:
		return "within noise"
	case p.RelativeError > 0:
		return errorPercent(p.RelativeError) + " high"
	}
	return errorPercent(p.RelativeError) + " low"
}
