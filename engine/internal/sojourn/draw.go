package sojourn

import (
	"context"
	"math"
	"slices"

	"github.com/qscope/qscope/engine/internal/events"
	"github.com/qscope/qscope/engine/internal/parallel"
	"github.com/qscope/qscope/model"
)

// Request asks for the sojourns of customers who reach a node at a time.
type Request struct {
	Node     int
	At       float64
	Draws    int
	Seed     uint64
	Workers  int
	Progress func(share float64) // may be nil
}

// Draw is one customer's time in the network, which is +Inf if they never leave.
type Draw struct {
	Time    float64
	Outcome events.Outcome
	// Replication is the path that they were on. Draws that share one are correlated.
	Replication int
}

// Sample holds one method's draws, in the order of their replications.
type Sample struct {
	Draws []Draw
	// Added is set if the customer was added to each path, and that is not the
	// same thing as being one of the node's own arrivals.
	Added bool
}

// gather runs replications in order until they have given the draws asked for,
// at about yield each. The sample does not depend on how they are shared out.
func gather(ctx context.Context, r Request, yield float64, replicate func(ctx context.Context, replication int) ([]Draw, error)) ([]Draw, error) {
	const rounds, mostAtOnce = 16, 1 << 16
	draws := make([]Draw, 0, r.Draws)
	for first := 0; len(draws) < r.Draws; {
		wanted := min(r.Draws-len(draws), max(64, r.Draws/rounds))
		found := make([][]Draw, int(min(mostAtOnce, math.Ceil(float64(wanted)/yield))))
		err := parallel.For(ctx, r.Workers, len(found), func(ctx context.Context, _, k int) (err error) {
			found[k], err = replicate(ctx, first+k)
			return err
		})
		if err != nil {
			return nil, err
		}
		first, draws = first+len(found), append(draws, slices.Concat(found...)...)
		if r.Progress != nil {
			r.Progress(min(1, float64(len(draws))/float64(r.Draws)))
		}
	}
	return draws[:r.Draws], nil
}

// Exact draws sojourns event by event, one from each replication.
func Exact(ctx context.Context, s *model.Scenario, plan *events.Plan, r Request) (*Sample, error) {
	draws, err := gather(ctx, r, 1, func(ctx context.Context, replication int) ([]Draw, error) {
		passage, err := plan.Follow(ctx, replication, r.Node, r.At)
		return []Draw{{passage.Sojourn, passage.Outcome, replication}}, err
	})
	a := &s.Nodes[r.Node].Arrivals
	typical := (a.Kind == model.Poisson || a.Kind == model.Population) && a.Rate.At(r.At) > 0 && fedOnlyFromOutside(s, r.Node)
	return &Sample{Draws: draws, Added: !typical}, err
}

// fedOnlyFromOutside reports whether all of a node's arrivals are its own outside
// ones, which come without a companion elsewhere.
func fedOnlyFromOutside(s *model.Scenario, node int) bool {
	return s.Nodes[node].Retry == nil && !slices.ContainsFunc(s.Nodes, func(n model.Node) bool {
		return n.Arrivals.Kind == model.Simultaneous && n.Arrivals.With == node ||
			slices.ContainsFunc(n.Routes, func(r model.Route) bool { return r.To == node && r.Share > 0 })
	})
}
