package flowmap

import (
	"math"
	"slices"
)

// leastHeight is that of the tallest column.
func (l *lanes) leastHeight(gap spacing) int {
	tallest := 0
	for _, items := range l.columns {
		height := 0
		for i, it := range items {
			height += it.height + gapAbove(items, i, gap)
		}
		tallest = max(tallest, height)
	}
	return tallest
}

// spacing is the blank rows between two vertices, and beside a lane.
type spacing struct{ vertices, lanes int }

func gapAbove(items []*item, i int, gap spacing) int {
	switch {
	case i == 0:
		return 0
	case items[i].lane || items[i-1].lane:
		return gap.lanes
	default:
		return gap.vertices
	}
}

// placeRows gives every item its rows, so that lines are short and many are
// straight. It settles one column at a time, starting from the fullest.
func (l *lanes) placeRows(height int, gap spacing) {
	fullest := 0
	for c, items := range l.columns {
		if len(items) > len(l.columns[fullest]) {
			fullest = c
		}
	}
	settle := func(c int, left, right bool) {
		settleColumn(l.columns[c], height, gap, func(it *item, row int) float64 {
			// The pull to the middle only breaks ties.
			cost := 1e-4 * float64((2*row-height)*(2*row-height))
			if left {
				cost += strain(it, row, it.left)
			}
			if right {
				cost += strain(it, row, it.right)
			}
			return cost
		})
	}
	settle(fullest, false, false)
	for c := fullest + 1; c < len(l.columns); c++ {
		settle(c, true, false)
	}
	for c := fullest - 1; c >= 0; c-- {
		settle(c, false, true)
	}
	for range 3 {
		for c := range l.columns {
			settle(c, true, true)
		}
	}
	top := height
	for _, items := range l.columns {
		top = min(top, items[0].top)
	}
	for _, it := range slices.Concat(l.columns...) {
		it.top -= top
	}
}

// strain is the cost of the lines from an item at a row to its neighbours.
func strain(it *item, row int, neighbours []*item) float64 {
	const bend, squared = 3, 0.02
	total := 0.0
	for _, other := range neighbours {
		if d := math.Abs(float64(row - other.row())); d > 0 {
			cost := bend + d + squared*d*d
			if it.lane && other.lane {
				cost *= 3
			} else if it.leadsFirstTo(other) || other.leadsFirstTo(it) {
				cost *= 1.2
			}
			total += cost
		}
	}
	return total
}

// leadsFirstTo marks the main line, as callers list a vertex's chief edge first.
func (it *item) leadsFirstTo(other *item) bool { return len(it.right) > 0 && it.right[0] == other }

// settleColumn finds the cheapest rows that keep the items in order, by dynamic
// programming over the row where each starts.
func settleColumn(items []*item, height int, gap spacing, cost func(it *item, row int) float64) {
	// least[i][y] is the cost of items 0 to i, with item i starting at y or above.
	least := make([][]float64, len(items))
	pitch := func(i int) int { return items[i-1].height + gapAbove(items, i, gap) }
	for i, it := range items {
		least[i] = make([]float64, height-it.height+1)
		best := math.Inf(1)
		for y := range least[i] {
			if i == 0 {
				best = min(best, cost(it, y+it.port))
			} else if above := y - pitch(i); above >= 0 {
				best = min(best, cost(it, y+it.port)+least[i-1][above])
			}
			least[i][y] = best
		}
	}
	y := height - items[len(items)-1].height
	for i, it := range slices.Backward(items) {
		for y > 0 && least[i][y-1] == least[i][y] {
			y--
		}
		if it.top = y; i > 0 {
			y -= pitch(i)
		}
	}
}
