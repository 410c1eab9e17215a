package tui

import (
	"math"
	"strings"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/theme"
)

// timeAxis spans the horizon, with ticks on round clock times if there is a clock.
func (e *explorer) timeAxis() chart.Axis {
	s := e.scenario()
	if !s.HasClock {
		return chart.Axis{Max: s.Horizon, Label: func(t float64) string { return chart.Number(t) + unitSuffix(s) }}
	}
	return chart.Axis{Max: s.Horizon, Ticks: func(most int) []chart.Tick {
		stride, start := s.RoundUp(s.Horizon/float64(most)), s.Start/float64(s.Unit)
		var ticks []chart.Tick
		for k := math.Ceil(start/stride - 1e-9); k*stride-start <= s.Horizon*(1+1e-9); k++ {
			t := max(0, k*stride-start)
			ticks = append(ticks, chart.Tick{Value: t, Label: clockTick(s, t)})
		}
		return ticks
	}}
}

// clockTick names the day at midnight, where the horizon has several, and else the time.
func clockTick(s *model.Scenario, t float64) string {
	text := s.FormatTime(t)
	if day, isMidnight := strings.CutSuffix(text, " 00:00"); isMidnight {
		return day
	}
	return text[strings.LastIndex(text, " ")+1:]
}

// durationAxis labels each tick in the unit that suits it.
func (e *explorer) durationAxis(shortest, longest float64) chart.Axis {
	s := e.scenario()
	return chart.Axis{Min: shortest, Max: longest, Ticks: func(most int) []chart.Tick {
		stride := s.RoundUp((longest - shortest) / float64(most))
		var ticks []chart.Tick
		if shortest == 0 {
			ticks = append(ticks, chart.Tick{Label: "0"})
		}
		for k := max(1, math.Ceil(shortest/stride)); k*stride <= longest; k++ {
			ticks = append(ticks, chart.Tick{Value: k * stride, Label: s.FormatDuration(k * stride)})
		}
		return ticks
	}}
}

// markTime draws the playhead and the edits on a plot over timeAxis. Call it last.
func (e *explorer) markTime(p *chart.Plot) {
	p.Rule(e.play.at, '│', theme.Fg(theme.Muted))
	for _, m := range e.live.marks {
		p.Mark(m.at, m.glyph, theme.Bold(theme.Teal))
	}
	horizon := e.scenario().Horizon
	for _, c := range e.scenario().Changes {
		for _, t := range [2]float64{c.From, c.To} {
			if t < horizon {
				p.Mark(t, '◆', theme.Fg(theme.Orange))
			}
		}
	}
}

// peakServers is the most servers that a node has, or 0 where no line should be drawn.
func (e *explorer) peakServers(place engine.Place) float64 {
	if place.Node < 0 || place.Pool {
		return 0
	}
	_, most := e.scenario().Nodes[place.Node].Servers.Range(0, e.scenario().Horizon)
	if math.IsInf(most, 1) {
		return 0
	}
	return most
}

// countAxis holds a peak count, and the servers too unless they would flatten it.
func (e *explorer) countAxis(place engine.Place, peak float64) chart.Axis {
	if servers := e.peakServers(place); servers <= 4*max(1, peak) {
		peak = max(peak, servers)
	}
	return chart.Axis{Max: max(1, peak)}
}

// drawServers draws a node's servers wherever they are in range.
func (e *explorer) drawServers(p *chart.Plot, place engine.Place) {
	if place.Node < 0 || place.Pool {
		return
	}
	p.Curve(func(t float64) float64 {
		if servers := place.Servers(e.scenario(), t); servers <= p.Y.Max {
			return servers
		}
		return math.NaN()
	}, serversPen())
}
