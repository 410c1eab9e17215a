package engine

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/qscope/qscope/engine/internal/moments"
	"github.com/qscope/qscope/model"
)

const (
	// The full covariance matrix is kept for networks up to this size.
	mostCovariedPlaces = 250
	mostCovariedRoutes = 10_000
	// mostCovariances caps pairs × times in a Result.
	mostCovariances = 2_000_000
	// mostReplayedDays caps the days that are solved one by one.
	mostReplayedDays = 5000
)

// momentsApply says why the moment equations do not describe the scenario, if they do not.
func momentsApply(s *model.Scenario) error {
	for i := range s.Nodes {
		if part, law := lawWithMemory(&s.Nodes[i]); law != nil {
			return fmt.Errorf("the fluid and diffusion methods need exponential laws, but the %s at %q is %s; use the exact method",
				part, s.Nodes[i].Name, law.Kind)
		}
	}
	if replayCycle(s) > mostReplayedDays {
		return fmt.Errorf("the fluid and diffusion methods solve each replayed day, and these tables make over %d; "+
			"use day: mean or the exact method", mostReplayedDays)
	}
	return nil
}

// lawWithMemory finds the first of a node's laws that is not exponential.
func lawWithMemory(node *model.Node) (part string, law *model.Law) {
	switch {
	case !node.Service.Memoryless():
		return "service", &node.Service
	case node.Patience != nil && !node.Patience.Memoryless():
		return "patience", node.Patience
	case node.Retry != nil && !node.Retry.Delay.Memoryless():
		return "retry delay", &node.Retry.Delay
	case node.Arrivals.Kind == model.Renewal && !node.Arrivals.Gap.Memoryless():
		return "gap between arrivals", &node.Arrivals.Gap
	}
	return "", nil
}

// replayCycle is the number of replications after which the replayed days
// repeat, or 1 without any. It stops counting beyond mostReplayedDays.
func replayCycle(s *model.Scenario) int {
	cycle := 1
	for i := range s.Nodes {
		days := len(s.Nodes[i].Arrivals.Days)
		for step := cycle; days > 0 && cycle%days != 0 && cycle <= mostReplayedDays; {
			cycle += step
		}
	}
	return cycle
}

func momentOptions(s *model.Scenario, method Method, places int) moments.Options {
	o := moments.Options{Spread: moments.Full, Replay: true}
	routes := 0
	for i := range s.Nodes {
		routes += len(s.Nodes[i].Routes)
	}
	if method == Adjusted {
		o.Closure = moments.Gaussian
	}
	if method == Fluid {
		o.Spread = moments.MeansOnly
	} else if places > mostCovariedPlaces || routes > mostCovariedRoutes {
		o.Spread = moments.PerNode
	}
	return o
}

// runMoments solves the equations of Fluid, Diffusion or Adjusted.
func runMoments(ctx context.Context, s *model.Scenario, method Method, times []float64) (*Result, error) {
	if err := momentsApply(s); err != nil {
		return nil, refused(err)
	}
	places := Places(s)
	o := momentOptions(s, method, len(places)-1)
	mix := newMixture(places, times, o.Spread)
	mix.Method, mix.PerNodeClosure = method, o.Spread == moments.PerNode
	for o.Day = range replayCycle(s) {
		mix.days++
		if err := moments.Solve(ctx, s, o, times, mix.add); errors.Is(err, moments.ErrTooFine) {
			return nil, refused(err)
		} else if err != nil {
			return nil, err
		}
	}
	r := mix.finish()
	r.Notes = momentNotes(s, r, o)
	return r, nil
}

func momentNotes(s *model.Scenario, r *Result, o moments.Options) []string {
	var notes []string
	if o.Spread == moments.PerNode {
		notes = append(notes, fmt.Sprintf("with over %d nodes and pools, or over %s routes, this uses a per-node closure: "+
			"covariances between nodes are taken as zero, so the figures are rougher where queues form and drain",
			mostCovariedPlaces, model.FormatNumber(mostCovariedRoutes)))
	}
	if moments.Local(s, o) {
		notes = append(notes, "there are too many populations and random or replayed days to follow through the network, "+
			"so each affects the variance only where it arrives")
	}
	if r.Method == Adjusted {
		return append(notes, doubtNotes(s, r)...)
	}
	return append(notes, criticalNotes(s, r)...)
}

// mixture averages the solutions for replayed days. Until finish, SD and the
// covariances hold sums over days of the figure within the day plus Welford's
// term for the spread between days.
type mixture struct {
	*Result
	days  float64
	shift []float64 // how far the day being added lies from the mean of those before
}

func newMixture(places []Place, times []float64, spread moments.Spread) *mixture {
	r := &Result{Times: times, Series: make([]Series, len(places))}
	column := func() []float64 { return make([]float64, len(times)) }
	count := len(places) - 1
	allPairs := spread == moments.Full && count*(count-1)/2*len(times) <= mostCovariances
	for i, place := range places {
		s := Series{Place: place, Mean: column(), Waiting: column(), Arrived: column(), Served: column(), Abandoned: column()}
		if place.Node >= 0 {
			s.PWait = column()
		}
		if spread != moments.MeansOnly {
			s.SD = column()
		}
		r.Series[i] = s
		for j := i + 1; allPairs && j < count; j++ {
			r.Covariances = append(r.Covariances, Covariance{i, j, column()})
		}
		if !allPairs && place.Pool && spread != moments.MeansOnly {
			r.Covariances = append(r.Covariances, Covariance{place.Node, i, column()})
		}
	}
	return &mixture{Result: r, shift: make([]float64, len(places))}
}

func (m *mixture) add(k int, at *moments.Snapshot) {
	weight := 1 / m.days
	average := func(values []float64, value float64) { values[k] += (value - values[k]) * weight }
	for i := range m.Series {
		s := &m.Series[i]
		m.shift[i] = at.Mean[i] - s.Mean[k]
		average(s.Mean, at.Mean[i])
		average(s.Waiting, at.Waiting[i])
		average(s.Arrived, at.Arrived[i])
		average(s.Served, at.Served[i])
		average(s.Abandoned, at.Abandoned[i])
		if i < len(at.PWait) {
			average(s.PWait, at.PWait[i])
		}
		if s.SD != nil {
			s.SD[k] += at.Variance[i] + (1-weight)*m.shift[i]*m.shift[i]
		}
	}
	for _, c := range m.Covariances {
		c.Values[k] += at.Covariance(c.First, c.Second) + (1-weight)*m.shift[c.First]*m.shift[c.Second]
	}
}

func (m *mixture) finish() *Result {
	for i := range m.Series {
		for k, sum := range m.Series[i].SD {
			m.Series[i].SD[k] = math.Sqrt(sum / m.days)
		}
	}
	for _, c := range m.Covariances {
		for k := range c.Values {
			c.Values[k] /= m.days
		}
	}
	return m.Result
}
