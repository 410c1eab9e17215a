package flowmap

import (
	"cmp"
	"slices"
)

// item is what takes up rows in a column: a vertex, or a lane, which carries past
// the column every edge on its way to one vertex from one side. As a lane has one
// destination, lines that merge in it cannot be misread.
type item struct {
	vertex   int // for a lane, where it leads
	lane     bool
	backward bool
	column   int
	rank     int // from the top of the column

	left, right []*item // joined to it in the columns on either side
	turns       []*item // joined to it in its own column, by a U-turn

	top, height, port int // port is the row of its lines, counted from top
}

func (it *item) row() int { return it.top + it.port }

// lanes is a graph in which every line joins neighbouring columns or turns back.
type lanes struct {
	columns  [][]*item
	vertices []*item
	chains   [][]*item // by edge: its source, its lanes and its target
}

func newLanes(g Graph) *lanes {
	column := g.ColumnOf()
	l := &lanes{columns: make([][]*item, len(g.Columns)), vertices: make([]*item, len(column))}
	add := func(it *item) *item {
		it.rank = len(l.columns[it.column])
		l.columns[it.column] = append(l.columns[it.column], it)
		return it
	}
	for c, vertices := range g.Columns {
		for _, v := range vertices {
			l.vertices[v] = add(&item{vertex: v, column: c})
		}
	}
	type key struct {
		column, target int
		backward       bool
	}
	known := map[key]*item{}
	lane := func(k key) *item {
		if known[k] == nil {
			known[k] = add(&item{vertex: k.target, lane: true, backward: k.backward, column: k.column, height: 1})
		}
		return known[k]
	}
	for _, e := range g.Edges {
		chain := []*item{l.vertices[e.From]}
		for c := column[e.From] + 1; c < column[e.To]; c++ {
			chain = append(chain, lane(key{c, e.To, false}))
		}
		for c := column[e.From]; c >= column[e.To]; c-- {
			chain = append(chain, lane(key{c, e.To, true}))
		}
		chain = append(chain, l.vertices[e.To])
		for i := 1; i < len(chain); i++ {
			join(chain[i-1], chain[i])
		}
		l.chains = append(l.chains, chain)
	}
	l.nestLanes()
	return l
}

func join(a, b *item) {
	if a.column > b.column {
		a, b = b, a
	}
	switch {
	case a.column == b.column && !slices.Contains(a.turns, b):
		a.turns, b.turns = append(a.turns, b), append(b.turns, a)
	case a.column < b.column && !slices.Contains(a.right, b):
		a.right, b.left = append(a.right, b), append(b.left, a)
	}
}

// nestLanes starts the lanes in one order in every column, the longest outermost.
// Loops run below the vertices, and so do forward lanes until they are sifted.
func (l *lanes) nestLanes() {
	depth := func(it *item) int {
		switch {
		case !it.lane:
			return 0
		case it.backward:
			return 2*len(l.columns) - l.vertices[it.vertex].column
		default:
			return l.vertices[it.vertex].column
		}
	}
	for _, items := range l.columns {
		slices.SortStableFunc(items, func(a, b *item) int {
			return cmp.Or(cmp.Compare(depth(a), depth(b)), cmp.Compare(l.vertices[a.vertex].rank, l.vertices[b.vertex].rank))
		})
		for rank, it := range items {
			it.rank = rank
		}
	}
	// Each forward lane then moves up to the height of what feeds it.
	for _, items := range l.columns {
		for _, it := range slices.Clone(items) {
			if it.lane && !it.backward {
				siftItem(items, it, func(a, b *item) int { return swapCrossings(a.left, b.left) })
			}
		}
	}
}

func (l *lanes) vertexColumns() [][]int {
	columns := make([][]int, len(l.columns))
	for c, items := range l.columns {
		for _, it := range items {
			if !it.lane {
				columns[c] = append(columns[c], it.vertex)
			}
		}
	}
	return columns
}

// sift moves each lane in turn, and each vertex if asked, to the place in its
// column with the fewest crossings, until nothing moves.
func (l *lanes) sift(verticesToo bool) {
	const mostPasses = 6
	for pass, moved := 0, true; moved && pass < mostPasses; pass++ {
		moved = false
		for _, items := range l.columns {
			for _, it := range slices.Clone(items) {
				if (it.lane || verticesToo) && siftItem(items, it, swapCost) {
					moved = true
				}
			}
		}
	}
}

// siftItem tries an item at every rank, and reports whether it found a better one.
func siftItem(items []*item, it *item, cost func(above, below *item) int) bool {
	start, best, least, total := it.rank, it.rank, 0, 0
	moveTo := func(rank int) {
		for it.rank != rank {
			i := it.rank
			if rank < i {
				i--
			}
			total += cost(items[i], items[i+1])
			items[i], items[i+1] = items[i+1], items[i]
			items[i].rank, items[i+1].rank = i, i+1
			if total < least {
				best, least = it.rank, total
			}
		}
	}
	moveTo(0)
	moveTo(len(items) - 1)
	moveTo(best)
	return best != start
}

// swapCost is the rise in crossings if two neighbours in a column change places.
// A U-turn is taken to cross the line of each item that it passes.
func swapCost(above, below *item) int {
	cost := swapCrossings(above.left, below.left) + swapCrossings(above.right, below.right)
	for _, other := range above.turns {
		cost += cmp.Compare(below.rank, other.rank)
	}
	for _, other := range below.turns {
		cost += cmp.Compare(other.rank, above.rank)
	}
	return cost
}

func swapCrossings(above, below []*item) int {
	cost := 0
	for _, a := range above {
		for _, b := range below {
			cost += cmp.Compare(b.rank, a.rank)
		}
	}
	return cost
}
