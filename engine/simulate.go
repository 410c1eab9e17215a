package engine

import (
	"context"
	"sync"

	"github.com/qscope/qscope/engine/internal/parallel"
	"github.com/qscope/qscope/engine/internal/tally"
	"github.com/qscope/qscope/model"
)

// simulator starts batches of replications of one scheme.
type simulator struct {
	method Method
	start  func(first, lanes int, from *tally.Frame) tally.Simulator
}

// simulation is a prepared way to run a scenario: one simulator, or for Average
// the backward and forward ones on shared randomness.
type simulation struct {
	scenario   *model.Scenario
	method     Method
	step       float64 // 0 for Exact
	lanes      int     // the preferred width of a batch
	simulators []simulator
	boundary   func(t float64) float64 // the first time at or after t where a frame can be had
}

// ensemble sums a growing number of replications of a simulation.
type ensemble struct {
	*simulation
	options Options
	layout  *tally.Layout
	scratch []tally.Scratch // by worker
	sums    []*tally.Sums   // by simulator
	gaps    *tally.Gaps     // for Average
	size    int

	keep    int                // how many replications to keep whole
	samples [][]*tally.Samples // by simulator, then by round of growth

	progressLock sync.Mutex
	framesDone   int
}

// newEnsemble counts at the given times, which must be boundaries. A positive
// keep asks for detail: that many whole replications, and who has the longest wait.
func newEnsemble(sim *simulation, times []float64, options Options, keep int) *ensemble {
	workers := parallel.Workers(options.Workers)
	e := &ensemble{
		simulation: sim, options: options, keep: keep,
		layout:  tally.NewLayout(sim.scenario, times),
		scratch: make([]tally.Scratch, workers),
		samples: make([][]*tally.Samples, len(sim.simulators)),
	}
	for range sim.simulators {
		e.sums = append(e.sums, tally.NewSums(e.layout, workers, keep > 0))
	}
	if len(sim.simulators) == 2 {
		e.gaps = tally.NewGaps(e.layout, workers)
	}
	return e
}

// growTo adds replications until there are size of them. After an error the
// ensemble is of no further use.
func (e *ensemble) growTo(ctx context.Context, size int) error {
	count, workers := size-e.size, len(e.scratch)
	if kept := min(count, e.keep-e.size); kept > 0 {
		for i := range e.samples {
			e.samples[i] = append(e.samples[i], tally.NewSamples(e.layout, e.size, kept))
		}
	}
	// A whole number of batches for each worker keeps them all busy to the end.
	batches := min(count, ceilDiv(ceilDiv(count, e.lanes), workers)*workers)
	err := parallel.For(ctx, workers, batches, func(ctx context.Context, worker, batch int) error {
		from, to := batch*count/batches, (batch+1)*count/batches
		return e.runBatch(ctx, worker, e.size+from, to-from)
	})
	e.size = size
	return refusedIfTooLarge(err)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func (e *ensemble) runBatch(ctx context.Context, worker, first, lanes int) error {
	var running [2]tally.Simulator
	var frames [2]*tally.Frame
	for i, sim := range e.simulators {
		running[i] = sim.start(first, lanes, nil)
	}
	scratch := &e.scratch[worker]
	for k, t := range e.layout.Times {
		for i := range e.simulators {
			frame, err := running[i].Advance(ctx, t)
			if err != nil {
				return err
			}
			frames[i] = frame
			e.sums[i].Add(worker, k, frame, scratch)
			if first < e.keep {
				e.samples[i][len(e.samples[i])-1].Add(k, first, frame, scratch)
			}
		}
		if e.gaps != nil {
			e.gaps.Add(worker, k, frames[0], frames[1], scratch)
		}
		e.report(lanes)
	}
	return nil
}

func (e *ensemble) report(frames int) {
	if e.options.Progress == nil {
		return
	}
	e.progressLock.Lock()
	defer e.progressLock.Unlock()
	e.framesDone += frames
	e.options.Progress(float64(e.framesDone) / float64(e.options.Replications*len(e.layout.Times)))
}
