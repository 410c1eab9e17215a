package departure

import "math"

const (
	// longestWalk leaves out under 10^-19 of a law whose mean is narrowMean.
	longestWalk = 128
	negligible  = 0x1p-60
)

// walker sums a narrow law's probabilities from zero upwards.
//
// Products here are wrapped in float64(), which forbids fused multiply-adds: a
// table and a single draw must round alike.
type walker struct {
	sums  [longestWalk]float64
	ticks [longestWalk]float64
}

// inverses has 1/i, as dividing would be most of a walk's work.
//
//nolint:gochecknoglobals // A table of constants, never written again.
var inverses = func() (table [2 * longestWalk]float64) {
	for i := 1; i < len(table); i++ {
		table[i] = 1 / float64(i)
	}
	return table
}()

// walk returns the distribution function for n present, as far as its first
// value above until. If the law reverses, it is that of the number who stay.
func (w *walker) walk(t *terms, n int64, until float64) []float64 {
	if n > t.Servers {
		return w.queue(t, n, until)
	}
	trials, odds := float64(n), t.rare/(1-t.rare)
	term := math.Exp(trials * t.logCommon)
	sum, k, last := term, 0, int(min(n, longestWalk-1))
	for ; sum <= until && k < last; k++ {
		w.sums[k] = sum
		term = float64(term * (trials * odds * inverses[k+1]))
		sum += term
		trials--
	}
	w.sums[k] = sum
	return w.sums[:k+1]
}

// queue walks the law of a queue by uniformisation. A clock ticks at the first
// hazard, which is the highest, and a tick is either a departure or idle.
// ticks[s] is the chance of d departures and s idle ticks. Every term is
// positive, so nothing cancels.
func (w *walker) queue(t *terms, n int64, until float64) []float64 {
	first := t.hazard(n)
	term := math.Exp(-first)
	sum, d, last := term, 0, int(min(n, longestWalk-1))
	// Until someone leaves who is not replaced, the count is Poisson.
	for replaced := min(n-t.Servers, int64(last)); t.Patience == 0 && sum <= until && int64(d) < replaced; d++ {
		w.sums[d] = sum
		term = float64(term * (first * inverses[d+1]))
		sum += term
	}
	ticks, hazard := append(w.ticks[:0], term), first
	for ; sum <= until && d < last; d++ {
		w.sums[d] = sum
		next := t.hazard(n - int64(d) - 1)
		ticks, term = depart(ticks, d+1, first, hazard, next)
		sum, hazard = sum+term, next
	}
	w.sums[d] = sum
	return w.sums[:d+1]
}

// depart moves ticks on to d departures, the last at the given hazard, after
// which it falls to next. It also returns their sum.
func depart(ticks []float64, d int, first, hazard, next float64) ([]float64, float64) {
	var sum, term float64
	idle := first - next
	for s, before := range ticks {
		share := inverses[d]
		term = float64(hazard*share*before) + float64(idle*share*term)
		ticks[s], sum, d = term, sum+term, d+1
	}
	// While more ticks are still likely, even a tiny term may grow to matter.
	for ; len(ticks) < cap(ticks) && (term > negligible || float64(d) < first && term > negligible*ticks[0]); d++ {
		term = float64(term * (idle * inverses[d]))
		ticks, sum = append(ticks, term), sum+term
	}
	return ticks, sum
}

// invert draws a narrow law.
func (w *walker) invert(t *terms, n int64, word uint64, slot uint) int64 {
	if n == 0 {
		return 0
	}
	reversed := t.reverses(n)
	k := int64(len(w.walk(t, n, fraction(uniform(word, slot), reversed))) - 1)
	if reversed {
		return n - k
	}
	return k
}
