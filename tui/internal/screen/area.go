package screen

import (
	"github.com/charmbracelet/lipgloss"

	"github.com/qscope/qscope/tui/internal/theme"
)

// Area is a rectangle of a screen with its own coordinates. Whatever is drawn
// outside it is dropped.
type Area struct {
	Width, Height int
	screen        *Screen
	left, top     int
}

// Theme is the theme that the area is drawn in.
func (a Area) Theme() *theme.Theme { return a.screen.theme }

// Sub returns the part of a rectangle that lies within a.
func (a Area) Sub(x, y, width, height int) Area {
	right, bottom := min(a.Width, x+width), min(a.Height, y+height)
	x, y = max(0, x), max(0, y)
	return Area{max(0, right-x), max(0, bottom-y), a.screen, a.left + x, a.top + y}
}

// Row returns one row.
func (a Area) Row(y int) Area { return a.Sub(0, y, a.Width, 1) }

// CutTop splits off the first rows.
func (a Area) CutTop(rows int) (top, rest Area) {
	return a.Sub(0, 0, a.Width, rows), a.Sub(0, rows, a.Width, a.Height-rows)
}

// CutBottom splits off the last rows.
func (a Area) CutBottom(rows int) (rest, bottom Area) { return a.CutTop(a.Height - rows) }

// CutLeft splits off the first columns.
func (a Area) CutLeft(columns int) (left, rest Area) {
	return a.Sub(0, 0, columns, a.Height), a.Sub(columns, 0, a.Width-columns, a.Height)
}

// Inset leaves a margin of x columns and y rows on each side.
func (a Area) Inset(x, y int) Area { return a.Sub(x, y, a.Width-2*x, a.Height-2*y) }

// Centred returns a rectangle in the middle of a, no larger than a.
func (a Area) Centred(width, height int) Area {
	return a.Sub((a.Width-width)/2, (a.Height-height)/2, width, height)
}

func (a Area) holds(x, y int) bool { return x >= 0 && y >= 0 && x < a.Width && y < a.Height }

// At returns a cell, or a blank one outside the area.
func (a Area) At(x, y int) Cell {
	if !a.holds(x, y) {
		return Cell{Rune: ' '}
	}
	return a.screen.cells[(a.top+y)*a.screen.width+a.left+x]
}

// Put draws a one-column symbol. A style without a background keeps the cell's.
func (a Area) Put(x, y int, r rune, style theme.Style) {
	if !a.holds(x, y) {
		return
	}
	if style.Bg == theme.Plain {
		style.Bg = a.At(x, y).Bg
	}
	a.screen.put(a.left+x, a.top+y, Cell{r, style})
}

// Repeat draws a symbol n times to the right.
func (a Area) Repeat(x, y, n int, r rune, style theme.Style) {
	for i := range min(n, a.Width-x) {
		a.Put(x+i, y, r, style)
	}
}

// Tint colours the area's background, where the terminal can.
func (a Area) Tint(colour theme.Colour) {
	if !a.Theme().Tints {
		return
	}
	for y := range a.Height {
		for x := range a.Width {
			a.screen.cells[(a.top+y)*a.screen.width+a.left+x].Bg = colour
		}
	}
}

// Clear blanks the area.
func (a Area) Clear() {
	for y := range a.Height {
		for x := range a.Width {
			a.screen.put(a.left+x, a.top+y, Cell{Rune: ' '})
		}
	}
}

// Frame is the text on a panel's border.
type Frame struct {
	Title  Line // top left
	Status Line // top right, if there is room
	Legend Line // bottom left
	Colour theme.Colour
}

// Panel draws a border and returns the padded area inside it.
func (a Area) Panel(f Frame) Area {
	border, style := lipgloss.RoundedBorder(), theme.Fg(theme.Faint)
	if f.Colour != theme.Plain {
		style = theme.Fg(f.Colour)
	}
	glyph := func(text string) rune { return []rune(text)[0] }
	right, bottom := a.Width-1, a.Height-1
	a.Repeat(0, 0, a.Width, glyph(border.Top), style)
	a.Repeat(0, bottom, a.Width, glyph(border.Bottom), style)
	side := glyph(border.Left)
	for y := 1; y < bottom; y++ {
		a.Put(0, y, side, style)
		a.Put(right, y, side, style)
	}
	a.Put(0, 0, glyph(border.TopLeft), style)
	a.Put(right, 0, glyph(border.TopRight), style)
	a.Put(0, bottom, glyph(border.BottomLeft), style)
	a.Put(right, bottom, glyph(border.BottomRight), style)

	edges := a.Inset(1, 0)
	used := edges.Write(0, 0, f.Title.Padded())
	if status := f.Status.Padded(); used+a.Measure(status) < edges.Width {
		edges.WriteRight(edges.Width, 0, status)
	}
	edges.Write(0, bottom, f.Legend.Padded())
	return a.Inset(2, 1)
}
