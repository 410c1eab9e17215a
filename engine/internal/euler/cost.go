package euler

import (
	"math"

	"github.com/qscope/qscope/model"
)

// Cost estimates the nanoseconds that one scheme takes for one of many
// replications. Its figures come from BenchmarkNetworks, and qscope-bench checks
// the choice that they lead to.
func Cost(s *model.Scenario, step float64) float64 {
	const perNode, perDraw, perAbandonment, perOddArrival, manyCustomers = 0.8, 1.5, 6, 18, 50
	perStep := 0.0
	for i := range s.Nodes {
		node := &s.Nodes[i]
		draws := float64(1 + len(node.Routes))
		if len(node.Routes) > 0 && node.ExitShare() == 0 {
			draws--
		}
		if node.Retry != nil {
			draws += 2
		}
		if servers := node.Servers.At(0); !math.IsInf(servers, 1) && servers*node.Service.Rate.At(0)*step > manyCustomers {
			draws *= 2.5
		}
		perStep += perNode + perDraw*draws
		if node.Patience != nil {
			perStep += perAbandonment
		}
		switch arrivals := &node.Arrivals; {
		case arrivals.Kind == model.Poisson && arrivals.DayCV == 0:
			perStep += 2 * perDraw
		case arrivals.Kind != model.NoArrivals:
			perStep += perOddArrival
		}
	}
	return perStep * math.Ceil(s.Horizon/step)
}
