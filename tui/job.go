package tui

import (
	"context"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

// question is everything that a job's answer may depend on. A job fills in only
// what matters to it, and runs again when that changes.
type question struct {
	scenario, baseline *model.Scenario
	forecast           *engine.Forecast
	seed               uint64
	method             engine.Method
	place              int
	at, limit          float64
}

// task is the part of a job that does not depend on the type of its answer.
type task struct {
	asked  question
	cancel context.CancelFunc // set while it runs
	ticket *int               // identifies the run, so that an older one's answers are dropped
	wanted bool
}

func (t *task) running() bool { return t.cancel != nil }

// stop abandons an unfinished run, which starts afresh if it is wanted again.
func (t *task) stop() {
	if t.running() {
		t.cancel()
		*t = task{}
	}
}

// job computes something in the background. Its last answer stays until the
// first answer to a newer question arrives.
type job[T any] struct {
	task
	value    T
	answered question // the zero question until there is a value
	err      error
}

func (j *job[T]) ready() bool { return j.answered != question{} }

// stale reports whether the value answers an older question.
func (j *job[T]) stale() bool { return j.ready() && j.answered != j.asked }

// ask makes sure that the job answers q. work runs on another goroutine, so it
// must not read the explorer; it may publish partial answers before its last.
func (j *job[T]) ask(e *explorer, q question, work func(ctx context.Context, publish func(T)) (T, error)) {
	if j.wanted = true; j.asked == q {
		return
	}
	j.stop()
	ctx, cancel := context.WithCancel(e.ctx)
	ticket, send := new(int), e.send
	j.task, j.err = task{asked: q, cancel: cancel, ticket: ticket, wanted: true}, nil
	deliver := func(value T, err error, last bool) event {
		return func(*explorer) {
			if j.ticket != ticket {
				return
			}
			j.value, j.answered, j.err = value, q, err
			if err != nil {
				j.answered = question{}
			}
			if last {
				j.cancel = nil
			}
		}
	}
	e.queue(func() tea.Msg {
		defer cancel()
		value, err := work(ctx, func(partial T) { send(deliver(partial, nil, false)) })
		if ctx.Err() != nil {
			return nil
		}
		return deliver(value, err, true)
	})
}
