package engine

import (
	"context"
	"errors"
	"fmt"
	"math"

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
}

// Sojourn draws the time in the network of a customer who reaches a node at a
// given time, through every later node, loop and retry, and past the horizon if
// need be.
func Sojourn(ctx context.Context, s *model.Scenario, options SojournOptions) (*Sojourns, error) {
	if err := options.complete(s); err != nil {
		return nil, err
	}
	request := sojourn.Request{
		Node: options.Node, At: options.At, Draws: options.Replications,
		Seed: options.Seed, Workers: options.Workers, Progress: options.Progress,
	}
	var samples []*sojourn.Sample
	var err error
	if options.Method == Exact {
		samples, err = exactSojourns(ctx, s, request)
	} else {
		samples, err = eulerSojourns(ctx, s, &options, request)
	}
	if tooLong := (*sojourn.TooLongError)(nil); errors.As(err, &tooLong) {
		return nil, refused(err)
	} else if err != nil {
		return nil, refusedIfTooLarge(err)
	}
	result := newSojourns(samples)
	result.Method, result.Step, result.Node, result.At = options.Method, options.Step, options.Node, options.At
	result.Notes = sojournNotes(s, result, samples)
	return result, nil
}

// complete checks the options, and fills in those left to the engine.
func (o *SojournOptions) complete(s *model.Scenario) error {
	const usualDraws, fewestDraws, mostDraws, seconds = 10_000, 200, 10_000_000, 3
	switch {
	case o.Node < 0 || o.Node >= len(s.Nodes):
		return refusedf("a sojourn starts at one node: choose one of the scenario's %d", len(s.Nodes))
	case !(o.At >= 0 && o.At <= s.Horizon*(1+1e-9)):
		return refusedf("%s lies outside the horizon: choose a time from %s to %s, or lengthen the horizon",
			s.FormatTime(o.At), s.FormatTime(0), s.FormatTime(s.Horizon))
	case o.Replications > mostDraws:
		return refusedf("%d draws are over the limit of 10^7; ask for fewer", o.Replications)
	}
	switch o.Method {
	case "", Auto:
		o.Method = Resolve(s, Auto)
	case Backward, Forward, Average, Exact:
	default:
		return refusedf("the %s method follows no customers; choose auto, backward, forward, average or exact", o.Method)
	}
	if o.Method == Exact {
		o.Step = 0
	} else if o.Step == 0 {
		o.Step = Step(s)
	}
	if o.Replications <= 0 {
		// A path runs alone, which costs more than in an ensemble, but only until the customer has left.
		const alone, following = 3, 0.1
		cost := alone * replicationCost(s, o.Method) * (o.At/s.Horizon + following)
		o.Replications = int(max(fewestDraws, min(usualDraws, math.Round(seconds*1e9/cost/100)*100)))
	}
	return nil
}

func exactSojourns(ctx context.Context, s *model.Scenario, request sojourn.Request) ([]*sojourn.Sample, error) {
	plan, err := events.NewPlan(s, request.Seed)
	if err != nil {
		return nil, refused(err)
	}
	sample, err := sojourn.Exact(ctx, s, plan, request)
	return []*sojourn.Sample{sample}, err
}

func eulerSojourns(ctx context.Context, s *model.Scenario, o *SojournOptions, request sojourn.Request) ([]*sojourn.Sample, error) {
	plan, err := euler.NewPlan(s, euler.Config{Step: o.Step, Seed: o.Seed, Replications: o.Replications})
	if err != nil {
		return nil, refused(err)
	}
	schemes := map[Method][]euler.Scheme{
		Backward: {euler.Backward}, Forward: {euler.Forward}, Average: {euler.Backward, euler.Forward},
	}[o.Method]
	samples := make([]*sojourn.Sample, len(schemes))
	for k, scheme := range schemes {
		if o.Progress != nil {
			request.Progress = func(share float64) { o.Progress((float64(k) + share) / float64(len(schemes))) }
		}
		if samples[k], err = sojourn.Euler(ctx, s, sojourn.Stepping{Plan: plan, Scheme: scheme, Step: o.Step}, request); err != nil {
			return nil, err
		}
	}
	return samples, nil
}

func sojournNotes(s *model.Scenario, r *Sojourns, samples []*sojourn.Sample) []string {
	var notes []string
	percent := func(share float64) string { return model.FormatNumber(100*share) + "%" }
	if samples[0].Added || samples[len(samples)-1].Added {
		notes = append(notes, fmt.Sprintf("The customer is one more, added at %s at %s. The node's own arrivals, if it has any then, may fare a little differently.",
			s.Nodes[r.Node].Name, s.FormatTime(r.At)))
	}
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
