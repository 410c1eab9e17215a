package engine

import (
	"fmt"
	"math"
	"sort"

	"github.com/qscope/qscope/model"
)

// Assessment says how well the moment equations describe one place.
type Assessment struct {
	// Classical judges the fluid mean and its diffusion variance.
	Classical, Adjusted Accuracy
	// Critical are the times when the adjusted mean is within one sd of the servers.
	Critical []Stretch
	// Doubts are the times when the number present is far from normal.
	Doubts  []Doubt
	Summary string // one plain sentence
}

// Accuracy is a method's error against simulation.
type Accuracy struct{ Mean, Variance Discrepancy }

// Discrepancy compares two curves. Errors are shares of the simulated figure,
// and NaN where either curve is missing or the simulated one is zero throughout.
type Discrepancy struct {
	Typical float64 // the mean absolute error over the mean figure
	Bias    float64 // the same with its sign: negative when the method is low
	// Worst is the signed error of greatest size, among the times when the
	// simulated figure is at least a tenth of its peak.
	Worst, WorstAt float64
	Noise          float64 // the Typical that Monte Carlo error alone would give
	WithinNoise    bool
}

// Assess judges Diffusion and Adjusted results at a place, an index into their
// Series. The simulated result may be nil, or have other times.
func Assess(s *model.Scenario, place int, diffusion, adjusted, simulated *Result) *Assessment {
	a := &Assessment{
		Classical: MeasureAccuracy(diffusion, simulated, place),
		Adjusted:  MeasureAccuracy(adjusted, simulated, place),
		Critical:  criticalStretches(s, adjusted, place),
		Doubts:    doubts(s, adjusted, place),
	}
	a.Summary = a.sentence(s, adjusted.Series[place].Name, simulated != nil)
	return a
}

// MeasureAccuracy compares any method's result with a simulated one at a place.
func MeasureAccuracy(r, simulated *Result, place int) Accuracy {
	if r == nil || simulated == nil {
		return Accuracy{discrepancy(nil, nil), discrepancy(nil, nil)}
	}
	own, truth := &r.Series[place], &simulated.Series[place]
	times := simulated.Times[:sort.SearchFloat64s(simulated.Times, r.Times[len(r.Times)-1]*(1+1e-9))]
	runs := float64(simulated.Replications)
	mean := discrepancy(times, func(k int) (value, reference, stdErr float64) {
		if truth.StdErr != nil {
			// Runs that all agree still cannot resolve less than one customer in one of them.
			stdErr = max(truth.StdErr[k], 1/runs)
		}
		return valueBetween(r.Times, own.Mean, times[k]), truth.Mean[k], stdErr
	})
	if own.SD == nil || truth.SD == nil {
		return Accuracy{mean, discrepancy(nil, nil)}
	}
	return Accuracy{mean, discrepancy(times, func(k int) (value, reference, stdErr float64) {
		sd, variance := valueBetween(r.Times, own.SD, times[k]), truth.SD[k]*truth.SD[k]
		if runs > 0 {
			// The error of a sample variance, for counts with a Poisson law's kurtosis.
			stdErr = max(math.Sqrt((2*variance*variance+variance)/runs), 1/runs)
		}
		return sd * sd, variance, stdErr
	})}
}

// valueBetween interpolates a curve linearly.
func valueBetween(times, values []float64, t float64) float64 {
	k := min(sort.SearchFloat64s(times, t), len(times)-1)
	if k == 0 || t >= times[k] {
		return values[k]
	}
	return values[k] - (values[k]-values[k-1])*(times[k]-t)/(times[k]-times[k-1])
}

func discrepancy(times []float64, at func(k int) (value, reference, stdErr float64)) Discrepancy {
	var total, peak, absolute, signed, noise, worstScore float64
	for k := range times {
		value, reference, stdErr := at(k)
		total, peak = total+reference, max(peak, reference)
		absolute, signed = absolute+math.Abs(value-reference), signed+value-reference
		noise += stdErr * math.Sqrt(2/math.Pi)
		worstScore = max(worstScore, math.Abs(value-reference)/stdErr)
	}
	if nan := math.NaN(); !(total > 0) {
		return Discrepancy{Typical: nan, Bias: nan, Worst: nan, WorstAt: nan, Noise: nan}
	}
	// Errors at nearby times move together, so their sum can well be twice its mean.
	d := Discrepancy{
		Typical: absolute / total, Bias: signed / total, Noise: noise / total,
		WithinNoise: absolute <= 2.5*noise && worstScore <= 4.5,
	}
	for k, t := range times {
		if value, reference, _ := at(k); reference >= peak/10 && math.Abs(value/reference-1) >= math.Abs(d.Worst) {
			d.Worst, d.WorstAt = value/reference-1, t
		}
	}
	return d
}

// String words the error: "56% low", "3.1% off" or "within simulation noise".
func (d Discrepancy) String() string {
	switch {
	case math.IsNaN(d.Typical):
		return "not measured"
	case d.WithinNoise:
		return "within simulation noise"
	case d.Bias < -0.8*d.Typical:
		return errorPercent(d.Typical) + " low"
	case d.Bias > 0.8*d.Typical:
		return errorPercent(d.Typical) + " high"
	}
	return errorPercent(d.Typical) + " off"
}

// errorPercent writes the size of a share to about two figures.
func errorPercent(share float64) string {
	size := math.Abs(100 * share)
	if size >= 9.95 || size < 0.001 {
		return fmt.Sprintf("%.0f%%", size)
	}
	return fmt.Sprintf("%.2g%%", size)
}

func (a *Assessment) sentence(s *model.Scenario, name string, simulated bool) string {
	var text string
	switch {
	case !simulated:
		text = fmt.Sprintf("There is no simulation of %s to compare with yet", name)
	case math.IsNaN(a.Adjusted.Mean.Typical):
		text = fmt.Sprintf("Nobody reaches %s in the simulation", name)
	case a.Classical.Mean.WithinNoise && a.Adjusted.Mean.WithinNoise:
		text = fmt.Sprintf("At %s both means are within simulation noise", name)
	default:
		text = fmt.Sprintf("At %s the fluid mean is %s and the adjusted mean is %s", name, a.Classical.Mean, a.Adjusted.Mean)
	}
	if len(a.Doubts) > 0 {
		doubt := longestDoubt(a.Doubts)
		text += fmt.Sprintf("; distrust both %s, when %s", doubt.words(s), doubt.Reason)
	}
	return text + "."
}
