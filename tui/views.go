package tui

import (
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

type viewID int

const (
	liveView viewID = iota
	mapView
	boundsView
	curvesView
	bottlenecksView
	waitsView
	steadyView
	compareView
	viewCount
)

// view is one tab. Its functions read the explorer, and only ask starts any work.
type view struct {
	name     string
	ask      func(*explorer)
	draw     func(*explorer, screen.Area)
	sentence func(*explorer) screen.Line
	// order, if set, lists the places from top to bottom where that is not the usual order.
	order func(*explorer) []int

	keys  []string // labels from the key map, the most useful first
	terms []gloss

	// v counts variant up without end; each view takes it modulo what it has to offer.
	variant     int
	variantName string
	hasVariants func(*explorer) bool // if set, says whether there is a choice just now
}

// gloss explains a word that a view shows.
type gloss struct{ word, meaning string }

func allViews() []view {
	return []view{
		liveView: newLiveView(), mapView: newMapView(), boundsView: newBoundsView(), curvesView: newCurvesView(),
		bottlenecksView: newBottlenecksView(), waitsView: newWaitsView(), steadyView: newSteadyView(), compareView: newCompareView(),
	}
}

func (e *explorer) turnView(by int) { e.view = (e.view + viewID(by) + viewCount) % viewCount }

func (e *explorer) offersVariants() bool {
	v := &e.views[e.view]
	return v.variantName != "" && (v.hasVariants == nil || v.hasVariants(e))
}

func (e *explorer) nextVariant() {
	if e.offersVariants() {
		e.views[e.view].variant++
		return
	}
	e.tell("There is nothing else for v to show here.")
}

// variant is which of n overlays or panels the present view shows.
func (e *explorer) variant(n int) int { return e.views[e.view].variant % n }

func title(text string) screen.Line { return screen.Styled(text, theme.Bold(theme.Plain)) }

// titled is a panel's title: its subject in bold, then what is shown of it.
func titled(subject, shown string) screen.Line {
	return title(screen.Shorten(subject, 28)).Add(": "+shown, theme.Style{})
}

// highlight marks the selected row of a list.
func highlight(row screen.Area) {
	row.Tint(theme.GreyTint)
	row.Put(0, 0, '›', theme.Bold(theme.Blue))
}

// shown draws a job's panel. It returns false, having said why, if there is nothing to draw yet.
func shown[T any](a screen.Area, j *job[T], frame screen.Frame) (screen.Area, bool) {
	if !j.ready() {
		message := "Working on it…"
		if j.err != nil {
			message = reason(j.err)
		}
		explain(a, frame.Title, message)
		return a, false
	}
	if j.stale() {
		frame.Status = staleStatus()
	}
	return a.Panel(frame), true
}

// explain fills a panel with the reason why it has no chart.
func explain(a screen.Area, heading screen.Line, message string) {
	a.Panel(screen.Frame{Title: heading}).Message(screen.Muted(message))
}

func staleStatus() screen.Line { return screen.Styled("stale…", theme.Fg(theme.Amber)) }
