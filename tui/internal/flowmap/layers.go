// Package flowmap draws a directed graph on a grid of character cells: vertices
// in columns, and edges as lines between them. It is geometry only.
//
// Layers puts the vertices in columns, Fold makes a large graph small enough to
// draw, Arrange gives every vertex a box and every edge a path, and Ink turns
// paths into box-drawing characters.
package flowmap

import (
	"cmp"
	"slices"
)

// Edge joins two vertices, which are numbered from 0.
type Edge struct{ From, To int }

// Graph has each of its vertices in one column, listed from top to bottom. An
// edge that does not lead to a later column closes a loop.
type Graph struct {
	Columns [][]int
	Edges   []Edge
}

// ColumnOf returns each vertex's column.
func (g Graph) ColumnOf() []int {
	count := 0
	for _, vertices := range g.Columns {
		count += len(vertices)
	}
	column := make([]int, count)
	for c, vertices := range g.Columns {
		for _, v := range vertices {
			column[v] = c
		}
	}
	return column
}

// Layers puts n vertices in columns, ordered so that few edges cross. Loops are
// cut where a search from the roots, taking edges in the order given, closes them.
func Layers(n int, edges []Edge, roots []int) Graph {
	next := make([][]int, n)
	for _, e := range edges {
		next[e.From] = append(next[e.From], e.To)
	}
	found, finished := search(next, roots)
	column := longestPaths(next, finished)
	spillSinks(column, next, found)
	g := Graph{Columns: make([][]int, slices.Max(column)+1), Edges: edges}
	for _, v := range found {
		g.Columns[column[v]] = append(g.Columns[column[v]], v)
	}
	g.sortByNeighbours(column)
	// Sifting costs the square of a column, and matters only if all is on show.
	const mostSifted = 120
	if n <= mostSifted && len(edges) <= 4*mostSifted {
		l := newLanes(g)
		l.sift(true)
		g.Columns = l.vertexColumns()
	}
	return g
}

// search goes depth first, and lists the vertices as it reaches and leaves them.
func search(next [][]int, roots []int) (found, finished []int) {
	seen := make([]bool, len(next))
	var visit func(int)
	visit = func(v int) {
		if seen[v] {
			return
		}
		seen[v], found = true, append(found, v)
		for _, w := range next[v] {
			visit(w)
		}
		finished = append(finished, v)
	}
	for _, v := range roots {
		visit(v)
	}
	for v := range next {
		visit(v)
	}
	return found, finished
}

// longestPaths puts each vertex after all that lead to it, loops aside. One that
// nothing leads to goes just before the first that it feeds.
func longestPaths(next [][]int, finished []int) []int {
	left := make([]int, len(next))
	for i, v := range finished {
		left[v] = i
	}
	column := make([]int, len(next))
	for _, v := range slices.Backward(finished) {
		for _, w := range next[v] {
			if left[w] < left[v] {
				column[w] = max(column[w], column[v]+1)
			}
		}
	}
	for _, v := range finished {
		nearest := len(next)
		for _, w := range next[v] {
			if left[w] < left[v] {
				nearest = min(nearest, column[w])
			}
		}
		if column[v] == 0 && nearest < len(next) {
			column[v] = nearest - 1
		}
	}
	return column
}

// spillSinks evens out a column that is a little too tall for a small screen, by
// moving vertices that lead nowhere into the next.
func spillSinks(column []int, next [][]int, found []int) {
	const comfortable, hopeless = 7, 14
	count := make([]int, slices.Max(column)+2)
	for _, c := range column {
		count[c]++
	}
	for _, v := range slices.Backward(found) {
		c := column[v]
		if len(next[v]) == 0 && count[c] > comfortable && count[c] < hopeless && count[c+1] > 0 && count[c+1] < comfortable {
			column[v]++
			count[c]--
			count[c+1]++
		}
	}
}

// sortByNeighbours is the barycentre heuristic: sweeping to and fro, each column
// is sorted by the mean height of its vertices' neighbours on the side just done.
func (g Graph) sortByNeighbours(column []int) {
	before, after := make([][]int, len(column)), make([][]int, len(column))
	for _, e := range g.Edges {
		if column[e.From] < column[e.To] {
			before[e.To], after[e.From] = append(before[e.To], e.From), append(after[e.From], e.To)
		}
	}
	height := make([]float64, len(column))
	spread := func(vertices []int) {
		for i, v := range vertices {
			height[v] = (float64(i) + 0.5) / float64(len(vertices))
		}
	}
	sort := func(vertices []int, neighbours [][]int) {
		for _, v := range vertices {
			if len(neighbours[v]) > 0 {
				height[v] = 0
				for _, w := range neighbours[v] {
					height[v] += height[w] / float64(len(neighbours[v]))
				}
			}
		}
		slices.SortStableFunc(vertices, func(v, w int) int { return cmp.Compare(height[v], height[w]) })
		spread(vertices)
	}
	for _, vertices := range g.Columns {
		spread(vertices)
	}
	for range 2 {
		for _, vertices := range slices.Backward(g.Columns) {
			sort(vertices, after)
		}
		for _, vertices := range g.Columns {
			sort(vertices, before)
		}
	}
}
