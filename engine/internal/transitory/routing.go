// Package transitory computes the fluid and diffusion limits of a network that
// serves a large population over a finite horizon (Honnappa and Jain, "Transitory
// Queueing Networks"), and reads each node's bottleneck spells from the fluid.
package transitory

import (
	"math"

	"github.com/qscope/qscope/engine/internal/steady"
	"github.com/qscope/qscope/model"
)

// valve is how a node answers its inflow over one step: it lets out
// min(limit, base + gain·inflow). The fluid and its derivative both have this form.
type valve struct {
	base, gain, limit float64
	outside           float64 // the inflow that no route brings
}

type feed struct {
	from  int
	share float64
}

// routing is the route matrix by columns. It is read-only once built.
type routing struct {
	*steady.Network
	feeds [][]feed  // routes into each node, but for its own
	self  []float64 // the share that a node sends straight back to itself
	size  int       // nodes plus routes
}

func newRouting(s *model.Scenario) *routing {
	n := len(s.Nodes)
	r := &routing{Network: steady.NewNetwork(s), feeds: make([][]feed, n), self: make([]float64, n), size: n}
	for i := range s.Nodes {
		for _, route := range s.Nodes[i].Routes {
			r.size++
			if route.To == i {
				r.self[i] += route.Share
			} else if route.Share > 0 {
				r.feeds[route.To] = append(r.feeds[route.To], feed{i, route.Share})
			}
		}
	}
	return r
}

// balance finds the flows of one step, at which every valve is met at once.
type balance struct {
	*routing
	valves    []valve
	in, out   []float64
	moved     []float64 // what the last sweep added to out
	tolerance float64
	unsettled bool // some loop ran out of sweeps
}

func newBalance(r *routing, tolerance float64) *balance {
	n := len(r.feeds)
	return &balance{
		routing: r, tolerance: tolerance,
		valves: make([]valve, n), in: make([]float64, n), out: make([]float64, n), moved: make([]float64, n),
	}
}

// settle takes the groups in flow order, so that only loops need iterating.
// They start from the flows that are already in out.
func (b *balance) settle(groups [][]int) {
	for _, group := range groups {
		if len(group) == 1 {
			b.pass(group[0])
		} else {
			b.settleLoop(group)
		}
	}
}

func (b *balance) pass(i int) {
	v := &b.valves[i]
	in := v.outside
	for _, f := range b.feeds[i] {
		in += f.share * b.out[f.from]
	}
	out := v.base
	if v.gain > 0 {
		out = (out + v.gain*in) / (1 - v.gain*b.self[i])
	}
	out = min(out, v.limit)
	b.in[i], b.out[i] = in+b.self[i]*out, out
}

// settleLoop runs Gauss-Seidel sweeps. Where few leave the loop these shrink by
// a steady ratio near one, and Aitken's extrapolation sums the rest of the series.
func (b *balance) settleLoop(group []int) {
	const leastSweeps, sweepBudget = 100, 20_000
	lastChange, lastRatio := math.Inf(1), 0.0
	for range max(leastSweeps, sweepBudget/len(group)) {
		change, size := b.sweep(group)
		if !(change > b.tolerance*size+1e-15) {
			return
		}
		ratio := change / lastChange
		if ratio < 1 && math.Abs(ratio-lastRatio) < 0.1*ratio*(1-ratio) {
			for _, i := range group {
				b.out[i] += b.moved[i] * ratio / (1 - ratio)
			}
			change, ratio = math.Inf(1), 0
		}
		lastChange, lastRatio = change, ratio
	}
	// Never end on an extrapolation, which may overshoot a limit.
	const closeEnough = 1e-8
	change, size := b.sweep(group)
	b.unsettled = b.unsettled || change > closeEnough*size
}

func (b *balance) sweep(group []int) (change, size float64) {
	for _, i := range group {
		before := b.out[i]
		b.pass(i)
		b.moved[i] = b.out[i] - before
		change += math.Abs(b.moved[i])
		size += math.Abs(b.out[i])
	}
	return change, size
}

// upstream marks the nodes from which customers can reach a marked node.
func (r *routing) upstream(marked []bool) []bool {
	reaches := make([]bool, len(marked))
	var open []int
	for i, is := range marked {
		if is {
			reaches[i], open = true, append(open, i)
		}
	}
	for len(open) > 0 {
		i := open[len(open)-1]
		open = open[:len(open)-1]
		for _, f := range r.feeds[i] {
			if !reaches[f.from] {
				reaches[f.from], open = true, append(open, f.from)
			}
		}
	}
	return reaches
}
