package engine

import (
	"math"

	"github.com/qscope/qscope/engine/internal/tally"
)

// result gives the figures so far for the ensemble's own method or, in an
// Average ensemble, for either of its schemes.
func (e *ensemble) result(method Method) *Result {
	places, times := Places(e.scenario), e.layout.Times
	r := &Result{Method: method, Step: e.step, Replications: e.size, Times: times, Series: make([]Series, len(places))}
	const figures = 8
	store := make([]float64, figures*len(places)*len(times))
	column := func() []float64 {
		values := store[:len(times):len(times)]
		store = store[len(times):]
		return values
	}
	for row, place := range places {
		s := Series{
			Place: place, Mean: column(), SD: column(), StdErr: column(), Waiting: column(),
			PWait: column(), Arrived: column(), Served: column(), Abandoned: column(),
		}
		for k := range times {
			stats, varianceOfDraw := e.stats(method, k, row)
			s.Mean[k], s.SD[k] = stats.Mean, math.Sqrt(stats.Variance)
			s.StdErr[k] = math.Sqrt(varianceOfDraw / float64(e.size))
			s.Waiting[k], s.PWait[k] = stats.Waiting, stats.PWait
			s.Arrived[k], s.Served[k], s.Abandoned[k] = stats.Arrived, stats.Served, stats.Abandoned
		}
		if place.Node < 0 {
			s.PWait = nil
		}
		r.Series[row] = s
	}
	return r
}

// stats also returns the variance of what one replication adds to the mean.
func (e *ensemble) stats(method Method, k, row int) (stats tally.Stats, varianceOfDraw float64) {
	for i, sim := range e.simulators {
		if sim.method == method {
			stats = e.sums[i].Stats(k, row, e.size)
			return stats, stats.Variance
		}
	}
	b, f := e.sums[0].Stats(k, row, e.size), e.sums[1].Stats(k, row, e.size)
	stats = tally.Stats{
		Mean: (b.Mean + f.Mean) / 2, Variance: (b.Variance + f.Variance) / 2,
		Waiting: (b.Waiting + f.Waiting) / 2, PWait: (b.PWait + f.PWait) / 2, PLead: (b.PLead + f.PLead) / 2,
		Arrived: (b.Arrived + f.Arrived) / 2, Served: (b.Served + f.Served) / 2, Abandoned: (b.Abandoned + f.Abandoned) / 2,
	}
	// Var((B+F)/2) = (Var B + Var F)/2 − Var(B−F)/4.
	return stats, max(0, stats.Variance-e.gaps.Variance(k, row, e.size)/4)
}
