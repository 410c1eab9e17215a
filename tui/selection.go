package tui

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/screen"
)

// selection is the place that every view is about, and the list it is chosen from.
type selection struct {
	places []engine.Place // in the engine's order
	index  int            // into places
	listed []int          // those that pass the filter, each pool after its node
	filter string
	pools  map[int]int // a node's retry pool, as an index into places

	longestName int     // in columns
	mostServers float64 // the sum of the nodes' peaks, leaving out unlimited ones
}

func newSelection(s *model.Scenario) selection {
	sel := selection{places: engine.Places(s), pools: map[int]int{}}
	for i, place := range sel.places {
		if place.Pool {
			sel.pools[place.Node] = i
		}
		sel.longestName = max(sel.longestName, screen.Width(place.Name))
	}
	for i := range s.Nodes {
		if _, most := s.Nodes[i].Servers.Range(0, s.Horizon); !math.IsInf(most, 1) {
			sel.mostServers += most
		}
	}
	sel.setFilter("")
	return sel
}

func (sel *selection) place() engine.Place { return sel.places[sel.index] }
func (sel *selection) total() int          { return len(sel.places) - 1 }

func (sel *selection) setFilter(filter string) {
	sel.filter, sel.listed = filter, nil
	wanted := strings.ToLower(filter)
	list := func(index int) {
		if strings.Contains(strings.ToLower(sel.places[index].Name), wanted) {
			sel.listed = append(sel.listed, index)
		}
	}
	for i, place := range sel.places {
		if !place.Pool && (place.Node >= 0 || len(sel.places) > 2) { // a lone station is its own total
			list(i)
			if pool, ok := sel.pools[place.Node]; ok {
				list(pool)
			}
		}
	}
	if len(sel.listed) > 0 && !slices.Contains(sel.listed, sel.index) {
		sel.index = sel.listed[0]
	}
}

// choose selects a place, dropping the filter if that hides it.
func (sel *selection) choose(index int) {
	if sel.index = index; !slices.Contains(sel.listed, index) {
		sel.setFilter("")
	}
}

// moveSelection goes up or down the list as the present view orders it. A single
// step wraps round, so that the total is one key from the top.
func (e *explorer) moveSelection(by int) {
	order := e.selection.listed
	if reorder := e.views[e.view].order; reorder != nil {
		order = reorder(e)
	}
	if len(order) == 0 {
		return
	}
	row := slices.Index(order, e.selection.index)
	switch {
	case row < 0:
		row = 0
	case by == 1 || by == -1:
		row = (row + by + len(order)) % len(order)
	default:
		row = max(0, min(len(order)-1, row+by))
	}
	e.selection.index = order[row]
}

func (e *explorer) jumpToBottleneck() {
	forecast := e.forecast()
	if !forecast.ready() {
		e.tell("The first forecast is on its way.")
		return
	}
	if lead, ok := forecast.value.LeadAt(e.play.at); ok {
		e.selection.choose(lead.Node)
		return
	}
	if lead, ok := nextLead(forecast.value, e.play.at); ok {
		e.selection.choose(lead.Node)
		e.tellf("No bottleneck now; %s is the next, from about %s.", e.selection.place().Name, e.roughly(lead.From))
		return
	}
	e.tell("No bottleneck from here on.")
}

func nextLead(f *engine.Forecast, after float64) (engine.Lead, bool) {
	for _, lead := range f.Leads {
		if lead.From > after {
			return lead, true
		}
	}
	return engine.Lead{}, false
}

func (e *explorer) askFilter() {
	p := newPrompt("Filter by name", "↑↓ choose  enter keep  esc clear", e.selection.filter)
	p.changed = e.selection.setFilter
	p.cancelled = func() { e.selection.setFilter("") }
	p.moved = e.moveSelection
	e.dialog = p
}

// window returns the first row to show so that the selected one is in the middle.
func window(rows, visible, selected int) int {
	return max(0, min(rows-visible, selected-visible/2))
}

// scroll returns the part of a list of places that shows, and words for its
// title if that is not all of them.
func (e *explorer) scroll(order []int, visible int) (rows []int, status screen.Line) {
	first := window(len(order), max(0, visible), slices.Index(order, e.selection.index))
	rows = order[first:min(len(order), first+max(0, visible))]
	if len(rows) < len(order) {
		status = screen.Muted(fmt.Sprintf(" %d-%d of %s", first+1, first+len(rows), whole(float64(len(order)))))
	}
	if filter := e.selection.filter; filter != "" {
		status = append(status, screen.Muted(" /"+screen.Shorten(filter, 12))...)
	}
	return rows, status
}
