package engine

import (
	"math"
	"sort"

	"github.com/qscope/qscope/model"
)

// Result is one method's account of the network over time.
type Result struct {
	Method       Method
	Step         float64 // h, for the Euler schemes
	Replications int     // 0 for a method that does not simulate
	Times        []float64
	// Series holds the nodes in the scenario's order, then the retry pools, then the total.
	Series []Series
	// Covariances are given by Diffusion and Adjusted.
	Covariances []Covariance
	// PerNodeClosure is set when they left out the covariances between nodes, as the network is large.
	PerNodeClosure bool
	// Notes say where the figures need care.
	Notes []string
}

// Series follows one node, one retry pool or the total. Each figure is indexed
// like Result.Times, and is nil where the method does not define it.
type Series struct {
	Place
	// Mean and SD describe the number present; StdErr is the Monte Carlo error of Mean.
	Mean, SD, StdErr []float64
	Waiting          []float64
	// PWait is the chance that every server is busy.
	PWait []float64
	// These three are cumulative means. For the total they count arrivals from
	// outside, and those who left for good.
	Arrived, Served, Abandoned []float64
	// Workload and Idleness are given by Limit, as amounts of time.
	Workload, Idleness []float64
}

// Covariance is that of the numbers present in two of a result's Series.
type Covariance struct {
	First, Second int
	Values        []float64
}

// Place is somewhere that customers are counted.
type Place struct {
	Name string
	Node int  // -1 for the total
	Pool bool // the node's retry pool rather than the node
}

// Places lists a scenario's places in the order of Result.Series.
func Places(s *model.Scenario) []Place {
	places := make([]Place, 0, len(s.Nodes)+1)
	for i := range s.Nodes {
		places = append(places, Place{Name: s.Nodes[i].Name, Node: i})
	}
	for i := range s.Nodes {
		if s.Nodes[i].Retry != nil {
			places = append(places, Place{Name: s.Nodes[i].Name + "/retry", Node: i, Pool: true})
		}
	}
	return append(places, Place{Name: model.Total, Node: -1})
}

// Servers returns the servers on duty at time t: their sum for the total, and
// +Inf for a retry pool.
func (p Place) Servers(s *model.Scenario, t float64) float64 {
	switch {
	case p.Pool:
		return math.Inf(1)
	case p.Node >= 0:
		return s.Nodes[p.Node].Servers.At(t)
	}
	sum := 0.0
	for i := range s.Nodes {
		sum += s.Nodes[i].Servers.At(t)
	}
	return sum
}

// Nearest returns the index of the time in r.Times that is closest to t.
func (r *Result) Nearest(t float64) int {
	i := min(sort.SearchFloat64s(r.Times, t), len(r.Times)-1)
	if i > 0 && t-r.Times[i-1] < r.Times[i]-t {
		return i - 1
	}
	return i
}
