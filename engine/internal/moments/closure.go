package moments

import "math"

func normalCDF(u float64) float64 { return math.Erfc(-u/math.Sqrt2) / 2 }

// kinkWidth is a distance from the servers that rounding and integration errors
// do not reach.
func kinkWidth(servers, tolerance float64) float64 { return 300 * tolerance * math.Sqrt(servers) }

// waiting gives the expected number waiting at a node, and its slope in the mean.
func (e *equations) waiting(mean, variance, servers float64) (waiting, slope float64) {
	const farTail = 8 // standard deviations; the normal law has 1e-15 beyond
	excess := mean - servers
	switch {
	case servers == 0:
		return mean, 1
	case e.Closure == Gaussian && excess*excess < farTail*farTail*variance:
		sd := math.Sqrt(variance)
		u := excess / sd
		slope = normalCDF(u)
		// A wide normal law has mass below zero, which must not make busy servers negative.
		return min(excess*slope+sd*math.Exp(-u*u/2)/(math.Sqrt2*math.SqrtPi), max(0, mean)), slope
	case excess > 0:
		return excess, 1
	}
	return 0, 0
}

// spreadSlope is the slope that drives the covariances. The classical one jumps
// at the servers, where a critical node can sit for long; ramping it up just
// above them keeps errors from flicking it on and off.
func (e *equations) spreadSlope(waiting, slope, servers float64) float64 {
	if e.Closure == Gaussian || slope == 0 || servers == 0 {
		return slope
	}
	return min(1, max(0, waiting/kinkWidth(servers, e.Tolerance)-1))
}
