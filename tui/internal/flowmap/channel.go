package flowmap

import (
	"cmp"
	"slices"
)

// pin is where a line meets the side of a channel, the space between two columns.
type pin struct {
	right bool
	row   int
}

func comparePins(a, b pin) int {
	if a.right == b.right {
		return cmp.Compare(a.row, b.row)
	}
	if a.right {
		return 1
	}
	return -1
}

// trunk is a vertical line in a channel, with a branch to each of its pins.
type trunk struct {
	pins        []pin
	top, bottom int
	track       int
}

func newTrunk(pins []pin, rows ...int) *trunk {
	for _, p := range pins {
		rows = append(rows, p.row)
	}
	return &trunk{pins: pins, top: slices.Min(rows), bottom: slices.Max(rows)}
}

// net is the lines of all the sources that feed the very same sinks. It has no
// trunk if it is one straight line, and two, joined at the row of a dogleg, if
// one would make its branches run into those of another net.
type net struct {
	left, right *trunk // for the pins on each side
	dogleg      int
}

// channel routes the lines between two columns.
type channel struct {
	sinks  map[pin][]pin // by source
	nets   map[pin]*net  // by source
	tracks int
	bottom int // the last row of a dogleg

	start, end   int // its first and last cell
	first, pitch int // the cell of track 0, and the distance to the next
}

func (ch *channel) connect(source, sink pin) {
	if !slices.Contains(ch.sinks[source], sink) {
		ch.sinks[source] = append(ch.sinks[source], sink)
	}
}

// route gives each net its trunks, and each trunk its track.
func (ch *channel) route() {
	nets, taken := ch.gatherNets()
	var waiting, placed []*trunk
	for _, n := range nets {
		if n.left != nil {
			waiting = append(waiting, n.left)
		}
	}
	for len(waiting) > 0 {
		i := nextTrunk(waiting)
		if i < 0 {
			waiting = ch.split(nets, waiting, taken)
			continue
		}
		t := waiting[i]
		for _, other := range placed {
			if t.top <= other.bottom && other.top <= t.bottom {
				t.track = max(t.track, other.track+1)
			}
		}
		ch.tracks = max(ch.tracks, t.track+1)
		waiting, placed = slices.Delete(waiting, i, i+1), append(placed, t)
	}
}

// gatherNets also returns the rows that have a pin.
func (ch *channel) gatherNets() (nets []*net, taken map[int]bool) {
	var sources []pin
	for source, sinks := range ch.sinks {
		slices.SortFunc(sinks, comparePins)
		sources = append(sources, source)
	}
	slices.SortFunc(sources, comparePins)
	ch.nets, taken = map[pin]*net{}, map[int]bool{}
	for _, source := range sources {
		if ch.nets[source] != nil {
			continue
		}
		n, pins := &net{}, slices.Clone(ch.sinks[source])
		for _, other := range sources {
			if slices.Equal(ch.sinks[other], ch.sinks[source]) {
				ch.nets[other], pins = n, append(pins, other)
			}
		}
		for _, p := range pins {
			taken[p.row] = true
		}
		if t := newTrunk(pins); t.top < t.bottom {
			n.left, n.right = t, t
		}
		nets = append(nets, n)
	}
	return nets, taken
}

// mustPrecede reports whether a has to be left of b: otherwise a branch from the
// left to a would overlap one from b to the right.
func mustPrecede(a, b *trunk) bool {
	return a != b && slices.ContainsFunc(a.pins, func(p pin) bool {
		return !p.right && slices.Contains(b.pins, pin{true, p.row})
	})
}

// crossings counts those between two trunks and their branches, if a is left of b.
func crossings(a, b *trunk) int {
	count := 0
	for _, p := range a.pins {
		if p.right && b.top <= p.row && p.row <= b.bottom {
			count++
		}
	}
	for _, p := range b.pins {
		if !p.right && a.top <= p.row && p.row <= a.bottom {
			count++
		}
	}
	return count
}

// nextTrunk picks the one that gains most by being left of the others, or -1 if
// each has to wait for another.
func nextTrunk(waiting []*trunk) int {
	best, least := -1, 0
	for i, t := range waiting {
		if slices.ContainsFunc(waiting, func(other *trunk) bool { return mustPrecede(other, t) }) {
			continue
		}
		cost := 0
		for _, other := range waiting {
			cost += crossings(t, other) - crossings(other, t)
		}
		if best < 0 || cost < least {
			best, least = i, cost
		}
	}
	return best
}

// split breaks a deadlock by giving one net a dogleg. Its left half then waits
// for nothing, and its right half only for the left.
func (ch *channel) split(nets []*net, waiting []*trunk, taken map[int]bool) []*trunk {
	// Going back far enough from any trunk ends inside the circle of waiting.
	// Each trunk there has pins on both sides, so it is a whole net.
	whole := waiting[0]
	for range waiting {
		whole = waiting[slices.IndexFunc(waiting, func(other *trunk) bool { return mustPrecede(other, whole) })]
	}
	n := nets[slices.IndexFunc(nets, func(n *net) bool { return n.left == whole })]
	n.dogleg = freeRow(taken, (whole.top+whole.bottom)/2)
	taken[n.dogleg], ch.bottom = true, max(ch.bottom, n.dogleg)
	// The dogleg is a pin of each half, turned so that the left half must come first.
	left, right := []pin{{false, n.dogleg}}, []pin{{true, n.dogleg}}
	for _, p := range whole.pins {
		if p.right {
			right = append(right, p)
		} else {
			left = append(left, p)
		}
	}
	n.left, n.right = newTrunk(left), newTrunk(right)
	waiting[slices.Index(waiting, whole)] = n.left
	return append(waiting, n.right)
}

func freeRow(taken map[int]bool, near int) int {
	for d := 0; ; d++ {
		if !taken[near+d] {
			return near + d
		}
		if near >= d && !taken[near-d] {
			return near - d
		}
	}
}

func (ch *channel) trackCell(t *trunk) int { return ch.first + ch.pitch*t.track }

// corners lists the ends and bends of the line from a source to one of its sinks.
func (ch *channel) corners(source, sink pin) []Point {
	n := ch.nets[source]
	side := func(p pin) (Point, *trunk) {
		if p.right {
			return Point{ch.end, p.row}, n.right
		}
		return Point{ch.start, p.row}, n.left
	}
	from, first := side(source)
	to, last := side(sink)
	if first == nil {
		return []Point{from, to}
	}
	x1, x2 := ch.trackCell(first), ch.trackCell(last)
	if first == last {
		return []Point{from, {x1, from.Y}, {x1, to.Y}, to}
	}
	return []Point{from, {x1, from.Y}, {x1, n.dogleg}, {x2, n.dogleg}, {x2, to.Y}, to}
}

// passesUnder reports whether a line from source, going straight across a cell,
// meets there the middle of another net's trunk.
func (ch *channel) passesUnder(source pin, at Point) bool {
	for _, n := range ch.nets {
		if n == ch.nets[source] || n.left == nil {
			continue
		}
		for _, t := range [...]*trunk{n.left, n.right} {
			if ch.trackCell(t) == at.X && t.top < at.Y && at.Y < t.bottom {
				return true
			}
		}
	}
	return false
}
