package tui

import (
	"math"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// stationColumns are the columns of the list, as the position where each starts or ends.
type stationColumns struct {
	nameWidth                    int
	gauge, gaugeWidth            int
	queue, queueWidth            int
	busyEnd, waitingEnd, waitEnd int
	state                        int
	perCustomer                  float64 // columns of the queue's bar
}

func (e *explorer) stationColumns(width int) stationColumns {
	const stateWidth, waitWidth, waitingWidth, leastBars = 12, 9, 8, 14
	c := stationColumns{state: width - stateWidth}
	c.waitEnd = c.state - 2
	c.waitingEnd = c.waitEnd - waitWidth
	c.busyEnd = c.waitingEnd - waitingWidth
	// Widths follow the scenario as opened, so that edits do not shift the columns.
	servers := e.selection.mostServers
	busyWidth := len(whole(max(100, min(servers, 1e5)))) + len(whole(max(100, servers))) + 2
	c.nameWidth = e.nameWidth(max(width/8, min(width/4, c.busyEnd-busyWidth-leastBars-3)))
	c.gauge = c.nameWidth + 3
	bars := c.busyEnd - busyWidth - c.gauge
	c.gaugeWidth = bars * 2 / 5
	c.queue, c.queueWidth = c.gauge+c.gaugeWidth+1, bars-c.gaugeWidth-1
	c.perCustomer = min(2, float64(c.queueWidth)/e.queueScale())
	return c
}

// nameWidth fits the longest name, up to a limit.
func (e *explorer) nameWidth(most int) int { return min(most, e.selection.longestName) }

// queueScale is above most queues that the forecast expects. It moves in
// jumps, so that the bars do not tremble as the forecast sharpens.
func (e *explorer) queueScale() float64 {
	longest := 1.0
	if forecast := e.forecast(); forecast.ready() {
		for _, lead := range forecast.value.Leads {
			series := &forecast.value.Best.Series[lead.Node]
			k := forecast.value.Best.Nearest(lead.PeakAt)
			longest = max(longest, series.Waiting[k]+chart.Peak(series.SD[k:k+1])/2)
		}
	}
	return math.Exp2(math.Ceil(2*math.Log2(longest)) / 2)
}

func (e *explorer) drawStations(a screen.Area) {
	sel := &e.selection
	rows, status := e.scroll(sel.listed, a.Height-2)
	heading := append(title("Stations"), status...)
	inside := a.Panel(screen.Frame{Title: heading, Legend: chart.Legend(
		chart.Key("▆", theme.Fg(theme.Blue), "in service"), chart.Key("·", theme.Fg(theme.Muted), "idle"),
		chart.Key(string(e.queueGlyph()), theme.Fg(theme.Orange), "waiting"), screen.Muted("(this run; states are the forecast's)"),
	)})
	c := e.stationColumns(inside.Width)
	border := a.Inset(2, 0)
	for end, label := range map[int]string{c.busyEnd: "busy", c.waitingEnd: "waiting", c.waitEnd: "wait"} {
		border.WriteRight(end+1, 0, screen.Muted(" "+label+" "))
	}
	if len(rows) == 0 {
		inside.Message(screen.Muted("No name holds “" + sel.filter + "”. esc clears the filter."))
	}
	for y, index := range rows {
		e.drawStation(inside.Row(y), c, index)
	}
}

// occupancy is the live state of a place at the playhead, in whole customers.
type occupancy struct{ servers, busy, waiting float64 }

func (e *explorer) occupancy(place engine.Place) occupancy {
	if place.Node >= 0 {
		present, servers := math.RoundToEven(e.counts(place).Present), place.Servers(e.scenario(), e.play.at)
		return occupancy{servers, min(present, servers), max(0, present-servers)}
	}
	var total occupancy
	for _, node := range e.selection.places[:len(e.scenario().Nodes)] {
		o := e.occupancy(node)
		total = occupancy{total.servers + o.servers, total.busy + o.busy, total.waiting + o.waiting}
	}
	return total
}

func (e *explorer) drawStation(row screen.Area, c stationColumns, index int) {
	place := e.selection.places[index]
	o := e.occupancy(place)
	state := e.stateLabel(place)
	e.drawName(row, index, c.nameWidth)
	row.Write(c.state, 0, state)
	if place.Pool {
		drawBar(row.Sub(c.queue, 0, c.queueWidth, 1), o.busy*c.perCustomer, e.queueGlyph(), theme.Purple)
		row.WriteRight(c.waitingEnd, 0, screen.Plain(whole(o.busy)))
		row.Write(c.state, 0, screen.Muted("will retry"))
		return
	}
	e.drawGauge(row.Sub(c.gauge, 0, c.gaugeWidth, 1), index, o)
	row.Put(c.queue-1, 0, '│', theme.Fg(theme.Faint))
	drawBar(row.Sub(c.queue, 0, c.queueWidth, 1), o.waiting*c.perCustomer, e.queueGlyph(), theme.Orange)
	row.WriteRight(c.busyEnd, 0, screen.Plain(whole(o.busy)).Add("/"+whole(o.servers), theme.Fg(theme.Muted)))
	if o.waiting == 0 {
		return
	}
	row.WriteRight(c.waitingEnd, 0, screen.Plain(whole(o.waiting)))
	if place.Node >= 0 {
		wait := "closed"
		if expected := engine.ExpectedWait(&e.scenario().Nodes[place.Node], o.waiting, e.play.at); !math.IsInf(expected, 1) {
			wait = e.about(expected)
		}
		row.WriteRight(c.waitEnd, 0, screen.Plain(wait))
	}
}

// drawName starts a list's row: the selection mark, and the name in the bottleneck's colour if it is.
func (e *explorer) drawName(row screen.Area, index, width int) {
	place, style := e.selection.places[index], theme.Style{}
	if e.isBottleneck(place) {
		style = theme.Bold(theme.Orange)
	} else if place.Node < 0 {
		style = theme.Fg(theme.Muted)
	}
	if index == e.selection.index {
		highlight(row)
		style.Bold = true
	}
	row.Sub(2, 0, width, 1).Text(0, 0, screen.Shorten(place.Name, width), style)
}

// drawGauge shows the share of servers busy. Unlimited servers are measured
// against the most that the forecast expects to be in use.
func (e *explorer) drawGauge(a screen.Area, index int, o occupancy) {
	full := o.servers
	if math.IsInf(full, 1) {
		full = max(1, o.busy)
		if forecast := e.forecast(); forecast.ready() {
			series := &forecast.value.Best.Series[index]
			full = max(full, chart.Peak(series.Mean)+3*chart.Peak(series.SD))
		}
	} else if full > 0 {
		a.Repeat(0, 0, a.Width, '·', theme.Fg(theme.Muted))
	}
	if o.busy > 0 {
		// Only a full station fills its gauge.
		a.Repeat(0, 0, max(1, int(o.busy/full*float64(a.Width))), '▆', theme.Fg(theme.Blue))
	}
}

// queueGlyph differs from that of service wherever colour cannot tell them apart.
func (e *explorer) queueGlyph() rune {
	if e.theme.Tints && !e.theme.ASCII {
		return '▆'
	}
	return '▒'
}

// drawBar ends in an arrow if it is too long to show.
func drawBar(a screen.Area, length float64, glyph rune, colour theme.Colour) {
	a.Repeat(0, 0, int(min(float64(a.Width), math.Ceil(length))), glyph, theme.Fg(colour))
	if length > float64(a.Width) {
		a.Put(a.Width-1, 0, '›', theme.Bold(colour))
	}
}

func (e *explorer) isBottleneck(place engine.Place) bool {
	forecast := e.forecast()
	if !forecast.ready() || place.Pool {
		return false
	}
	lead, ok := forecast.value.LeadAt(e.play.at)
	return ok && lead.Node == place.Node
}

// state is a node's at the playhead, and Underloaded for any other place.
func (e *explorer) state(place engine.Place) engine.State {
	if states := &e.results.states; states.ready() && place.Node >= 0 && !place.Pool {
		return states.value.StateAt(place.Node, e.play.at)
	}
	return engine.Underloaded
}

func (e *explorer) stateLabel(place engine.Place) screen.Line {
	switch state := e.state(place); {
	case e.isBottleneck(place):
		return screen.Styled("▲ bottleneck", theme.Bold(theme.Orange))
	case state == engine.Overloaded:
		return screen.Styled("■ overloaded", theme.Fg(theme.Orange))
	case state == engine.Critical:
		return screen.Styled("● critical", theme.Fg(theme.Amber))
	default:
		return nil
	}
}
