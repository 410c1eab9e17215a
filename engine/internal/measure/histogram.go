package measure

import (
	"math"
	"slices"
)

// histogram counts waits in bins of equal ratio, over just the range seen. A bin
// keeps its extremes, so a wait that many share is reported exactly.
type histogram struct {
	shift      uint    // drops the bits of a wait below its bin
	negligible float64 // waits up to this count as none
	none       float64
	first      int
	bins       []bin
}

type bin struct{ count, low, high float64 }

// newHistogram has 16 bins for each doubling, or 2 where memory must go round many places.
func newHistogram(places int, negligible float64) histogram {
	const mantissaBits, manyPlaces = 52, 5000
	if places > manyPlaces {
		return histogram{shift: mantissaBits - 1, negligible: negligible}
	}
	return histogram{shift: mantissaBits - 4, negligible: negligible}
}

func (h *histogram) add(wait float64) {
	if wait <= h.negligible {
		h.none++
		return
	}
	index := int(math.Float64bits(wait) >> h.shift)
	if index < h.first || index >= h.first+len(h.bins) {
		h.cover(index)
	}
	h.bins[index-h.first].merge(bin{1, wait, wait})
}

func (h *histogram) cover(index int) {
	if len(h.bins) == 0 {
		h.first = index
	}
	if index < h.first {
		h.bins, h.first = slices.Insert(h.bins, 0, make([]bin, h.first-index)...), index
	}
	h.bins = append(h.bins, make([]bin, max(0, index+1-h.first-len(h.bins)))...)
}

func (b *bin) merge(other bin) {
	if b.count == 0 || other.low < b.low {
		b.low = other.low
	}
	if other.high > b.high {
		b.high = other.high
	}
	b.count += other.count
}

func (h *histogram) merge(other *histogram) {
	h.none += other.none
	if len(other.bins) == 0 {
		return
	}
	h.cover(other.first)
	h.cover(other.first + len(other.bins) - 1)
	for i, b := range other.bins {
		if b.count > 0 {
			h.bins[other.first+i-h.first].merge(b)
		}
	}
}

// rank returns the wait with the given number at or below it, leaving out a part
// of h. It is +Inf if there are not that many.
func (h *histogram) rank(number float64, without *histogram) float64 {
	if number -= h.none - without.none; number <= 0 {
		return 0
	}
	for i, b := range h.bins {
		if own := h.first + i - without.first; own >= 0 && own < len(without.bins) {
			b.count -= without.bins[own].count
		}
		if number <= b.count {
			return b.low + (b.high-b.low)*number/b.count
		}
		number -= b.count
	}
	return math.Inf(1)
}
