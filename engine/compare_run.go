package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/qscope/qscope/engine/internal/events"
	"github.com/qscope/qscope/engine/internal/measure"
	"github.com/qscope/qscope/engine/internal/parallel"
	"github.com/qscope/qscope/model"
)

// world is one side of a comparison.
type world struct {
	*model.Scenario
	plan    *events.Plan
	scale   float64 // turns its durations into the baseline's unit
	index   map[string]int
	counted []bool // the nodes whose servers count towards the total
	curves  *ensemble
	// Replication r goes to ledger r mod len(ledgers). One task fills a ledger in
	// order, so its sums depend on neither the workers nor the rounds.
	ledgers []*measure.Ledger
}

// pairing runs the same replications in both worlds.
type pairing struct {
	worlds  [2]*world
	within  float64
	options Options
	cost    float64 // nanoseconds for one replication of both
	size    int

	progressLock sync.Mutex
	daysDone     int
}

func newPairing(ctx context.Context, baseline, whatIf *model.Scenario, within float64, options Options) (*pairing, error) {
	p := &pairing{within: within, options: options}
	for i, s := range [2]*model.Scenario{baseline, whatIf} {
		w, err := newWorld(s, baseline.Unit, options)
		if err != nil {
			return nil, err
		}
		const perFigure = 20
		p.worlds[i], p.cost = w, p.cost+w.plan.Cost()+perFigure*float64(len(w.curves.layout.Times)*len(s.Nodes))
	}
	p.worlds[1].plan.Share(p.worlds[0].plan)
	if options.Replications <= 0 {
		if err := p.chooseReplications(ctx); err != nil {
			return nil, refusedIfTooLarge(err)
		}
	}
	const mostGroups, fewestGroups, mostHistograms = 50, 4, 8000
	groups := min(p.options.Replications, mostGroups, max(fewestGroups, mostHistograms/max(len(baseline.Nodes), len(whatIf.Nodes))))
	for i, w := range p.worlds {
		w.chooseCounted(p.worlds[1-i])
		for range groups {
			w.ledgers = append(w.ledgers, measure.NewLedger(w.counted, within/w.scale, w.Horizon, w.scale))
		}
	}
	return p, nil
}

// chooseReplications aims at a few seconds of one core, and depends on the
// scenarios alone. Where days look cheap it tries one on a fixed seed, as seeing
// out a great backlog can take far longer than the horizon did.
func (p *pairing) chooseReplications(ctx context.Context) error {
	const budget, cheap, fewest, most = 5e9, 1e8, 4, 2000
	if p.cost < cheap {
		var costs [2]float64
		err := parallel.For(ctx, p.options.Workers, len(costs), func(ctx context.Context, _, i int) (err error) {
			costs[i], err = p.worlds[i].trialCost(ctx)
			return err
		})
		if err != nil {
			return err
		}
		p.cost = max(p.cost, costs[0]+costs[1])
	}
	p.options.Replications = roundCount(max(fewest, min(most, budget/p.cost)))
	return nil
}

func (w *world) trialCost(ctx context.Context) (float64, error) {
	plan, err := events.NewPlan(w.Scenario, 0)
	if err != nil {
		return 0, err
	}
	network := plan.Observe(0, measure.NewLedger(make([]bool, len(w.Nodes)), 0, w.Horizon, w.scale))
	if _, err = network.Advance(ctx, w.Horizon); err == nil {
		_, err = network.Drain(ctx)
	}
	return network.Cost(), err
}

// roundCount keeps the leading digit, so that a small edit seldom changes the replications.
func roundCount(count float64) int {
	unit := math.Pow10(int(math.Log10(count)))
	return int(math.Floor(count/unit) * unit)
}

func newWorld(s *model.Scenario, unit model.Unit, options Options) (*world, error) {
	plan, err := events.NewPlan(s, options.Seed)
	if err != nil {
		return nil, refused(err)
	}
	w := &world{Scenario: s, plan: plan, scale: 1, index: make(map[string]int, len(s.Nodes))}
	if s.Unit != model.NoUnit && unit != model.NoUnit {
		w.scale = float64(s.Unit) / float64(unit)
	}
	for i := range s.Nodes {
		w.index[s.Nodes[i].Name] = i
	}
	const mostTimes, fewestTimes, mostPoints = 180, 2, 60_000
	times := make([]float64, 1+max(fewestTimes, min(mostTimes, mostPoints/len(s.Nodes))))
	for k := range times {
		times[k] = s.Horizon * (float64(k) / float64(len(times)-1))
	}
	w.curves = newEnsemble(&simulation{scenario: s, method: Exact, simulators: []simulator{{method: Exact}}}, times, options, 0)
	return w, nil
}

func (w *world) serverTime(node int) float64 { return w.Nodes[node].Servers.Integral(0, w.Horizon) }

// chooseCounted leaves out the nodes that have unlimited servers in both worlds,
// as they would hide every other difference in the total.
func (w *world) chooseCounted(other *world) {
	w.counted = make([]bool, len(w.Nodes))
	for i := range w.Nodes {
		twin, found := other.index[w.Nodes[i].Name]
		w.counted[i] = !math.IsInf(w.serverTime(i), 1) || found && !math.IsInf(other.serverTime(twin), 1)
	}
}

// firstRound is about a twentieth of a second's work.
func (p *pairing) firstRound() int {
	const budget, most = 5e7, 100
	return int(max(1, min(most, budget/p.cost)))
}

func (p *pairing) growTo(ctx context.Context, size int) error {
	groups := len(p.worlds[0].ledgers)
	err := parallel.For(ctx, p.options.Workers, 2*min(groups, size-p.size), func(ctx context.Context, worker, task int) error {
		for replication := p.size + task/2; replication < size; replication += groups {
			if err := p.worlds[task%2].runDay(ctx, worker, replication); err != nil {
				return err
			}
			p.reportDay()
		}
		return nil
	})
	p.size = size
	return refusedIfTooLarge(err)
}

func refusedIfTooLarge(err error) error {
	if limit := (*events.LimitError)(nil); errors.As(err, &limit) {
		return refused(err)
	}
	return err
}

func (w *world) runDay(ctx context.Context, worker, replication int) error {
	ledger := w.ledgers[replication%len(w.ledgers)]
	network := w.plan.Observe(replication, ledger)
	for k, t := range w.curves.layout.Times {
		frame, err := network.Advance(ctx, t)
		if err != nil {
			return err
		}
		w.curves.sums[0].Add(worker, k, frame, &w.curves.scratch[worker])
		if t == w.Horizon {
			ledger.CloseDay(network, frame)
		}
	}
	complete, err := network.Drain(ctx)
	ledger.Incomplete = ledger.Incomplete || !complete
	return cmp.Or(err, ctx.Err())
}

func (p *pairing) reportDay() {
	if p.options.Progress == nil {
		return
	}
	p.progressLock.Lock()
	defer p.progressLock.Unlock()
	p.daysDone++
	p.options.Progress(float64(p.daysDone) / float64(2*p.options.Replications))
}
