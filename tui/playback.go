package tui

import (
	"math"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

const (
	frameInterval  = time.Second / 30
	secondsPerPlay = 40 // of wall time, for one horizon at normal speed
	slowest        = -3 // speeds are powers of two
	fastest        = 5
)

// playback is the playhead and its motion.
type playback struct {
	at       float64
	playing  bool
	speed    int
	lastTick time.Time
	// run numbers each spell of playing, so that a tick left over from the last is dropped.
	run int
}

func (e *explorer) atEnd() bool { return e.play.at >= e.scenario().Horizon }

func (e *explorer) setPlaying(playing bool) {
	e.play.playing, e.play.lastTick = playing, time.Time{}
	e.play.run++
	if playing {
		e.scheduleTick()
	}
}

// scheduleTick follows the clock, so that the time a frame takes does not lower the frame rate.
func (e *explorer) scheduleTick() {
	run := e.play.run
	e.queue(tea.Every(frameInterval, func(now time.Time) tea.Msg {
		return event(func(e *explorer) {
			if run == e.play.run {
				e.tick(now)
			}
		})
	}))
}

func (e *explorer) tick(now time.Time) {
	const longestTick = 250 * time.Millisecond // a suspended program does not skip its day
	elapsed := frameInterval
	if !e.play.lastTick.IsZero() {
		elapsed = min(longestTick, now.Sub(e.play.lastTick))
	}
	e.play.lastTick = now
	if !e.live.behind {
		e.moveTo(e.play.at + math.Ldexp(e.scenario().Horizon*elapsed.Seconds()/secondsPerPlay, e.play.speed))
	}
	if e.play.playing {
		e.scheduleTick()
	}
}

func (e *explorer) moveTo(t float64) {
	e.play.at = max(0, min(e.scenario().Horizon, t))
	if e.atEnd() {
		e.setPlaying(false)
	}
}

func (e *explorer) togglePlaying() {
	if e.atEnd() {
		e.restart()
	}
	e.setPlaying(!e.play.playing)
}

func (e *explorer) stepOnce() {
	e.setPlaying(false)
	e.moveTo(floorTo(e.play.at, e.doc.step) + e.doc.step)
}

// nudge moves the playhead to the next round time, forwards (+1) or back (−1).
func (e *explorer) nudge(direction int) {
	stride := e.scenario().RoundUp(e.scenario().Horizon / 50)
	t := floorTo(e.play.at, stride)
	if direction > 0 || e.play.at-t < stride/2 {
		t += float64(direction) * stride
	}
	e.moveTo(t)
}

func (e *explorer) changeSpeed(by int) { e.play.speed = max(slowest, min(fastest, e.play.speed+by)) }

// restart runs the day again from time 0, with the edits in place.
func (e *explorer) restart() {
	e.play.at = 0
	e.newPath()
}

func (e *explorer) replay() {
	if e.atEnd() {
		e.setPlaying(true)
	}
	e.restart()
}

func (e *explorer) nextSeed() {
	e.seed++
	e.replay()
	e.tellf("Seed %d: another random day.", e.seed)
}

// now is the playhead as the header shows it, which is when edits start.
func (e *explorer) now() float64 {
	if e.atEnd() {
		return e.play.at
	}
	return floorTo(e.play.at, e.grain())
}

// grain is the clock's smallest move: about a frame's worth, and whole minutes for a working day.
func (e *explorer) grain() float64 {
	s := e.scenario()
	grain := s.RoundUp(s.Horizon / 1500)
	if unit := float64(s.Unit); s.HasClock && s.Horizon*unit >= 4*float64(model.Hour) {
		return max(grain, float64(model.Minute)/unit)
	}
	return grain
}

// probeTime is the time that slow questions are asked about. While the day plays
// it moves in strides, so that each has time to be answered.
func (e *explorer) probeTime() float64 {
	if e.play.playing {
		return floorTo(e.play.at, e.scenario().RoundUp(math.Ldexp(e.scenario().Horizon/20, max(0, e.play.speed))))
	}
	return e.now()
}

// floorTo rounds t down to a multiple of step, without trailing digits such as 0.30000000000000004.
func floorTo(t, step float64) float64 {
	k := math.Floor(t/step + 1e-9)
	if perUnit := math.Round(1 / step); step < 1 && math.Abs(perUnit*step-1) < 1e-12 {
		return k / perUnit
	}
	return k * step
}

func (e *explorer) engineOptions() engine.Options {
	options := e.options.Engine
	options.Seed = e.seed
	return options
}
