package tui

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/presets"
	"github.com/qscope/qscope/tui/internal/chart"
)

// figure reads one of the engine's results for a place. It is false if the result is not there.
type figure func(e *explorer, place int) (reading, bool)

// read takes the readings that a step refers to.
func (e *explorer) read(step *presets.LessonStep) readings {
	figures, taken := lessonFigures(), readings{}
	for _, reference := range stepReferences(step) {
		reference = strings.TrimPrefix(reference, oldPrefix)
		name, placeName, _ := strings.Cut(reference, "@")
		place, err := e.selection.index, error(nil)
		if placeName != "" {
			place, err = findPlace(e.scenario(), placeName)
		}
		if err != nil {
			continue
		}
		if r, ok := figures[name](e, place); ok && !math.IsNaN(r.value) {
			taken[reference] = r
		}
	}
	return taken
}

// from makes a figure of a job's value, which counts only if it is up to date.
func from[T any](pick func(*results) *job[T], get func(e *explorer, value T, place int) reading) figure {
	return func(e *explorer, place int) (reading, bool) {
		j := pick(&e.results)
		if !j.ready() || j.answered.scenario != e.scenario() {
			return reading{}, false
		}
		return get(e, j.value, place), true
	}
}

func number(x float64) reading { return reading{x, model.FormatNumber(x)} }
func share(x float64) reading  { return reading{x, percent(x)} }

func (e *explorer) duration(d float64) reading { return reading{d, e.about(d)} }
func (e *explorer) instant(t float64) reading  { return reading{t, e.roughly(t)} }

// lessonFigures lists what lessons may refer to. docs/lessons.md follows it.
func lessonFigures() map[string]figure {
	figures := map[string]figure{
		"h": func(e *explorer, _ int) (reading, bool) {
			return reading{e.doc.step, e.scenario().FormatDuration(e.doc.step)}, true
		},
	}
	addMeanFigures(figures)
	addBottleneckFigures(figures)
	addCurveFigures(figures)
	addSteadyFigures(figures)
	addCompareFigures(figures)
	return figures
}

func eulerJob(r *results) *job[*engine.Forecast] { return &r.euler }

func addMeanFigures(figures map[string]figure) {
	mean := func(e *explorer, r *engine.Result, place int) float64 {
		return r.Series[place].Mean[r.Nearest(e.play.at)]
	}
	for _, scheme := range []engine.Method{engine.Backward, engine.Forward, engine.Average} {
		figures[string(scheme)] = from(eulerJob, func(e *explorer, f *engine.Forecast, place int) reading {
			return number(mean(e, f.Result(scheme), place))
		})
		figures[string(scheme)+"_error"] = func(e *explorer, place int) (reading, bool) {
			own, ok := figures[string(scheme)](e, place)
			exact, known := figures["exact"](e, place)
			distance := math.Abs(own.value - exact.value)
			return reading{distance, twoFigures(distance)}, ok && known
		}
	}
	figures["gap"] = from(eulerJob, func(e *explorer, f *engine.Forecast, place int) reading {
		return number(mean(e, f.Backward, place) - mean(e, f.Forward, place))
	})
	figures["exact"] = from(func(r *results) *job[*engine.Forecast] { return &r.exact }, func(e *explorer, f *engine.Forecast, place int) reading {
		return number(mean(e, f.Best, place))
	})
	figures["steady_gap"] = from(func(r *results) *job[[][]float64] { return &r.theory }, func(e *explorer, gaps [][]float64, place int) reading {
		return number(chart.Interpolate(engine.ForecastTimes(e.scenario()), gaps[place], e.play.at))
	})
	for i, name := range []string{"backward_slope", "forward_slope", "average_slope"} {
		figures[name] = from(func(r *results) *job[*engine.ErrorStudy] { return &r.study }, func(_ *explorer, study *engine.ErrorStudy, _ int) reading {
			return reading{study.Curves[i].Slope, twoFigures(study.Curves[i].Slope)}
		})
	}
}

