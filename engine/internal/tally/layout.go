package tally

import (
	"math"

	"github.com/qscope/qscope/model"
)

// Layout says where and when frames are counted. Its rows are the nodes, then
// the retry pools, then the total.
type Layout struct {
	Times []float64
	nodes int
	pools []int // the node of each retry pool
	// By time*nodes + node: the servers on duty, and the expected wait per customer waiting.
	servers []int64
	pace    []float32
}

// NewLayout prepares to count the scenario's places at the given times.
func NewLayout(s *model.Scenario, times []float64) *Layout {
	n := len(s.Nodes)
	l := &Layout{Times: times, nodes: n, servers: make([]int64, n*len(times)), pace: make([]float32, n*len(times))}
	for i := range s.Nodes {
		node := &s.Nodes[i]
		if node.Retry != nil {
			l.pools = append(l.pools, i)
		}
		for k, t := range times {
			servers := node.Servers.At(t)
			l.servers[k*n+i] = int64(min(servers, math.MaxInt64/2))
			l.pace[k*n+i] = float32(min(1/(servers*node.Service.Rate.At(t)), 1e20))
		}
	}
	return l
}

// Rows is the number of places counted.
func (l *Layout) Rows() int { return l.nodes + len(l.pools) + 1 }

// counts returns each lane's number present in a row other than the total.
func (l *Layout) counts(f *Frame, row int) []int64 {
	if row < l.nodes {
		return f.Present[row*f.Lanes:][:f.Lanes]
	}
	return f.Retrying[l.pools[row-l.nodes]*f.Lanes:][:f.Lanes]
}

// Scratch is one worker's working space.
type Scratch struct {
	totals  []int64
	longest []float32
	leaders []int32
}

func (s *Scratch) reset(lanes int) {
	if cap(s.totals) < lanes {
		*s = Scratch{make([]int64, lanes), make([]float32, lanes), make([]int32, lanes)}
	}
	s.totals, s.longest, s.leaders = s.totals[:lanes], s.longest[:lanes], s.leaders[:lanes]
	clear(s.totals)
	clear(s.longest)
}
