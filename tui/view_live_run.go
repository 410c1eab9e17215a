package tui

import (
	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// drawRun draws the selected place's live path over the chosen overlay.
func (e *explorer) drawRun(a screen.Area) {
	place, overlay := e.selection.place(), e.overlay()
	times, present := e.runSoFar(place)
	inside := a.Panel(screen.Frame{
		Title:  titled(place.Name, "customers present"),
		Status: e.runStatus(place),
		Legend: chart.Legend(truthPen().Key(e.theme, "this run"), e.overlayLegend(overlay), e.serversKey(place),
			chart.Key("▃▅", theme.Fg(theme.Teal), "arrivals")),
	})
	plotArea, arrivals := inside.CutBottom(1)
	p := chart.New(plotArea, e.timeAxis(), e.countAxis(place, max(chart.Peak(present), e.expectedPeak(overlay))))
	objection := e.drawOverlay(p, overlay)
	e.drawServers(p, place)
	p.Line(times, present, truthPen())
	e.markTime(p)
	if objection != nil {
		p.Field().Paragraph(screen.Muted(reason(objection) + " v shows another overlay."))
	}
	label, strip := arrivals.CutLeft(arrivals.Width - p.Field().Width)
	label.WriteRight(label.Width-2, 0, screen.Muted("in"))
	rates := make([]float64, strip.Width)
	for column := range rates {
		from, to := p.Span(column)
		rates[column] = e.arrivalRate(from, to)
	}
	peak := chart.Peak(rates)
	chart.Sparkline(strip, theme.Fg(theme.Teal), func(column int) float64 { return rates[column] / peak })
}

func (e *explorer) serversKey(place engine.Place) screen.Line {
	if e.peakServers(place) == 0 {
		return nil
	}
	return serversPen().Key(e.theme, "servers")
}

func (e *explorer) runSoFar(place engine.Place) (times, present []float64) {
	past := e.live.trace.Until(e.play.at)
	times, present = make([]float64, len(past)), make([]float64, len(past))
	for k, moment := range past {
		times[k], present[k] = moment.Time, moment.Counts(place).Present
	}
	return times, present
}

// expectedPeak is high enough for most runs, so that the axis seldom moves.
func (e *explorer) expectedPeak(overlay overlay) float64 {
	forecast, sds := e.forecast(), 2.0
	if !forecast.ready() {
		return 0
	}
	if overlay == bandOverlay {
		sds = 1
	}
	series := &forecast.value.Result(engine.Backward).Series[e.selection.index]
	_, high := spread(series.Mean, series.SD, sds)
	return chart.Peak(high, series.Mean)
}

// arrivalRate is the selected place's mean rate of arrivals over a stretch: its
// own profile if nothing else feeds it, and otherwise the forecast's.
func (e *explorer) arrivalRate(from, to float64) float64 {
	s, place := e.scenario(), e.selection.place()
	if place.Node >= 0 && !place.Pool && s.Nodes[place.Node].Arrivals.Kind != model.NoArrivals {
		return s.Nodes[place.Node].Arrivals.Rate.Integral(from, to) / (to - from)
	}
	forecast := e.forecast()
	if !forecast.ready() {
		return 0
	}
	r := forecast.value.Best
	arrived := r.Series[e.selection.index].Arrived
	to = min(to, s.Horizon)
	return (chart.Interpolate(r.Times, arrived, to) - chart.Interpolate(r.Times, arrived, from)) / (to - from)
}

func (e *explorer) runStatus(place engine.Place) screen.Line {
	s := e.scenario()
	from := min(floorTo(e.play.at, s.Horizon/200), s.Horizon*199/200)
	rate := e.aboutRate(e.arrivalRate(from, from+s.Horizon/200))
	status := screen.Muted("arrivals ").Add(rate+"      "[min(6, len(rate)):], theme.Style{})
	if place.Node >= 0 && !place.Pool {
		mean := s.FormatDuration(1 / s.Nodes[place.Node].Service.Rate.At(e.play.at))
		status = status.Add("  service ", theme.Fg(theme.Muted)).Add(mean, theme.Style{})
	}
	return status
}

func (e *explorer) overlayLegend(overlay overlay) screen.Line {
	switch overlay {
	case bandOverlay:
		return bandFill().RibbonKey(e.theme, "mean, forward to backward")
	case momentsOverlay:
		label := "adjusted ±2 sd"
		if moments := &e.results.moments; moments.ready() && moments.value.adjusted.PerNodeClosure {
			label += " (per-node closure)"
		}
		return chart.Legend(methodPen(engine.Fluid).Key(e.theme, "fluid"), bandFill().Key(e.theme, label))
	default:
		return chart.Legend(bandFill().Key(e.theme, "5-95% of days"), meanPen().Key(e.theme, "mean"))
	}
}

func meanPen() chart.Pen { return chart.Pen{Colour: theme.Blue, Dash: chart.Dashed, Glyph: 'o'} }

// drawOverlay returns why the overlay cannot be drawn, if it cannot.
func (e *explorer) drawOverlay(p *chart.Plot, overlay overlay) error {
	index, r := e.selection.index, &e.results
	switch {
	case overlay == bandOverlay && r.euler.ready():
		f := r.euler.value
		p.Ribbon(f.Best.Times, f.Forward.Series[index].Mean, f.Backward.Series[index].Mean, bandFill())
	case overlay == momentsOverlay && r.moments.ready():
		drawMoments(p, r.moments.value, index)
	case overlay == momentsOverlay:
		return r.moments.err
	case overlay == rangeOverlay && r.dayRange.ready() && r.dayRange.answered.place == index:
		days := r.dayRange.value
		p.Band(days.times, days.low, days.high, bandFill())
		p.Line(days.times, r.dayRange.answered.forecast.Result(e.scheme).Series[index].Mean, meanPen())
	}
	return nil
}

// drawMoments draws the adjusted mean with two sd either side, and the fluid mean.
func drawMoments(p *chart.Plot, m momentResults, index int) {
	adjusted, times := &m.adjusted.Series[index], m.adjusted.Times
	low, high := spread(adjusted.Mean, adjusted.SD, 2)
	p.Band(times, low, high, bandFill())
	p.Line(times, m.classical.Series[index].Mean, methodPen(engine.Fluid))
	p.Line(times, adjusted.Mean, methodPen(engine.Adjusted))
}
