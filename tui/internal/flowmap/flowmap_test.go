package flowmap

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "300", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

func randomGraph(t *rapid.T, most int) (int, Graph) {
	n := rapid.IntRange(1, most).Draw(t, "vertices")
	shape := rapid.IntRange(0, 2).Draw(t, "shape")
	var edges []Edge
	for range rapid.IntRange(0, 3*n).Draw(t, "edges") {
		e := Edge{rapid.IntRange(0, n-1).Draw(t, "from"), rapid.IntRange(0, n-1).Draw(t, "to")}
		// Some graphs have few wide layers, as those strain the channels most.
		if (shape == 0 || e.From%(shape+1) < e.To%(shape+1)) && !slices.Contains(edges, e) {
			edges = append(edges, e)
		}
	}
	return n, Layers(n, edges, []int{0})
}

func randomDrawing(t *rapid.T) (Graph, *Drawing) {
	n, g := randomGraph(t, 14)
	room := Room{
		Width: 900, Height: 110, Widths: rapid.SliceOfN(rapid.IntRange(1, 12), n, n).Draw(t, "widths"),
		BoxHeight: rapid.IntRange(2, 5).Draw(t, "height"), Port: rapid.IntRange(0, 1).Draw(t, "port"),
		Gap: rapid.IntRange(0, 2).Draw(t, "gap"), Margin: rapid.IntRange(1, 2).Draw(t, "margin"),
	}
	d := Arrange(g, room)
	if d == nil {
		t.Fatal("no drawing, with room to spare")
	}
	// Where it can be squeezed, it is.
	room.Width, room.Height = d.Width-rapid.IntRange(0, 6).Draw(t, "narrower"), d.Height-rapid.IntRange(0, 6).Draw(t, "lower")
	if tight := Arrange(g, room); tight != nil {
		if d = tight; d.Width > room.Width || d.Height > room.Height {
			t.Fatalf("%d×%d does not fit %d×%d", d.Width, d.Height, room.Width, room.Height)
		}
	}
	return g, d
}

func TestLayersHoldEachVertexOnceAndRunBackOnlyToCloseLoops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, g := randomGraph(t, 40)
		all := slices.Sorted(slices.Values(slices.Concat(g.Columns...)))
		if len(all) != n || len(slices.Compact(all)) != n || slices.ContainsFunc(g.Columns, func(c []int) bool { return len(c) == 0 }) {
			t.Fatalf("columns %v for %d vertices", g.Columns, n)
		}
		next := make([][]int, n)
		for _, e := range g.Edges {
			next[e.From] = append(next[e.From], e.To)
		}
		column := g.ColumnOf()
		for _, e := range g.Edges {
			_, finished := search(next, []int{e.To})
			if reached := finished[:slices.Index(finished, e.To)+1]; column[e.To] <= column[e.From] && !slices.Contains(reached, e.From) {
				t.Fatalf("%v runs back, but is in no loop", e)
			}
		}
	})
}

func TestPathsJoinTheirBoxesAndOverlapNone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, d := randomDrawing(t)
		inside := func(p Point) bool { return p.X >= 0 && p.Y >= 0 && p.X < d.Width && p.Y < d.Height }
		boxed := map[Point]bool{}
		for _, b := range d.Boxes {
			for i := range b.Width * b.Height {
				p := Point{b.X + i%b.Width, b.Y + i/b.Width}
				if boxed[p] || !inside(p) {
					t.Fatalf("box %v overlaps another, or the edge", b)
				}
				boxed[p] = true
			}
		}
		for i, e := range g.Edges {
			from, to, steps := d.Boxes[e.From], d.Boxes[e.To], d.Paths[i].Steps
			if steps[0].Point != (Point{from.X + from.Width, from.Port}) || steps[len(steps)-1].Point != (Point{to.X - 1, to.Port}) {
				t.Fatalf("%v does not run from port to port", e)
			}
			for k, step := range steps {
				if boxed[step.Point] || !inside(step.Point) {
					t.Fatalf("%v runs over a box, or off the edge, at %v", e, step)
				}
				if last := steps[max(0, k-1)]; k > 0 && max(step.X-last.X, last.X-step.X)+max(step.Y-last.Y, last.Y-step.Y) != 1 {
					t.Fatalf("%v jumps at %v", e, step)
				}
			}
		}
	})
}

