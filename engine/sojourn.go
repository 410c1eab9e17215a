package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/qscope/qscope/engine/internal/euler"
	"github.com/qscope/qscope/engine/internal/events"
	"github.com/qscope/qscope/engine/internal/sojourn"
	"github.com/qscope/qscope/model"
)

// SojournOptions say whose time in the network to draw. Options.Replications is
// the number of draws: by default 10,000, or fewer where they are slow.
type SojournOptions struct {
	Options
	Node   int
	At     float64
	Method Method  // Backward, Forward, Average, Exact, or Auto if empty
	Step   float64 // h for the Euler schemes; 0 takes the scenario's
	// Partial, if set, is given the first few draws, and then twice as many each
	// time. It has no effect on the result.
	Partial func(*Sojourns)
}

// Sojourn draws the time in the network of a customer who reaches a node at a
// given time, through every later node, loop and retry, and past the horizon if
// need be.
func Sojourn(ctx context.Context, s *model.Scenario, options SojournOptions) (*Sojourns, error) {
	if err := options.complete(ctx, s); err != nil {
		return nil, err
	}
	samples, err := options.samples(ctx, s)
	if err != nil {
		return nil, err
	}
	const firstDraws, worthShowing, patience, reports = 16, 256, 50 * time.Millisecond, 32
	began, shown, draws := time.Now(), 0, make([][]sojourn.Draw, len(samples))
	for count := min(firstDraws, options.Replications); ; count = min(2*count, count+max(worthShowing, options.Replications/reports), options.Replications) {
		for k, sample := range samples {
			if draws[k], err = sample.First(ctx, count); err != nil {
				return nil, sojournFailure(err)
			}
		}
		if options.Progress != nil {
			options.Progress(float64(count) / float64(options.Replications))
		}
		if count == options.Replications {
			return options.summarise(s, samples, draws), nil
		}
		if options.Partial != nil && count >= 2*shown && (count >= worthShowing || time.Since(began) > patience) {
			shown = count
			options.Partial(options.summarise(s, samples, draws))
		}
	}
}

func sojournFailure(err error) error {
	if tooLong := (*sojourn.TooLongError)(nil); errors.As(err, &tooLong) {
		return refused(err)
	}
	return refusedIfTooLarge(err)
}

// complete checks the options, and fills in those left to the engine.
func (o *SojournOptions) complete(ctx context.Context, s *model.Scenario) error {
	const usualDraws, fewestDraws, mostDraws, seconds = 10_000, 400, 10_000_000, 3
	switch {
	case o.Node < 0 || o.Node >= len(s.Nodes):
		return refusedf("a sojourn starts at one node: choose one of the scenario's %d", len(s.Nodes))
	case !(o.At >= 0 && o.At <= s.Horizon*(1+1e-9)):
		return refusedf("%s lies outside the horizon: choose a time from %s to %s, or lengthen the horizon",
			s.FormatTime(o.At), s.FormatTime(0), s.FormatTime(s.Horizon))
	case !(o.Step >= 0):
		return refusedf("the step must be a positive duration, not %v", o.Step)
	case o.Replications > mostDraws:
		return refusedf("%d draws are over the limit of 10^7; ask for fewer", o.Replications)
	}
	if o.Step == 0 {
		o.Step = Step(s)
	}
	paths := 1.0
	if o.Method != Exact && euler.Applies(s) == nil {
		var err error
		if paths, err = sojourn.PathsPerDraw(ctx, s, o.Node, o.At, o.Step); err != nil {
			return err
		}
	}
	switch o.Method {
	case "", Auto:
		if o.Method = Exact; euler.Applies(s) == nil && o.drawCost(s, Average, paths) < o.drawCost(s, Exact, paths) {
			o.Method = Average
		}
	case Backward, Forward, Average, Exact:
	default:
		return refusedf("the %s method follows no customers; choose auto, backward, forward, average or exact", o.Method)
	}
	if o.Replications <= 0 {
		o.Replications = int(max(fewestDraws, min(usualDraws, math.Round(seconds*1e9/o.drawCost(s, o.Method, paths)/100)*100)))
	}
	if o.Method == Exact {
		o.Step = 0
	}
	return nil
}