func addBottleneckFigures(figures map[string]figure) {
	figures["bottleneck"] = from(eulerJob, func(e *explorer, f *engine.Forecast, _ int) reading {
		if lead, ok := f.LeadAt(e.play.at); ok {
			return reading{float64(lead.Node), e.scenario().Nodes[lead.Node].Name}
		}
		return reading{-1, "none"}
	})
	figures["queue_peak"] = from(eulerJob, func(_ *explorer, f *engine.Forecast, place int) reading {
		peak := floats.Max(f.Best.Series[place].Waiting)
		return reading{peak, twoFigures(peak)}
	})
	figures["queue_peak_time"] = from(eulerJob, func(e *explorer, f *engine.Forecast, place int) reading {
		return e.instant(f.Best.Times[floats.MaxIdx(f.Best.Series[place].Waiting)])
	})
	overload := func(end func(first, last engine.Spell) float64) figure {
		return from(func(r *results) *job[*engine.BottleneckMap] { return &r.states }, func(e *explorer, m *engine.BottleneckMap, place int) reading {
			var spells []engine.Spell
			for _, spell := range m.Spells[max(0, e.selection.places[place].Node)] {
				if spell.State == engine.Overloaded {
					spells = append(spells, spell)
				}
			}
			if len(spells) == 0 {
				return reading{-1, "never"}
			}
			return e.instant(end(spells[0], spells[len(spells)-1]))
		})
	}
	figures["overloaded_from"] = overload(func(first, _ engine.Spell) float64 { return first.From })
	figures["overloaded_to"] = overload(func(_, last engine.Spell) float64 { return last.To })
}

func addCurveFigures(figures map[string]figure) {
	moments := func(r *results) *job[momentResults] { return &r.moments }
	typical := func(d engine.Discrepancy) reading { return reading{d.Typical, d.String()} }
	figures["fluid_error"] = from(moments, func(e *explorer, _ momentResults, place int) reading { return typical(e.assess(place).Classical.Mean) })
	figures["adjusted_error"] = from(moments, func(e *explorer, _ momentResults, place int) reading { return typical(e.assess(place).Adjusted.Mean) })
	figures["limit_error"] = from(func(r *results) *job[*engine.Result] { return &r.limit }, func(e *explorer, limit *engine.Result, place int) reading {
		return typical(engine.MeasureAccuracy(limit, e.simulated(), place).Mean)
	})
	peakVariance := func(r *engine.Result, place int) reading {
		if r == nil {
			return number(math.NaN())
		}
		peak := chart.Peak(squares(r.Series[place].SD))
		return reading{peak, twoFigures(peak)}
	}
	figures["classical_variance"] = from(moments, func(_ *explorer, m momentResults, place int) reading { return peakVariance(m.classical, place) })
	figures["adjusted_variance"] = from(moments, func(_ *explorer, m momentResults, place int) reading { return peakVariance(m.adjusted, place) })
	figures["simulated_variance"] = from(moments, func(e *explorer, _ momentResults, place int) reading { return peakVariance(e.simulated(), place) })
}

func addSteadyFigures(figures map[string]figure) {
	draws := func(r *results) *job[*engine.Draws] { return &r.draws }
	figures["draws"] = from(draws, func(_ *explorer, d *engine.Draws, _ int) reading { return number(float64(len(d.InSystem))) })
	figures["load"] = from(draws, func(_ *explorer, d *engine.Draws, _ int) reading { return share(d.Queue.Load) })
	figures["drawn_mean"] = from(draws, func(_ *explorer, d *engine.Draws, _ int) reading { return number(d.Measures[0].Mean.Value) })
	figures["formula_mean"] = from(draws, func(_ *explorer, d *engine.Draws, _ int) reading { return number(d.Measures[0].Formula) })
	figures["p_value"] = from(draws, func(_ *explorer, d *engine.Draws, _ int) reading { return reading{d.PValue, twoFigures(d.PValue)} })
	figures["depth"] = from(draws, func(_ *explorer, d *engine.Draws, _ int) reading {
		depth := d.Measures[len(d.Measures)-1].Mean.Value
		return reading{depth, whole(depth)}
	})
	figures["warm_up"] = from(func(r *results) *job[*engine.WarmUp] { return &r.warmUp }, func(e *explorer, w *engine.WarmUp, _ int) reading {
		return e.duration(w.Settled)
	})
}

// addCompareFigures gives each measure for the what-if, for the baseline, and as their difference.
func addCompareFigures(figures map[string]figure) {
	comparison := func(r *results) *job[*engine.Comparison] { return &r.comparison }
	for _, m := range append(engine.Measures(), engine.Cost) {
		for suffix, pick := range map[string]func(engine.ComparedRow) float64{
			"":          func(r engine.ComparedRow) float64 { return r.WhatIf },
			"_baseline": func(r engine.ComparedRow) float64 { return r.Baseline },
			"_change":   func(r engine.ComparedRow) float64 { return r.Difference },
		} {
			figures[string(m)+suffix] = from(comparison, func(e *explorer, _ *engine.Comparison, place int) reading {
				value := pick(e.comparedPlace(place).Row(m))
				if suffix == "_change" {
					return reading{value, m.FormatDifference(e.doc.baseline, value)}
				}
				return reading{value, m.Format(e.doc.baseline, value)}
			})
		}
	}
	figures["verdict"] = from(comparison, func(_ *explorer, c *engine.Comparison, _ int) reading { return reading{0, c.Verdict} })
}
