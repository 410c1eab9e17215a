package engine

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/qscope/qscope/engine/internal/transitory"
	"github.com/qscope/qscope/model"
)

// State says whether a node holds the flow back. Later states are worse.
type State uint8

// The states of a node. Critical and Overloaded nodes are bottlenecks.
const (
	Underloaded = State(transitory.Underloaded) // capacity to spare
	Critical    = State(transitory.Critical)    // so near capacity that queues form by chance
	Overloaded  = State(transitory.Overloaded)  // a queue even on average flows
)

func (s State) String() string { return [...]string{"underloaded", "critical", "overloaded"}[s] }

// Spell is a stretch of time for which a node is critical, or overloaded.
type Spell struct {
	Node     int
	State    State
	From, To float64
	// PeakWaiting is the longest queue of the fluid, which leaves chance out. It
	// is first reached at PeakAt.
	PeakWaiting, PeakAt float64
	// TypicalWait is a rough mean wait over the spell, with chance included.
	TypicalWait float64
}

// BottleneckMap says where and when a network is short of capacity.
type BottleneckMap struct {
	// Spells holds each node's spells in order of time.
	Spells [][]Spell
	// Ranked lists every node, worst first: by typical wait times the length of
	// its spells, and then, for those with none, by PeakUse.
	Ranked []int
	// PeakUse is, by node, the greatest share of its capacity in use at any time.
	PeakUse []float64
	// Handovers tells in one sentence which nodes are bottlenecks, and when.
	Handovers string
	// Notes say how the states were judged.
	Notes []string

	horizon float64
	// The starts and ends of all the spells in each state, sorted.
	starts, ends [Overloaded + 1][]float64
}

// Bottlenecks finds each node's critical and overloaded spells. It takes any
// scenario, and uses no random numbers.
func Bottlenecks(ctx context.Context, s *model.Scenario) (*BottleneckMap, error) {
	survey, err := transitory.Bottlenecks(ctx, s)
	if err != nil {
		return nil, err
	}
	n := len(s.Nodes)
	m := &BottleneckMap{
		Spells: make([][]Spell, n), Ranked: make([]int, n), PeakUse: make([]float64, n),
		Notes: survey.Notes, horizon: s.Horizon,
	}
	harm := make([]float64, n)
	for i, history := range survey.Nodes {
		m.Ranked[i], m.PeakUse[i] = i, history.PeakUse
		for _, found := range history.Spells {
			if state := State(found.State); state != Underloaded {
				spell := Spell{i, state, found.From, found.To, found.Peak, found.PeakAt, found.Wait}
				m.Spells[i], harm[i] = append(m.Spells[i], spell), harm[i]+spell.Harm()
				m.starts[state], m.ends[state] = append(m.starts[state], spell.From), append(m.ends[state], spell.To)
			}
		}
	}
	for state := range m.starts {
		slices.Sort(m.starts[state])
		slices.Sort(m.ends[state])
	}
	slices.SortStableFunc(m.Ranked, func(a, b int) int {
		// Single precision keeps rounding from reordering nodes that are alike.
		return cmp.Or(
			cmp.Compare(float32(harm[b]), float32(harm[a])),
			cmp.Compare(len(m.Spells[b]), len(m.Spells[a])),
			cmp.Compare(float32(m.PeakUse[b]), float32(m.PeakUse[a])))
	})
	m.Handovers = handovers(s, m)
	return m, nil
}

// Harm weighs a spell against others: its typical wait times its length.
func (s Spell) Harm() float64 { return s.TypicalWait * (s.To - s.From) }

// within keeps a time short of the horizon, so that the last states hold there.
func (m *BottleneckMap) within(t float64) float64 { return min(t, m.horizon*(1-1e-9)) }

// SpellAt returns the node's spell at time t, if it is a bottleneck then.
func (m *BottleneckMap) SpellAt(node int, t float64) (Spell, bool) {
	spells, t := m.Spells[node], m.within(t)
	if k := sort.Search(len(spells), func(k int) bool { return spells[k].To > t }); k < len(spells) && spells[k].From <= t {
		return spells[k], true
	}
	return Spell{}, false
}

// StateAt returns the node's state at time t.
func (m *BottleneckMap) StateAt(node int, t float64) State {
	spell, _ := m.SpellAt(node, t)
	return spell.State
}

// WorstDuring returns the node's worst state on [from, to), so that a map with
// wide cells misses no spell.
func (m *BottleneckMap) WorstDuring(node int, from, to float64) State {
	spells, worst := m.Spells[node], Underloaded
	for k := sort.Search(len(spells), func(k int) bool { return spells[k].To > from }); k < len(spells) && spells[k].From < to; k++ {
		worst = max(worst, spells[k].State)
	}
	return worst
}

// CountAt returns how many nodes are in each bottleneck state at time t.
func (m *BottleneckMap) CountAt(t float64) (overloaded, critical int) {
	t = m.within(t)
	passed := func(times []float64) int { return sort.Search(len(times), func(k int) bool { return times[k] > t }) }
	return passed(m.starts[Overloaded]) - passed(m.ends[Overloaded]), passed(m.starts[Critical]) - passed(m.ends[Critical])
}
