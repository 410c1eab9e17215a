package flowmap

import (
	"cmp"
	"slices"
)

// Point is a cell, counted from the top left.
type Point struct{ X, Y int }

// Box is where a vertex is drawn. Lines arrive at its left and leave at its
// right, both on the row Port.
type Box struct{ X, Y, Width, Height, Port int }

// Step is one cell of a path.
type Step struct {
	Point
	Under bool // another line passes over it here
}

// Path runs from the cell right of its source's port to the cell left of its target's.
type Path struct {
	Steps []Step
	Loop  bool // it runs back, from right to left
}

// Room is the space for a drawing, and the sizes of what goes in it.
type Room struct {
	Width, Height int
	Widths        []int // by vertex; a column takes the widest of its own
	BoxHeight     int
	Port          int // the row of a box that lines meet, from its top
	Gap           int // rows between boxes
	Margin        int // cells either side of a box that no vertical line enters; at least 1
	Stretch       int // the most that a margin between columns grows to, given the width
}

// Drawing is a graph laid out.
type Drawing struct {
	Width, Height int
	Boxes         []Box  // by vertex
	Paths         []Path // by edge
}

// Arrange lays out a graph, keeping the order of its columns' vertices. It
// returns nil if the graph does not fit.
func Arrange(g Graph, room Room) *Drawing {
	widths, total := make([]int, len(g.Columns)), 0
	for c, vertices := range g.Columns {
		for _, v := range vertices {
			widths[c] = max(widths[c], room.Widths[v])
		}
		total += widths[c] + 2*room.Margin
	}
	if total > room.Width {
		return nil
	}
	l := newLanes(g)
	for _, it := range l.vertices {
		it.height, it.port = room.BoxHeight, room.Port
	}
	if l.leastHeight(spacing{}) > room.Height {
		return nil
	}
	l.sift(false)
	gap := spacing{room.Gap, min(1, room.Gap)}
	if l.leastHeight(gap) > room.Height {
		gap.lanes = 0
	}
	if l.leastHeight(gap) > room.Height {
		return nil
	}
	l.placeRows(room.Height, gap)
	channels := l.routeChannels()
	d := &Drawing{Width: spaceChannels(channels, widths, room)}
	for _, ch := range channels {
		d.Height = max(d.Height, ch.bottom+1)
	}
	for _, it := range slices.Concat(l.columns...) {
		d.Height = max(d.Height, it.top+it.height)
	}
	if d.Width > room.Width || d.Height > room.Height {
		return nil
	}
	for _, it := range l.vertices {
		d.Boxes = append(d.Boxes, Box{channels[it.column].end + 1, it.top, widths[it.column], it.height, it.row()})
	}
	for _, chain := range l.chains {
		d.Paths = append(d.Paths, trace(chain, channels))
	}
	return d
}

// hop returns the channel between two items of a chain, and their pins in it.
// Channel c is left of column c.
func hop(from, to *item) (index int, source, sink pin) {
	index = from.column + 1
	if from.backward {
		index = from.column
	}
	return index, pin{from.backward, from.row()}, pin{!to.backward, to.row()}
}

func (l *lanes) routeChannels() []*channel {
	channels := make([]*channel, len(l.columns)+1)
	for c := range channels {
		channels[c] = &channel{sinks: map[pin][]pin{}}
	}
	for _, chain := range l.chains {
		for i := 1; i < len(chain); i++ {
			c, source, sink := hop(chain[i-1], chain[i])
			channels[c].connect(source, sink)
		}
	}
	for _, ch := range channels {
		ch.route()
	}
	return channels
}

// spaceChannels spends spare width on a blank between tracks, then on margins,
// and returns the width used.
func spaceChannels(channels []*channel, widths []int, room Room) int {
	place := func(pitch, margin int) int {
		x := 0
		for c, ch := range channels {
			before, after := margin, margin
			if c == 0 {
				before = 0
			}
			if c == len(widths) {
				after = 0
			}
			if ch.tracks == 0 && (before == 0 || after == 0) {
				before, after = min(before, room.Margin), min(after, room.Margin)
			}
			ch.start, ch.first, ch.pitch = x, x+before, pitch
			x += before + max(0, pitch*(ch.tracks-1)+1) + after
			if ch.end = x - 1; c < len(widths) {
				x += widths[c]
			}
		}
		return x
	}
	pitch, margin := 2, room.Margin
	if place(pitch, margin) > room.Width {
		pitch = 1
	}
	for margin < room.Stretch && place(pitch, margin+1) <= room.Width {
		margin++
	}
	return place(pitch, margin)
}

// trace lists the cells of an edge's line.
func trace(chain []*item, channels []*channel) Path {
	path := Path{Loop: chain[1].backward}
	for i := 1; i < len(chain); i++ {
		c, source, sink := hop(chain[i-1], chain[i])
		for _, corner := range channels[c].corners(source, sink) {
			if len(path.Steps) == 0 {
				path.Steps = []Step{{Point: corner}}
			}
			for at := path.Steps[len(path.Steps)-1].Point; at != corner; {
				at = Point{at.X + cmp.Compare(corner.X, at.X), at.Y + cmp.Compare(corner.Y, at.Y)}
				inside := at.X > channels[c].start && at.X < channels[c].end
				path.Steps = append(path.Steps, Step{at, inside && channels[c].passesUnder(source, at)})
			}
		}
	}
	return path
}
