package engine

import (
	"context"
	"errors"
	"math"

	"github.com/qscope/qscope/engine/internal/steady"
	"github.com/qscope/qscope/model"
)

// SteadyState is where the network would settle if its parameters stayed as they
// are at time At.
type SteadyState struct {
	At      float64
	Frozen  bool // some parameter varies over time, so At matters
	Nodes   []SteadyNode
	Notes   []string
	Summary string // one plain sentence
}

// SteadyNode gives a node's long-run figures. Those that have no limit are NaN.
type SteadyNode struct {
	Name    string
	Servers float64
	// ArrivalRate counts arrivals from outside, by routes and from the retry pool.
	ArrivalRate float64
	// Load is ArrivalRate over the capacity, and may exceed 1. Utilisation is the
	// share of servers that are busy: NaN for none, or infinitely many.
	Load, Utilisation float64
	Mean, Waiting     float64 // numbers present, and waiting
	PWait, PAbandon   float64
	MeanWait          float64 // of all arrivals, until they start service or abandon
	Retrying          float64 // the mean number in the retry pool; NaN without one

	// An Overloaded node gains Growth customers per unit of time, in its queue or its pool.
	Overloaded bool
	Growth     float64

	Formula string // such as "Erlang C"
	Exact   bool
	Why     string // what makes the formula exact here, or approximate

	station steady.Station
	hasPMF  bool
}

// PMF returns the stationary law of the number present by the node's formula, and
// so no more exact than it: chances[k] is the chance of first+k customers. It is
// nil where the formula gives only means, or the law spreads over millions of states.
func (n *SteadyNode) PMF() (first int64, chances []float64) {
	if !n.hasPMF {
		return 0, nil
	}
	return n.station.PMF(n.ArrivalRate)
}

// Steady solves the traffic equations with the parameters in force at the given
// time, and applies the formula that fits each node.
func Steady(ctx context.Context, s *model.Scenario, at float64) (*SteadyState, error) {
	if !(at >= 0) || math.IsInf(at, 1) {
		return nil, refusedf("the time is %v; give one from the start of the scenario on", at)
	}
	network, outside := steady.NewNetwork(s), steady.OutsideRates(s, at)
	stations := make([]steady.Station, len(s.Nodes))
	for i := range stations {
		stations[i] = steady.Freeze(&s.Nodes[i], at)
	}
	inflow, err := network.Carried(ctx, outside, func(i int) steady.Station { return stations[i] })
	if errors.Is(err, steady.ErrUnsettled) {
		return nil, refused(err)
	} else if err != nil {
		return nil, err
	}
	state := &SteadyState{At: at, Frozen: variesInTime(s), Nodes: make([]SteadyNode, len(s.Nodes))}
	for i := range s.Nodes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		state.Nodes[i] = markovNode(&s.Nodes[i], stations[i], inflow[i], at)
	}
	feeds := newFeeds(s, network, state.Nodes, outside)
	for i := range s.Nodes {
		state.Nodes[i].chooseFormula(&s.Nodes[i], feeds[i], at)
	}
	stranded := state.markStranded(s, network)
	state.Notes, state.Summary = state.notes(s, network, stranded), state.sentence(s)
	return state, nil
}

// markovNode gives the figures for Poisson arrivals and exponential service.
func markovNode(node *model.Node, st steady.Station, inflow, at float64) SteadyNode {
	nan, arrival := math.NaN(), st.Attempts(inflow)
	n := SteadyNode{Name: node.Name, Servers: st.Servers, ArrivalRate: arrival, Retrying: nan, station: st}
	if arrival > 0 {
		n.Load = arrival / st.Capacity()
	}
	if st.Overloaded(inflow) {
		n.Overloaded, n.Growth = true, max(0, inflow-st.Capacity())
		n.Mean, n.Waiting, n.MeanWait, n.PWait, n.Utilisation = nan, nan, nan, 1, 1
		if st.Impatient() {
			n.PAbandon = 1 // nearly every attempt is one of endless retries
		}
		if math.IsInf(st.Servers, 1) {
			n.Waiting, n.MeanWait, n.PWait = 0, 0, 0
		}
	} else {
		n.settle(node, at)
	}
	if st.Servers == 0 || math.IsInf(st.Servers, 1) {
		n.Utilisation = nan
	}
	if math.IsInf(inflow, 1) {
		n.Load, n.Growth = nan, nan
	}
	return n
}

func (n *SteadyNode) settle(node *model.Node, at float64) {
	st, arrival := n.station, n.ArrivalRate
	n.PWait, n.Waiting = st.Queue(arrival)
	abandoning, _ := st.Abandoning(arrival)
	busy := 0.0
	if arrival > 0 {
		n.MeanWait, n.PAbandon = n.Waiting/arrival, min(1, abandoning/arrival)
		if busy = st.Servers; st.Service > 0 {
			busy = max(0, min(st.Servers, (arrival-abandoning)/st.Service))
		}
	} else if st.Servers == 0 {
		n.MeanWait, n.PAbandon = math.NaN(), math.NaN()
	}
	n.Mean, n.Utilisation = busy+n.Waiting, busy/st.Servers
	if node.Retry == nil {
		return
	}
	n.Retrying = 0
	if pooling := abandoning * node.Retry.Probability.At(at); pooling > 0 {
		n.Retrying = pooling / node.Retry.Delay.Rate.At(at)
	}
}

// markStranded finds the nodes whose first customers can never leave although
// nobody else comes. They form a closed network, which these formulas do not cover.
func (state *SteadyState) markStranded(s *model.Scenario, network *steady.Network) []int {
	reached := make([]bool, len(s.Nodes))
	var stranded []int
	for _, group := range network.Groups {
		occupied, stopped := false, false
		for _, i := range group {
			occupied = occupied || reached[i] || s.Nodes[i].Initial > 0
			st := state.Nodes[i].station
			stopped = stopped || st.Capacity() == 0 && (st.Servers > 0 || !st.Impatient() || st.Returning == 1)
		}
		for _, i := range group {
			for _, route := range s.Nodes[i].Routes {
				reached[route.To] = reached[route.To] || occupied && !stopped && route.Share > 0
			}
		}
		if !occupied || !stopped && !network.Closed(group) {
			continue
		}
		for _, i := range group {
			if n, nan := &state.Nodes[i], math.NaN(); n.ArrivalRate == 0 {
				*n = SteadyNode{
					Name: n.Name, Servers: n.Servers, ArrivalRate: nan, Load: nan, Utilisation: nan, Mean: nan, Waiting: nan,
					PWait: nan, PAbandon: nan, MeanWait: nan, Retrying: nan,
					Formula: "none", Why: "customers present at the start are trapped here",
				}
				stranded = append(stranded, i)
			}
		}
	}
	return stranded
}

// variesInTime reports whether any parameter ever changes.
func variesInTime(s *model.Scenario) bool {
	varies := func(p *model.Profile) bool {
		low, high := p.Range(0, math.Inf(1))
		return low != high
	}
	for i := range s.Nodes {
		n := &s.Nodes[i]
		if varies(&n.Servers) || varies(&n.Arrivals.Rate) || varies(&n.Service.Rate) ||
			n.Patience != nil && varies(&n.Patience.Rate) ||
			n.Retry != nil && (varies(&n.Retry.Probability) || varies(&n.Retry.Delay.Rate)) {
			return true
		}
	}
	return false
}
