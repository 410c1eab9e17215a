package departure

import (
	"math"
	"slices"
	"sort"
	"unsafe"
)

const (
	guideBits = 8
	// wideWindow is how many limits the vector kernel reads from a guide's entry.
	wideWindow = 16
)

// bell is a binomial or Poisson law with a large mean, for which
// P(k+1)/P(k) = (a − bk)/(k+1).
type bell struct{ a, b float64 }

// sums returns the distribution function from the count low on, in the space of buffer.
func (law bell) sums(buffer []float64) (sums []float64, low int64) {
	mode := math.Floor(law.a / (1 + law.b))
	sums, k := append(buffer[:0], 1), mode
	for term := 1.0; term > negligible && k > 0; k-- {
		term *= k / (law.a - law.b*(k-1))
		sums = append(sums, term)
	}
	slices.Reverse(sums)
	for term, j := 1.0, mode; term > negligible; j++ {
		term *= max(0, law.a-law.b*j) / (j + 1)
		sums = append(sums, term)
	}
	total := 0.0
	for i, term := range sums {
		total += term
		sums[i] = total
	}
	for i := range sums {
		sums[i] /= total
	}
	return sums, int64(k)
}

// wideRow inverts a bell by indexed search (Chen and Asau, 1974) on the top 32
// bits of its distribution function. limits[i] belongs to the count base+i.
type wideRow struct {
	limits []int32
	base   int64
	guide  [1 << guideBits]uint16 // the first limit in or after each cell
}

func newWideRow(sums []float64, low int64) *wideRow {
	from := sort.SearchFloat64s(sums, 0x1p-32)
	to := sort.SearchFloat64s(sums, 1-0x1p-32)
	r := &wideRow{limits: make([]int32, to-from+wideWindow), base: low + int64(from)}
	cell := 0
	for i := range r.limits {
		limit := int64(math.MaxUint32)
		if from+i < to {
			limit = int64(sums[from+i] * 0x1p32)
		}
		r.limits[i] = int32(limit + math.MinInt32)
		for ; cell <= int(limit>>(32-guideBits)); cell++ {
			r.guide[cell] = uint16(i)
		}
	}
	return r
}

func (r *wideRow) bytes() int64 { return int64(unsafe.Sizeof(*r)) + 4*int64(len(r.limits)) }

// find returns the count that 32 bits select, if they settle it.
func (r *wideRow) find(bits uint32) (count int64, settled bool) {
	u := int64(bits) + math.MinInt32
	i := int64(r.guide[bits>>(32-guideBits)])
	i -= (int64(r.limits[i]) - u) >> 63
	for int64(r.limits[i]) < u {
		i++
	}
	return r.base + i, int64(r.limits[i]) != u && bits != 0
}

// invertBell draws with the top 32 bits of word, and more if those do not settle it.
// The row may be nil.
func (s *Sampler) invertBell(law bell, r *wideRow, word uint64) int64 {
	if r != nil {
		if count, settled := r.find(uint32(word >> 32)); settled {
			return count
		}
	}
	const rest = uniformBits - 32
	u := fraction(word>>32<<rest|more(word, Slots-1).At(1)>>(64-rest), false)
	var low int64
	s.spread, low = law.sums(s.spread)
	return low + int64(sort.Search(len(s.spread), func(i int) bool { return s.spread[i] > u }))
}

// keepBell returns the law's row, or nil if the shelf has no room for it.
func (s *Sampler) keepBell(law bell) *wideRow {
	if s.shelf.room.Load() <= 0 {
		return nil
	}
	var low int64
	s.spread, low = law.sums(s.spread)
	r := newWideRow(s.spread, low)
	s.shelf.spend(r.bytes())
	return r
}

// WidestFor returns the Law.Widest at which a table's wide rows take about the given bytes.
func WidestFor(bytes float64) float64 {
	// Up to variance v there are about v/blockMean rows, of 12.6 limits for each
	// unit of standard deviation, whose average is two thirds of the last.
	const largest = 1 << 14
	v := float64(largest)
	for v > narrowMean && 2*v/blockMean*(600+34*math.Sqrt(v)) > bytes {
		v /= math.Sqrt2
	}
	return math.Floor(v)
}
