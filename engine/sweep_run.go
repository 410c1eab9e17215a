package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/qscope/qscope/engine/internal/parallel"
	"github.com/qscope/qscope/engine/internal/tally"
)

// sweepRun keeps each replication's time average apart, which an ensemble's sums
// do not: the times of one path are correlated, and so may the schemes be.
type sweepRun struct {
	*sweepDesign
	options SweepOptions
	times   []float64 // each step counts at its first boundary at or after these
	size    int
	rungs   []rung
	probes  []*probe // backward and forward for each rung, then exact simulation if it is needed

	lock           sync.Mutex
	done, expected float64 // estimated work
}

// rung gathers the figures of one step. Its arrays hold Backward, Forward and Average.
type rung struct {
	step      float64
	reference runningMean
	errors    [3]runningMean
}

// probe runs one simulator, and averages the count over one or more sets of times.
type probe struct {
	simulator
	lanes    int
	cost     float64
	marks    []mark      // in order of time
	averages [][]float64 // by set, then by replication of the present round
	spent    time.Duration
}

type mark struct {
	time, weight float64
	set          int
}

// runningMean is Welford's accumulator.
type runningMean struct{ count, mean, squares float64 }

func (r *runningMean) add(x float64) {
	r.count++
	shift := x - r.mean
	r.mean += shift / r.count
	r.squares += shift * (x - r.mean)
}

func (r *runningMean) stdErr() float64 { return math.Sqrt(r.squares / (r.count - 1) / r.count) }

func newSweepRun(d *sweepDesign, o SweepOptions) (*sweepRun, error) {
	run := &sweepRun{sweepDesign: d, options: o, times: d.window(o.Steps[0])}
	exact := &probe{averages: make([][]float64, len(o.Steps))}
	for set, h := range o.Steps {
		sim, err := newSimulation(d.at(h), Average, o.Options)
		if err != nil {
			return nil, err
		}
		var marks []mark
		for k, t := range run.times {
			weight := 1 / float64(len(run.times)-1)
			if k == 0 || k == len(run.times)-1 {
				weight /= 2 // the trapezium rule
			}
			marks = append(marks, mark{time: sim.boundary(t), weight: weight})
			exact.marks = append(exact.marks, mark{sim.boundary(t), weight, set})
		}
		for _, scheme := range sim.simulators {
			cost := replicationCost(sim.scenario, scheme.method)
			run.probes = append(run.probes, &probe{simulator: scheme, lanes: sim.lanes, cost: cost, marks: marks, averages: make([][]float64, 1)})
		}
		run.rungs = append(run.rungs, rung{step: h})
	}
	if !d.formula {
		sim, err := newSimulation(d.scenario, Exact, o.Options)
		if err != nil {
			return nil, err
		}
		exact.simulator, exact.lanes, exact.cost = sim.simulators[0], sim.lanes, replicationCost(d.scenario, Exact)
		slices.SortStableFunc(exact.marks, func(a, b mark) int { return cmp.Compare(a.time, b.time) })
		run.probes = append(run.probes, exact)
	}
	run.expected = d.cost(o.Steps) * float64(o.Replications)
	return run, nil
}

// grow adds a round of replications.
func (run *sweepRun) grow(ctx context.Context, count int) error {
	type batch struct {
		*probe
		offset, lanes int
	}
	var batches []batch
	for _, p := range slices.Backward(run.probes) { // the dearest first, so that the workers end together
		for set := range p.averages {
			p.averages[set] = make([]float64, count)
		}
		for offset := 0; offset < count; offset += p.lanes {
			batches = append(batches, batch{p, offset, min(p.lanes, count-offset)})
		}
	}
	err := parallel.For(ctx, run.options.Workers, len(batches), func(ctx context.Context, _, index int) error {
		return run.measure(ctx, batches[index].probe, batches[index].offset, batches[index].lanes)
	})
	if err != nil {
		return err
	}
	for set := range run.rungs {
		r := &run.rungs[set]
		for k := range count {
			backward, forward, truth := run.probes[2*set].averages[0][k], run.probes[2*set+1].averages[0][k], run.mean
			if !run.formula {
				truth = run.probes[len(run.probes)-1].averages[set][k]
			}
			r.reference.add(truth)
			for scheme, value := range [...]float64{backward, forward, (backward + forward) / 2} {
				r.errors[scheme].add(value - truth)
			}
		}
	}
	run.size += count
	return nil
}

func (run *sweepRun) measure(ctx context.Context, p *probe, offset, lanes int) error {
	began := time.Now()
	sim := p.start(run.size+offset, lanes, nil)
	counts, last := make([]int64, lanes), math.Inf(-1)
	for _, m := range p.marks {
		if m.time > last*(1+1e-12) { // steps that divide each other share their times, up to rounding
			frame, err := sim.Advance(ctx, m.time)
			if err != nil {
				return err
			}
			run.place.count(frame, counts)
			last = m.time
		}
		for lane, count := range counts {
			p.averages[m.set][offset+lane] += m.weight * float64(count)
		}
	}
	run.lock.Lock()
	defer run.lock.Unlock()
	p.spent += time.Since(began)
	if run.done += p.cost * float64(lanes); run.options.Progress != nil {
		run.options.Progress(min(1, run.done/run.expected))
	}
	return nil
}

// count gives each lane's number present at the place.
func (p Place) count(f *tally.Frame, counts []int64) {
	switch {
	case p.Pool:
		copy(counts, f.Retrying[p.Node*f.Lanes:])
	case p.Node >= 0:
		copy(counts, f.Present[p.Node*f.Lanes:])
	default:
		clear(counts)
		for _, all := range [...][]int64{f.Present, f.Retrying} {
			for row := range slices.Chunk(all, f.Lanes) {
				for lane, x := range row {
					counts[lane] += x
				}
			}
		}
	}
}
