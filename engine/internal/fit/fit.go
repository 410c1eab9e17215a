// Package fit gives tests a chi-square test of goodness of fit.
package fit

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// Level is the chance that Check fails a correct sampler.
const Level = 1e-5

// PValue tests counts against the chances of their cells. Neighbouring cells
// are merged until each expects 10. A count in an impossible cell gives 0.
func PValue(counts []int, chances []float64) float64 {
	total := 0.0
	for _, count := range counts {
		total += float64(count)
	}
	var statistic, cells, seen, expected, spent float64
	for i, chance := range chances {
		if chance == 0 && counts[i] > 0 {
			return 0
		}
		seen, expected, spent = seen+float64(counts[i]), expected+chance*total, spent+chance*total
		if i == len(chances)-1 || expected >= 10 && total-spent >= 10 {
			statistic += (seen - expected) * (seen - expected) / expected
			cells, seen, expected = cells+1, 0, 0
		}
	}
	return distuv.ChiSquared{K: max(1, cells-1)}.Survival(statistic)
}

// Check fails the test unless the counts fit the chances.
func Check(t testing.TB, name string, counts []int, chances []float64) {
	t.Helper()
	if p := PValue(counts, chances); !(p >= Level) {
		t.Errorf("%s: the draws do not fit their law: chi-square p-value %.2g", name, p)
	}
}

// Draws checks n draws against a distribution function, in cells that span six
// standard deviations either side of the mean. For a law on the whole numbers,
// cdf is only asked about whole numbers.
func Draws(t testing.TB, name string, n int, mean, sd float64, whole bool, cdf func(float64) float64, draw func() float64) {
	t.Helper()
	const cells = 240
	low, width := mean-6*sd, 12*sd/cells
	if whole {
		low, width = max(0, math.Floor(low)), max(1, math.Ceil(width))
	}
	counts, chances := make([]int, cells+1), make([]float64, cells+1)
	below := 0.0
	for i := range cells {
		upTo := cdf(low + float64(i)*width)
		chances[i], below = max(0, upTo-below), upTo
	}
	chances[cells] = 1 - below
	for range n {
		counts[int(min(cells, max(0, math.Ceil((draw()-low)/width))))]++
	}
	Check(t, name, counts, chances)
}