// drawCost estimates the nanoseconds that it takes to reach the time and follow
// a customer. An Euler path runs alone here, so it costs more than in an ensemble.
func (o *SojournOptions) drawCost(s *model.Scenario, method Method, eulerPaths float64) float64 {
	const perNodeStep, following = 80, 0.1
	span, stepping := o.At/s.Horizon+following, eulerPaths*perNodeStep*float64(len(Places(s))-1)*s.Horizon/o.Step
	switch method {
	case Exact:
		return span * events.Cost(s)
	case Average:
		return span * 2 * stepping
	default:
		return span * stepping
	}
}

// samples prepares the method's sample, or the two of Average.
func (o *SojournOptions) samples(ctx context.Context, s *model.Scenario) ([]*sojourn.Sample, error) {
	request := sojourn.Request{Node: o.Node, At: o.At, Draws: o.Replications, Seed: o.Seed, Workers: o.Workers}
	if o.Method == Exact {
		plan, err := events.NewPlan(s, o.Seed)
		if err != nil {
			return nil, refused(err)
		}
		return []*sojourn.Sample{sojourn.Exact(s, plan, request)}, nil
	}
	plan, err := euler.NewPlan(s, euler.Config{Step: o.Step, Seed: o.Seed, Replications: o.Replications})
	if err != nil {
		return nil, refused(err)
	}
	schemes := map[Method][]euler.Scheme{
		Backward: {euler.Backward}, Forward: {euler.Forward}, Average: {euler.Backward, euler.Forward},
	}[o.Method]
	samples := make([]*sojourn.Sample, len(schemes))
	for k, scheme := range schemes {
		if samples[k], err = sojourn.Euler(ctx, s, sojourn.Stepping{Plan: plan, Scheme: scheme, Step: o.Step}, request); err != nil {
			return nil, err
		}
	}
	return samples, nil
}

func (o *SojournOptions) summarise(s *model.Scenario, samples []*sojourn.Sample, draws [][]sojourn.Draw) *Sojourns {
	r := newSojourns(draws)
	r.Method, r.Step, r.Node, r.At = o.Method, o.Step, o.Node, o.At
	r.Notes = sojournNotes(s, r)
	if samples[0].Added || samples[len(samples)-1].Added {
		r.Notes = append(r.Notes, fmt.Sprintf("The customer is one more, added at %s at %s. The node's own arrivals, if it has any then, may fare a little differently.",
			s.Nodes[r.Node].Name, s.FormatTime(r.At)))
	}
	if paths := len(slices.CompactFunc(slices.Clone(draws[0]), func(a, b sojourn.Draw) bool { return a.Replication == b.Replication })); 2*paths < len(r.Draws) {
		r.Notes = append(r.Notes, fmt.Sprintf("The draws share %s simulated paths, so they are not independent. The standard error allows for that.",
			model.FormatNumber(float64(paths))))
	}
	return r
}

func sojournNotes(s *model.Scenario, r *Sojourns) []string {
	var notes []string
	percent := func(share float64) string { return model.FormatNumber(100*share) + "%" }
	if r.NeverServed > 0 {
		notes = append(notes, percent(r.NeverServed)+" never leave: no server comes, or no route leads out. They count in the percentiles, but not in the mean.")
	}
	if r.Abandoned > 0 {
		notes = append(notes, percent(r.Abandoned)+" give up for good, and their time runs until then.")
	}
	if late := r.Exceeds(s.Horizon-r.At) - r.NeverServed; late > 0.01 {
		notes = append(notes, percent(late)+" leave after the horizon. They were followed with the scenario's profiles carried on.")
	}
	if r.Step > r.Mean/4 {
		notes = append(notes, fmt.Sprintf("Times come in whole steps of %s, which is coarse beside their mean: use a shorter step, or the exact method.", s.FormatDuration(r.Step)))
	}
	return notes
}