// A reader follows the lines in their direction and may take any turn that is
// drawn as a join. From each box they must reach its targets, and nothing else.
func TestFollowingTheLinesFindsExactlyTheEdges(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, d := randomDrawing(t)
		onward := map[Point][]Point{}
		for _, path := range d.Paths {
			seen := slices.DeleteFunc(slices.Clone(path.Steps), func(s Step) bool { return s.Under })
			for k := 1; k < len(seen); k++ {
				onward[seen[k-1].Point] = append(onward[seen[k-1].Point], seen[k].Point)
			}
		}
		for v, from := range d.Boxes {
			reached := map[Point]bool{}
			for stack := []Point{{from.X + from.Width, from.Port}}; len(stack) > 0; stack = stack[1:] {
				if !reached[stack[0]] {
					reached[stack[0]], stack = true, append(stack, onward[stack[0]]...)
				}
			}
			for w, to := range d.Boxes {
				if drawn := reached[Point{to.X - 1, to.Port}]; drawn != slices.Contains(g.Edges, Edge{v, w}) {
					t.Fatalf("%d → %d drawn: %v, in %v\n%s", v, w, drawn, g.Edges, render(d))
				}
			}
		}
	})
}

func TestFoldKeepsEveryVertexAndEveryEdgeInSight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, g := randomGraph(t, 40)
		first := rapid.IntRange(0, len(g.Columns)-1).Draw(t, "first")
		end := rapid.IntRange(first+1, len(g.Columns)).Draw(t, "end")
		single := rapid.SliceOfN(rapid.Bool(), n, n).Draw(t, "single")
		f, column := g.Fold(first, end, func(v int) bool { return single[v] }), g.ColumnOf()
		for v := range n {
			group := f.Groups[f.GroupOf[v]]
			if !slices.Contains(group.Members, v) || (group.Kind == Single) != (single[v] && first <= column[v] && column[v] < end) {
				t.Fatalf("vertex %d is in %v", v, group)
			}
		}
		for i, e := range g.Edges {
			hidden := (column[e.From] < first || column[e.From] >= end) && (column[e.To] < first || column[e.To] >= end)
			k := slices.Index(f.Edges, Edge{f.GroupOf[e.From], f.GroupOf[e.To]})
			if merged := k >= 0 && slices.Contains(f.Merged[k], i); merged == hidden {
				t.Fatalf("%v merged: %v", e, merged)
			}
		}
	})
}

func TestATreeHasNoCrossings(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(2, 7).Draw(t, "vertices")
		var edges []Edge
		for v := 1; v < n; v++ {
			edges = append(edges, Edge{rapid.IntRange(0, v-1).Draw(t, "parent"), v})
		}
		d := Arrange(Layers(n, edges, nil), Room{Width: 200, Height: 40, Widths: slices.Repeat([]int{3}, n), BoxHeight: 2, Margin: 1})
		for _, path := range d.Paths {
			if slices.ContainsFunc(path.Steps, func(s Step) bool { return s.Under }) {
				t.Fatalf("a crossing in\n%s", render(d))
			}
		}
	})
}

func render(d *Drawing, flows ...float64) string {
	rows := make([][]rune, d.Height)
	for y := range rows {
		rows[y] = []rune(strings.Repeat(" ", d.Width))
	}
	for v, b := range d.Boxes {
		for x := range b.Width {
			rows[b.Port][b.X+x] = rune('a' + v)
		}
	}
	ink := NewInk(d)
	flows = append(flows, make([]float64, len(d.Paths))...)
	for i, path := range d.Paths {
		ink.Add(path, flows[i], 0)
	}
	ink.Each(func(at Point, glyph rune, _ uint8) { rows[at.Y][at.X] = glyph })
	text := ""
	for _, row := range rows {
		text += strings.TrimRight(string(row), " ") + "\n"
	}
	return text
}

func TestInkTellsACrossingFromAJoinAndHeavyFromLight(t *testing.T) {
	path := func(under Point, points ...Point) (p Path) {
		for _, at := range points {
			p.Steps = append(p.Steps, Step{at, at == under})
		}
		return p
	}
	none := Point{-1, -1}
	upright := path(none, Point{0, 0}, Point{1, 0}, Point{1, 1}, Point{1, 2}, Point{2, 2})
	level := []Point{{0, 1}, {1, 1}, {2, 1}}
	for want, got := range map[string]string{
		"─╮\n─│─\n ╰─\n": render(&Drawing{Width: 3, Height: 3, Paths: []Path{upright, path(level[1], level...)}}),
		"─╮\n─┼─\n ╰─\n": render(&Drawing{Width: 3, Height: 3, Paths: []Path{upright, path(none, level...)}}),
		"━┓\n─╂─\n ┗━\n": render(&Drawing{Width: 3, Height: 3, Paths: []Path{upright, path(none, level...)}}, 10, 3),
	} {
		if got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func BenchmarkLayers(b *testing.B) {
	const n, wide = 100_000, 10_000
	var edges []Edge
	for v := range n - wide {
		for k := range 4 {
			edges = append(edges, Edge{v, (v/wide+1)*wide + (v*7+k*1009)%wide})
		}
	}
	for b.Loop() {
		Layers(n, edges, nil)
	}
}
