package engine

import (
	"context"
	"math"
	"slices"

	"github.com/qscope/qscope/engine/internal/tally"
	"github.com/qscope/qscope/model"
)

// ForecastOptions say which forecast to make.
type ForecastOptions struct {
	Options
	// Exact asks for exact simulation in place of the two Euler schemes.
	Exact bool
	// Partial, if set, is given ever sharper forecasts before the final one.
	Partial func(*Forecast)
}

// Forecast describes many replications of the whole horizon, in more detail than a Result.
type Forecast struct {
	// Best is the Exact or the Average result. Backward and Forward come with Average.
	Best, Backward, Forward *Result
	// GapError is the standard error of Backward's mean less Forward's, by place and time.
	GapError [][]float64
	// Chance is the chance that a node has the longest expected wait, by node and time.
	Chance [][]float64
	// Leads name the bottleneck, in order of time. There is none while nobody waits to speak of.
	Leads []Lead

	samples [][]*tally.Samples // by scheme, then by round
}

// ForecastTimes returns the times at which forecasts of the scenario are made:
// some hundreds of step boundaries, or fewer for a large network.
func ForecastTimes(s *model.Scenario) []float64 {
	h := Step(s)
	wanted := max(6, min(240, 100_000/float64(len(Places(s)))))
	return multiplesToHorizon(s, h*max(1, math.Round(s.Horizon/h/wanted)))
}

// Predict makes a forecast. The first partial one takes a few milliseconds of
// work where a single replication allows, and later ones have ever more replications.
func Predict(ctx context.Context, s *model.Scenario, options ForecastOptions) (*Forecast, error) {
	const firstSeconds, lastSeconds, mostKept, keptFigures = 0.02, 6, 1024, 4 << 20
	method, most := Average, 4096
	if options.Exact {
		method, most = Exact, 32768 // its noise has to fit inside the band, with no pairing to help
	}
	if options.Replications <= 0 {
		options.Replications = affordableReplications(s, method, lastSeconds, most)
	}
	sim, err := newSimulation(s, method, options.Options)
	if err != nil {
		return nil, err
	}
	times := ForecastTimes(s)
	keep := max(2, min(mostKept, keptFigures/(len(times)*len(Places(s)))))
	e := newEnsemble(sim, times, options.Options, keep)
	size, largestRound := affordableReplications(s, method, firstSeconds, 128), affordableReplications(s, method, 1, most/4)
	for ; ; size += min(size, largestRound) {
		if err := e.growTo(ctx, min(size, options.Replications)); err != nil {
			return nil, err
		}
		if size >= options.Replications {
			return e.forecast(), nil
		}
		if options.Partial != nil {
			options.Partial(e.forecast())
		}
	}
}

func (e *ensemble) forecast() *Forecast {
	f := &Forecast{Best: e.result(e.method)}
	for _, rounds := range e.samples {
		f.samples = append(f.samples, slices.Clone(rounds))
	}
	byTime := func(rows int, figure func(k, row int) float64) [][]float64 {
		table := make([][]float64, rows)
		for row := range table {
			table[row] = make([]float64, len(e.layout.Times))
			for k := range table[row] {
				table[row][k] = figure(k, row)
			}
		}
		return table
	}
	f.Chance = byTime(len(e.scenario.Nodes), func(k, row int) float64 {
		stats, _ := e.stats(e.method, k, row)
		return stats.PLead
	})
	if e.method == Average {
		f.Backward, f.Forward = e.result(Backward), e.result(Forward)
		f.GapError = byTime(e.layout.Rows(), func(k, row int) float64 {
			return math.Sqrt(e.gaps.Variance(k, row, e.size) / float64(e.size))
		})
	}
	f.Leads = findLeads(e.scenario, f.Best, f.Chance)
	return f
}

// Result returns one scheme's figures, or Best if the forecast has no such scheme.
func (f *Forecast) Result(method Method) *Result {
	switch {
	case method == Backward && f.Backward != nil:
		return f.Backward
	case method == Forward && f.Forward != nil:
		return f.Forward
	default:
		return f.Best
	}
}

// DifferenceError is the standard error of one forecast's mean less another's at
// a place, by time. They must be independent, as Euler and exact forecasts are,
// and share their times.
func (f *Forecast) DifferenceError(other *Forecast, place int) []float64 {
	errors := slices.Clone(f.Best.Series[place].StdErr)
	for k := range errors {
		errors[k] = math.Hypot(errors[k], other.Best.Series[place].StdErr[k])
	}
	return errors
}
