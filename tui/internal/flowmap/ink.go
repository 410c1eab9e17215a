package flowmap

// The arms of a cell.
const (
	up = iota
	right
	down
	left
)

// junctions holds a character for each mix of absent (0), light (1) and heavy (2)
// arms, at the index that they spell in base 3, from up round to left.
const junctions = " ╴╸╷╮┑╻┒┓╶─╾╭┬┭┎┰┱╺╼━┍┮┯┏┲┳" +
	"╵╯┙│┤┥╽┧┪╰┴┵├┼┽┟╁╅┕┶┷┝┾┿┢╆╈" +
	"╹┚┛╿┦┩┃┨┫┖┸┹┞╀╃┠╂╉┗┺┻┡╄╇┣╊╋"

// Ink gathers the paths of a drawing into characters.
type Ink struct {
	width  int
	cells  []inkCell
	glyphs []rune
	most   float32 // the largest flow on any arm
}

type inkCell struct {
	arms [4]bool
	flow [4]float32
	pen  uint8
}

// NewInk returns a blank sheet the size of a drawing.
func NewInk(d *Drawing) *Ink {
	return &Ink{width: d.Width, cells: make([]inkCell, d.Width*d.Height), glyphs: []rune(junctions)}
}

// Clear blanks the sheet.
func (k *Ink) Clear() {
	clear(k.cells)
	k.most = 0
}

// Add draws a path. Where paths share a line their flows add up, and the highest
// pen shows. A path leaves no mark where it passes under another, so a crossing
// (─│─) never looks like a join (─┼─).
func (k *Ink) Add(p Path, flow float64, pen uint8) {
	for i, step := range p.Steps {
		if step.Under {
			continue
		}
		in, out := left, right
		if i > 0 {
			in = arm(step.Point, p.Steps[i-1].Point)
		}
		if i+1 < len(p.Steps) {
			out = arm(step.Point, p.Steps[i+1].Point)
		}
		c := &k.cells[step.Y*k.width+step.X]
		c.arms[in], c.arms[out], c.pen = true, true, max(c.pen, pen)
		c.flow[in] += float32(flow)
		c.flow[out] += float32(flow)
		k.most = max(k.most, c.flow[in], c.flow[out])
	}
}

func arm(from, to Point) int {
	switch {
	case to.Y < from.Y:
		return up
	case to.Y > from.Y:
		return down
	case to.X > from.X:
		return right
	default:
		return left
	}
}

// Each visits every marked cell. Arms with over a third of the largest flow are thick.
func (k *Ink) Each(visit func(at Point, glyph rune, pen uint8)) {
	for i := range k.cells {
		c, index := &k.cells[i], 0
		if c.arms == [4]bool{} {
			continue
		}
		for a, drawn := range c.arms {
			index *= 3
			if drawn {
				index++
			}
			if c.flow[a] > k.most/3 {
				index++
			}
		}
		visit(Point{i % k.width, i / k.width}, k.glyphs[index], c.pen)
	}
}
