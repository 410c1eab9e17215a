package tui

import (
	"context"
	"math"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/engine"
)

// livePath keeps the engine's path up with the playhead. The path belongs to at
// most one background command at a time, and views read only its trace.
type livePath struct {
	path   *engine.Path
	trace  engine.Trace
	cancel context.CancelFunc // set while a command holds the path
	// reached is the playhead that the trace has caught up with.
	reached float64
	behind  bool
	// switchAt is the earliest edit that the path has yet to hear of, or +Inf.
	switchAt float64
	marks    []mark
	err      error
}

// mark is a change of h or scheme, shown on the time axis.
type mark struct {
	at    float64
	glyph rune
}

func (e *explorer) newPath() {
	if e.live.cancel != nil {
		e.live.cancel()
	}
	e.live = livePath{path: engine.NewPath(e.scenario(), e.scheme, e.seed), reached: -1, switchAt: math.Inf(1)}
}

// switchPath has the path carry on from the playhead under the present scenario
// and scheme. Once the day is over, it is run again whole.
func (e *explorer) switchPath() {
	at := e.play.at
	if e.atEnd() {
		at = 0
	}
	e.live.switchAt, e.live.err = min(e.live.switchAt, at), nil
}

func (e *explorer) markSetting(glyph rune) {
	const mostMarks = 50
	marks := e.live.marks
	e.live.marks = append(marks[max(0, len(marks)+1-mostMarks):], mark{e.editTime(), glyph})
}

func (e *explorer) advancePath() {
	live := &e.live
	switching := !math.IsInf(live.switchAt, 1)
	if live.cancel != nil || live.err != nil || !switching && live.reached >= e.play.at {
		return
	}
	ctx, cancel := context.WithCancel(e.ctx)
	path, s, scheme, switchAt, target := live.path, e.scenario(), e.scheme, live.switchAt, e.play.at
	live.cancel, live.switchAt = cancel, math.Inf(1)
	e.queue(func() tea.Msg {
		defer cancel()
		if switching {
			path.Switch(s, scheme, switchAt)
		}
		trace, caughtUp, err := path.Advance(ctx, target)
		return event(func(e *explorer) {
			if e.live.path == path {
				e.receiveTrace(trace, target, caughtUp, err)
			}
		})
	})
}

func (e *explorer) receiveTrace(trace engine.Trace, target float64, caughtUp bool, err error) {
	live := &e.live
	live.cancel, live.err, live.behind = nil, err, !caughtUp && err == nil
	switch {
	case err != nil:
		e.setPlaying(false)
		e.warn(err.Error())
	case caughtUp:
		live.trace, live.reached = trace, target
	default:
		live.trace, live.reached = trace, trace.End()
	}
}

// counts returns the live figures for a place at the playhead.
func (e *explorer) counts(place engine.Place) engine.Counts {
	if moment := e.live.trace.At(e.play.at); moment != nil {
		return moment.Counts(place)
	}
	return engine.Counts{}
}
