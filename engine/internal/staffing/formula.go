package staffing

import (
	"context"
	"math"
	"sort"

	"github.com/qscope/qscope/engine/internal/steady"
)

// Formula is the textbook answer for one interval: a steady state at its mean
// rates, by Erlang C, or by Erlang A for a goal on abandonment. It leaves out
// backlog, retries and queues upstream.
type Formula struct {
	Arrival, Service float64 // rates
	Servers          float64 // +Inf if no number will do
}

func (f Formula) sameDemand(other Formula) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*a }
	return near(f.Arrival, other.Arrival) && near(f.Service, other.Service)
}

// Formulas gives each interval's.
func (p *Problem) Formulas(ctx context.Context) ([]Formula, error) {
	part, node := upstream(p.Scenario, p.Node)
	routes, n := steady.NewNetwork(part), &part.Nodes[node]
	formulas, outside := make([]Formula, p.intervals()), make([]float64, len(part.Nodes))
	for k := range formulas {
		from, to := p.Edges[k], p.Edges[k+1]
		for i := range outside {
			outside[i] = part.Nodes[i].Arrivals.Rate.Integral(from, to) / (to - from)
		}
		offered, err := routes.Offered(ctx, outside)
		if err != nil {
			return nil, err
		}
		patience := 0.0
		if n.Patience != nil {
			patience = n.Patience.Rate.Integral(from, to) / (to - from)
		}
		f := &formulas[k]
		f.Arrival, f.Service = offered[node], n.Service.Rate.Integral(from, to)/(to-from)
		f.Servers = p.Goal.steadyServers(f.Arrival, f.Service, patience)
	}
	return formulas, nil
}

func (g Goal) steadyServers(arrival, service, patience float64) float64 {
	load := arrival / service
	if arrival == 0 {
		return 0
	}
	if !(load < mostServers) {
		return math.Inf(1)
	}
	enough := func(count int) bool {
		servers, figure := float64(count), math.Inf(1)
		switch {
		case g.MaxOccupancy > 0 && load > g.MaxOccupancy*servers*(1+1e-9):
			return false
		case g.Kind == ServiceLevel:
			figure = steady.ServiceLevel(servers, arrival, service, g.Within)
		case g.Kind == Abandonment && patience > 0:
			_, waiting := steady.ErlangA(servers, arrival, service, patience)
			figure = patience * waiting / arrival
		case g.Kind == Abandonment:
			return servers > load
		case servers > load:
			figure = steady.ErlangC(servers, load) / (servers*service - arrival)
		}
		return g.slack(figure) >= 0
	}
	limit := 1
	for limit < mostServers && !enough(limit) {
		limit *= 2
	}
	return float64(sort.Search(limit, enough))
}
