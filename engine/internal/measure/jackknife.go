package measure

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Sample is a place's experience over some replications.
type Sample struct {
	Sums
	waits, without *histogram
}

// WaitQuantile returns the wait that the given share of customers do not exceed.
// The unserved wait for ever.
func (s Sample) WaitQuantile(share float64) float64 {
	if s.Customers == 0 {
		return math.NaN()
	}
	return s.waits.rank(share*s.Customers, s.without)
}

// Samples holds a place's whole sample, and then that sample without each group
// of replications in turn.
type Samples []Sample

// Resample pools one place of some ledgers.
func Resample(ledgers []*Ledger, place int) Samples {
	whole := Sample{waits: &histogram{}, without: &histogram{}}
	for _, l := range ledgers {
		whole.Sums = whole.Plus(1, l.Sums[place])
		whole.waits.merge(&l.waits[place])
	}
	samples := append(make(Samples, 0, len(ledgers)+1), whole)
	for _, l := range ledgers {
		samples = append(samples, Sample{whole.Plus(-1, l.Sums[place]), whole.waits, &l.waits[place]})
	}
	return samples
}

// Estimates applies a statistic to each sample.
func (s Samples) Estimates(statistic func(Sample) float64) []float64 {
	values := make([]float64, len(s))
	for i, sample := range s {
		values[i] = statistic(sample)
	}
	return values
}

// Student returns the quantile of Student's t for the mean of n values, or NaN for one.
func Student(n int, probability float64) float64 {
	if n < 2 {
		return math.NaN()
	}
	return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(probability)
}

// PairedError is the standard error of the difference between two Estimates
// whose groups share their random numbers, by the delete-a-group jackknife. It
// serves alike for means, ratios of sums and quantiles.
func PairedError(before, after []float64) float64 {
	groups := len(before) - 1
	if groups < 2 {
		return math.NaN()
	}
	differences := make([]float64, groups)
	for g := range differences {
		differences[g] = (after[g+1] - before[g+1]) - (after[0] - before[0])
	}
	return math.Sqrt(float64(groups-1) * max(0, stat.PopVariance(differences, nil)))
}
