package chart

import (
	"math"
	"sort"

	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// Fill is how a region is shaded: by a tint, or by a character where there are none.
type Fill struct {
	Tint, Colour theme.Colour
	Glyph        rune
}

// Key is the fill's entry in a legend.
func (f Fill) Key(t *theme.Theme, label string) screen.Line {
	if t.Tints {
		return Key("  ", theme.Style{Bg: f.Tint}, label)
	}
	return Key(string(f.Glyph), theme.Fg(f.Colour), label)
}

func (f Fill) paint(a screen.Area) {
	if a.Theme().Tints {
		a.Tint(f.Tint)
		return
	}
	for y := range a.Height {
		a.Repeat(0, y, a.Width, f.Glyph, theme.Fg(f.Colour))
	}
}

// Band shades between two curves. Draw it before any line.
func (p *Plot) Band(xs, lows, highs []float64, fill Fill) {
	rows := float64(p.field.Height)
	for column := range p.field.Width {
		from, to := p.Span(column)
		a, b := Interpolate(xs, lows, (from+to)/2), Interpolate(xs, highs, (from+to)/2)
		if !isFinite(a) || !isFinite(b) {
			continue
		}
		top := max(0, min(rows, (1-p.Y.share(max(a, b)))*rows))
		bottom := max(0, min(rows, (1-p.Y.share(min(a, b)))*rows))
		first, end := int(math.Round(top)), int(math.Round(bottom))
		if first == end && !p.field.Theme().Tints { // a thin band must not vanish
			first = p.row((a + b) / 2)
			end = first + 1
		}
		fill.paint(p.field.Sub(column, first, 1, end-first))
	}
}

// Ribbon is a Band with its edges drawn, so that it shows however thin it is.
func (p *Plot) Ribbon(xs, lows, highs []float64, fill Fill) {
	p.Band(xs, lows, highs, fill)
	if p.field.Theme().Tints {
		edge := Pen{Colour: fill.Colour, Glyph: '.'}
		p.Line(xs, lows, edge)
		p.Line(xs, highs, edge)
	}
}

// RibbonKey is a Ribbon's entry in a legend.
func (f Fill) RibbonKey(t *theme.Theme, label string) screen.Line {
	key := f.Key(t, label)
	if t.Tints {
		key[0].Text, key[0].Style.Fg = "⣉⣉", f.Colour
		if t.ASCII {
			key[0].Text = ".."
		}
	}
	return key
}

// Spell shades a range of x from top to bottom, or its top row without tints.
func (p *Plot) Spell(from, to float64, fill Fill) {
	first, rows := p.Column(from), 1
	if p.field.Theme().Tints {
		rows = p.field.Height
	}
	fill.paint(p.field.Sub(first, 0, p.Column(to)-first+1, rows))
}

// Bars draws a histogram: heights[i] stands between edges[i] and edges[i+1].
func (p *Plot) Bars(edges, heights []float64, fill Fill) {
	for column := range p.field.Width {
		from, to := p.Span(column)
		bin := sort.SearchFloat64s(edges, (from+to)/2) - 1
		if bin < 0 || bin >= len(heights) || !(heights[bin] > 0) {
			continue
		}
		level := min(1, p.Y.share(heights[bin])) * float64(p.field.Height)
		for row := 0; float64(row) < level; row++ {
			y, part := p.field.Height-1-row, level-float64(row)
			switch {
			case part >= 15.0/16 || part >= 0.5 && !p.field.Theme().Tints:
				fill.paint(p.field.Sub(column, y, 1, 1))
			case p.field.Theme().Tints && !p.field.Theme().ASCII && part >= 1.0/16:
				p.field.Put(column, y, runes.LowerBlockElementFromFloat64(part), theme.Fg(fill.Tint))
			}
		}
	}
}

// Steps outlines a histogram.
func (p *Plot) Steps(edges, heights []float64, pen Pen) {
	var xs, ys []float64
	for i, height := range heights {
		xs, ys = append(xs, edges[i], edges[i+1]), append(ys, height, height)
	}
	p.Line(xs, ys, pen)
}

// Sparkline fills a row with one bar to a column, each a share from 0 to 1.
func Sparkline(row screen.Area, style theme.Style, share func(column int) float64) {
	for column := range row.Width {
		if s := share(column); s > 0 {
			row.Put(column, 0, runes.LowerBlockElementFromFloat64(max(0.125, min(1, s))), style)
		}
	}
}

// Interpolate reads a curve at x, and is NaN outside it.
func Interpolate(xs, ys []float64, x float64) float64 {
	i := sort.SearchFloat64s(xs, x)
	switch {
	case i >= min(len(xs), len(ys)), i == 0 && xs[0] != x:
		return math.NaN()
	case xs[i] == x:
		return ys[i]
	default:
		return ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1])
	}
}
