package departure

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// Abandon moves those of left who gave up waiting to abandoned, and returns their sum.
func (*Sampler) Abandon(law *Law, words []uint64, present, left, abandoned []int64) (total int64) {
	clear(abandoned)
	for i, n := range present {
		if min(left[i], n-law.Servers) > 0 {
			abandoned[i] = gaveUp(law, n, left[i], words[i])
			left[i] -= abandoned[i]
			total += abandoned[i]
		}
	}
	return total
}

// gaveUp draws how many of those who left gave up waiting. Whoever leaves
// while q wait gave up with chance q/(c+q), where c is the servers' hazard over
// one customer's patience, whatever the times of leaving.
//
// Beyond separateLeavers it uses one binomial with the mean of those chances.
// That keeps the expected number exact, and the number present is not affected.
func gaveUp(law *Law, present, left int64, word uint64) (abandoned int64) {
	const separateLeavers = 64
	waiting := present - law.Servers
	leavers := min(left, waiting)
	if leavers <= 0 || law.Patience == 0 {
		return 0
	}
	c, stream := float64(law.Servers)*law.Service/law.Patience, more(word, Slots)
	if leavers > separateLeavers {
		return stream.Binomial(leavers, meanChance(c, float64(waiting-leavers), float64(leavers)))
	}
	for q := float64(waiting); leavers > 0; leavers, q = leavers-1, q-1 {
		abandoned += int64(math.Float64bits(stream.Uniform()*(c+q)-q) >> 63)
	}
	return abandoned
}

// meanChance is the mean of q/(c+q) over the n values of q above rest.
func meanChance(c, rest, n float64) float64 {
	const asymptoticFrom = 100
	low := c + rest + 0.5
	if low < asymptoticFrom {
		return 1 - c*(mathext.Digamma(low+n+0.5)-mathext.Digamma(low+0.5))/n
	}
	// ψ(x+½) = ln x + 1/24x² − 7/960x⁴ + …, which does not cancel when c is huge.
	correction := func(x float64) float64 { return (1.0/24 - 7/(960*x*x)) / (x * x) }
	return 1 - c*(math.Log1p(n/low)+correction(low+n)-correction(low))/n
}
