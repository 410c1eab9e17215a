package tui

import (
	"fmt"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newMapView() view {
	return view{
		name: "Map", ask: (*explorer).askMap, draw: (*explorer).drawMap,
		sentence: (*explorer).mapSentence, order: (*explorer).mapOrder,
		keys: []string{"space", "↑↓", "+/-", "b", "a/A", "←→", "/", ":", "z/Z", "p/P", "f/F", "u/U"},
		terms: []gloss{
			{"4/5 +3", "4 of 5 servers are busy and 3 customers wait, in this run"},
			{"▲ ■ ●", "the bottleneck; overloaded; critical (from the forecast)"},
			{"»", "customers come in from outside, or leave the network"},
			{"flow", "a route's share of those served lately, in this run"},
			{"━━", "carries over a third as many as the busiest line shown"},
			{"─│─", "two routes cross without joining"},
			{"◀", "a route that runs back, closing a loop"},
			{"+12 more", "the rest of a layer, summed; ↑↓ and / bring any of them out"},
			{"/retry", "customers who gave up at a station and will try again"},
		},
	}
}

func (e *explorer) askMap() {
	e.askStates()
	askAbout(e, &e.results.network, newMapLayout)
}

// mapOrder reads the map down each layer in turn, and ends with the total.
func (e *explorer) mapOrder() []int {
	sel := &e.selection
	if !e.results.network.ready() {
		return sel.listed
	}
	listed := e.listedPlaces()
	order := append(slices.Concat(e.results.network.value.Columns...), sel.total())
	return slices.DeleteFunc(order, func(place int) bool { return !listed[place] })
}

// listedPlaces tells of each place whether it passes the filter.
func (e *explorer) listedPlaces() []bool {
	listed := make([]bool, len(e.selection.places))
	for _, place := range e.selection.listed {
		listed[place] = true
	}
	return listed
}

// mapScene is what one frame of the map is drawn from.
type mapScene struct {
	*explorer
	layout *mapLayout
	flows  engine.Flows
}

// mapScene measures flows over a twelfth of the horizon, which is long enough
// for them not to flicker.
func (e *explorer) mapScene() mapScene {
	s := e.scenario()
	flows := e.live.trace.Flows(len(s.Nodes), e.play.at-s.RoundUp(s.Horizon/12), e.play.at)
	return mapScene{e, e.results.network.value, flows}
}

func (e *explorer) drawMap(a screen.Area) {
	if !e.results.network.ready() {
		shown(a, &e.results.network, screen.Frame{Title: title("Map")})
		return
	}
	m, inside := e.mapScene(), a.Inset(1, 1)
	// On a small screen the list of routes gives up a row, if the map needs it.
	rows := inside.Height - 2
	if inside.Height < 24 {
		rows++
	}
	picture := m.picture(inside.Width, rows)
	sheet, list := inside.CutTop(max(picture.height, inside.Height-2))
	a.Panel(screen.Frame{Title: m.mapTitle(picture), Status: mapCardLegend(), Legend: mapLegend(a.Width)})
	if len(picture.bands) == 0 {
		sheet.Message(screen.Muted("There is no room for the map; enlarge the terminal."))
	}
	spare := sheet.Height - picture.height
	y, gaps := 0, len(picture.bands)+1
	for i, band := range picture.bands {
		y += spare*(i+1)/gaps - spare*i/gaps
		m.drawBand(mapSheet{sheet, (sheet.Width - picture.width) / 2, y}, picture, i)
		y += band.Height + 1
	}
	m.drawRouteList(list.Inset(1, 0))
}

func (m mapScene) mapTitle(p *mapPicture) screen.Line {
	text := ""
	if layers := len(m.layout.Columns); p.end-p.first < layers && p.end > p.first {
		text = fmt.Sprintf(" layers %s-%s of %s", whole(float64(p.first+1)), whole(float64(p.end)), whole(float64(layers)))
	}
	if filter := m.selection.filter; filter != "" {
		text += " /" + screen.Shorten(filter, 12)
	}
	return title("Map").Add(text, theme.Fg(theme.Muted))
}

func mapCardLegend() screen.Line {
	return chart.Legend(screen.Muted("key:"), chart.Key("4/5", theme.Style{}, "busy/servers"), chart.Key("+3", theme.Bold(theme.Orange), "waiting"))
}

func mapLegend(width int) screen.Line {
	legend := chart.Legend(
		chart.Key("▲", theme.Bold(theme.Orange), "bottleneck"), chart.Key("■", theme.Fg(theme.Orange), "overloaded"),
		chart.Key("●", theme.Fg(theme.Amber), "critical"), chart.Key("»", theme.Bold(theme.Teal), "in, out"),
		chart.Key("━", penStyle(plainPen), "heavy flow"), chart.Key("◀", penStyle(loopPen), "loop"),
	)
	if width < 110 {
		return legend
	}
	return chart.Legend(legend, chart.Key("─▶", penStyle(selectedPen), "selected"), chart.Key("─│─", penStyle(plainPen), "crossing"))
}
