package tui

import (
	"context"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

// results are the engine's answers, each kept up to date while some view asks for it.
type results struct {
	euler, exact job[*engine.Forecast]
	states       job[*engine.BottleneckMap]
	dayRange     job[curvePair]
	moments      job[momentResults]
	limit        job[*engine.Result]
	covariance   job[[]float64]
	theory       job[[][]float64]
	proof        job[engine.Proof]
	study        job[*engine.ErrorStudy]
	network      job[*mapLayout]
	eulerWaits   job[*engine.Sojourns]
	exactWaits   job[*engine.Sojourns]
	steady       job[*engine.SteadyState]
	draws        job[*engine.Draws]
	coalescence  job[*engine.Coalescence]
	warmUp       job[*engine.WarmUp]
	comparison   job[*engine.Comparison]
	staffing     job[*engine.Staffing]
}

func (r *results) tasks() []*task {
	return []*task{
		&r.euler.task, &r.exact.task, &r.states.task, &r.dayRange.task, &r.moments.task, &r.limit.task,
		&r.covariance.task, &r.theory.task, &r.proof.task, &r.study.task, &r.network.task,
		&r.eulerWaits.task, &r.exactWaits.task, &r.steady.task, &r.draws.task, &r.coalescence.task,
		&r.warmUp.task, &r.comparison.task, &r.staffing.task,
	}
}

func (r *results) stopAll() {
	for _, t := range r.tasks() {
		t.stop()
	}
}

// askForResults runs what the screen needs, and stops what it no longer does.
func (e *explorer) askForResults() {
	tasks := e.results.tasks()
	for _, t := range tasks {
		t.wanted = false
	}
	e.askEuler()
	if e.scheme == engine.Exact {
		e.askExact()
	}
	e.views[e.view].ask(e)
	if d, ok := e.dialog.(*staffingDialog); ok {
		d.ask(e)
	}
	for _, t := range tasks {
		if !t.wanted {
			t.stop()
		}
	}
}

// resultsSettled reports whether every result that is wanted is final.
func (e *explorer) resultsSettled() bool {
	return !slices.ContainsFunc(e.results.tasks(), (*task).running)
}

func (e *explorer) askEuler() {
	if e.hasBand() {
		e.askForecast(&e.results.euler, false)
	}
}

func (e *explorer) askExact() { e.askForecast(&e.results.exact, true) }

func (e *explorer) askForecast(j *job[*engine.Forecast], exact bool) {
	s, options := e.scenario(), engine.ForecastOptions{Options: e.engineOptions(), Exact: exact}
	j.ask(e, question{scenario: s, seed: e.seed}, func(ctx context.Context, publish func(*engine.Forecast)) (*engine.Forecast, error) {
		options.Partial = publish
		return engine.Predict(ctx, s, options)
	})
}

// forecast is that of the chosen scheme.
func (e *explorer) forecast() *job[*engine.Forecast] {
	if e.scheme == engine.Exact {
		return e.truth()
	}
	return &e.results.euler
}

// truth is the exact forecast, or the Euler average where exact runs are too slow to be had in number.
func (e *explorer) truth() *job[*engine.Forecast] {
	const enough = 32
	exact, euler := &e.results.exact, &e.results.euler
	if !euler.ready() {
		return exact
	}
	if !exact.ready() || exact.stale() && !euler.stale() ||
		exact.value.Best.Replications < min(enough, euler.value.Best.Replications) {
		return euler
	}
	return exact
}

// askAbout runs a computation that depends on nothing but the scenario.
func askAbout[T any](e *explorer, j *job[T], work func(context.Context, *model.Scenario) (T, error)) {
	s := e.scenario()
	j.ask(e, question{scenario: s}, func(ctx context.Context, _ func(T)) (T, error) { return work(ctx, s) })
}

func (e *explorer) askStates() { askAbout(e, &e.results.states, engine.Bottlenecks) }

type momentResults struct{ classical, adjusted *engine.Result }

func (e *explorer) askMoments() {
	askAbout(e, &e.results.moments, func(ctx context.Context, s *model.Scenario) (m momentResults, err error) {
		times := engine.ForecastTimes(s)
		if m.classical, err = engine.Run(ctx, s, engine.RunOptions{Method: engine.Diffusion, Times: times}); err != nil {
			return m, err
		}
		m.adjusted, err = engine.Run(ctx, s, engine.RunOptions{Method: engine.Adjusted, Times: times})
		return m, err
	})
}
