package tui

import (
	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/theme"
)

// methodPen gives a method the same look in every view.
func methodPen(method engine.Method) chart.Pen {
	switch method {
	case engine.Backward:
		return chart.Pen{Colour: theme.Blue, Dash: chart.Dashed, Glyph: 'b'}
	case engine.Forward:
		return chart.Pen{Colour: theme.Teal, Dash: chart.Sparse, Glyph: 'f'}
	case engine.Average:
		return chart.Pen{Colour: theme.Purple, Dash: chart.Dotted, Glyph: 'a'}
	case engine.Fluid, engine.Diffusion, engine.Limit:
		return chart.Pen{Colour: theme.Purple, Dash: chart.Dashed, Glyph: 'x'}
	case engine.Adjusted:
		return chart.Pen{Colour: theme.Blue, Dash: chart.Dotted, Glyph: 'o'}
	default:
		return truthPen()
	}
}

// truthPen draws what is simulated: the live run, or the mean of many.
func truthPen() chart.Pen { return chart.Pen{Colour: theme.Orange, Glyph: '*'} }

func serversPen() chart.Pen {
	return chart.Pen{Colour: theme.Muted, Dash: chart.Sparse, Glyph: '-', Behind: true}
}

func bandFill() chart.Fill { return chart.Fill{Tint: theme.BlueTint, Colour: theme.Blue, Glyph: '░'} }

func barFill() chart.Fill { return chart.Fill{Tint: theme.BarTint, Colour: theme.Blue, Glyph: '░'} }

// noisePen draws Monte Carlo error, which must not be taken for the band.
func noisePen() chart.Pen {
	return chart.Pen{Colour: theme.Amber, Glyph: 'I'}
}

// spread returns centre ± times × width.
func spread(centre, width []float64, times float64) (low, high []float64) {
	low, high = make([]float64, len(width)), make([]float64, len(width))
	for k := range width {
		low[k], high[k] = centre[k]-times*width[k], centre[k]+times*width[k]
	}
	return low, high
}

// interleaved lets a line that this one lies on show through in places.
func interleaved(pen chart.Pen) chart.Pen {
	pen.Yields = true
	return pen
}
