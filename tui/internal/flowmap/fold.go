package flowmap

import "slices"

// Kind tells what a vertex of a folded graph stands for.
type Kind int

// The kinds of vertex.
const (
	Single  Kind = iota // one vertex of the whole graph
	Rest                // those of a column that are not shown singly
	Earlier             // all the columns before those shown
	Later               // all the columns after them
)

// Group is a vertex of a folded graph.
type Group struct {
	Kind    Kind
	Members []int
}

// Folded is a small graph that stands for a large one.
type Folded struct {
	Graph
	Groups  []Group // by vertex
	GroupOf []int   // by vertex of the whole graph
	Merged  [][]int // by edge: the whole graph's edges that it stands for
}

// Fold keeps the columns from first up to end, and in each the vertices that
// single accepts. Edges with neither end in those columns are left out.
func (g Graph) Fold(first, end int, single func(vertex int) bool) Folded {
	var f Folded
	add := func(kind Kind, members []int) int {
		f.Groups = append(f.Groups, Group{kind, members})
		return len(f.Groups) - 1
	}
	addAll := func(kind Kind, columns [][]int) {
		if members := slices.Concat(columns...); len(members) > 0 {
			f.Columns = append(f.Columns, []int{add(kind, members)})
		}
	}
	addAll(Earlier, g.Columns[:first])
	for _, vertices := range g.Columns[first:end] {
		var column, rest []int
		for i, v := range vertices {
			if single(v) {
				column = append(column, add(Single, vertices[i:i+1]))
			} else {
				rest = append(rest, v)
			}
		}
		if len(rest) > 0 {
			column = append(column, add(Rest, rest))
		}
		f.Columns = append(f.Columns, column)
	}
	addAll(Later, g.Columns[end:])
	f.mergeEdges(g.Edges)
	return f
}

func (f *Folded) mergeEdges(edges []Edge) {
	vertices := 0
	for _, group := range f.Groups {
		vertices += len(group.Members)
	}
	f.GroupOf = make([]int, vertices)
	for i, group := range f.Groups {
		for _, v := range group.Members {
			f.GroupOf[v] = i
		}
	}
	n := len(f.Groups)
	known := make([]int32, n*n) // one more than the index in f.Edges
	for i, e := range edges {
		from, to := f.GroupOf[e.From], f.GroupOf[e.To]
		if f.Groups[from].Kind >= Earlier && f.Groups[to].Kind >= Earlier {
			continue
		}
		slot := &known[from*n+to]
		if *slot == 0 {
			f.Edges, f.Merged = append(f.Edges, Edge{from, to}), append(f.Merged, nil)
			*slot = int32(len(f.Edges))
		}
		f.Merged[*slot-1] = append(f.Merged[*slot-1], i)
	}
}
