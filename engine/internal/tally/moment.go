package tally

import (
	"math"
	"math/bits"
)

// moment sums counts and their squares in whole numbers. Such sums do not
// depend on the order of their terms, so neither do results on the workers.
type moment struct {
	sum       int64
	high, low uint64 // the sum of squares, in 128 bits
}

func (m *moment) add(x int64) {
	high, low := square(x)
	m.merge(moment{x, high, low})
}

func (m *moment) merge(other moment) {
	var carry uint64
	m.sum += other.sum
	m.low, carry = bits.Add64(m.low, other.low, 0)
	m.high += other.high + carry
}

func square(x int64) (high, low uint64) {
	size := uint64(max(x, -x))
	return bits.Mul64(size, size)
}

// variance is the unbiased estimate from n terms, or NaN from one.
func (m *moment) variance(n int) float64 {
	if n < 2 {
		return math.NaN()
	}
	// n·Σx² − (Σx)² is taken exactly, as a billion present would cancel in floating point.
	high, low := bits.Mul64(m.low, uint64(n))
	high += m.high * uint64(n)
	sumHigh, sumLow := square(m.sum)
	low, borrow := bits.Sub64(low, sumLow, 0)
	high -= sumHigh + borrow
	return (float64(high)*0x1p64 + float64(low)) / (float64(n) * float64(n-1))
}
