package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qscope/qscope/model"
)

// handovers names the few spells that matter most, in order of time, and sums
// up the rest: "paint from 0.2 to 1.35; cut joins it from 0.375 to 0.802".
func handovers(s *model.Scenario, m *BottleneckMap) string {
	worst := m.Ranked[0]
	switch {
	case m.PeakUse[worst] == 0 && len(m.Spells[worst]) == 0:
		return "no node runs short of capacity"
	case len(m.Spells[worst]) == 0:
		return fmt.Sprintf("no node runs short of capacity; the busiest, %s, reaches %.0f%% of it", s.Nodes[worst].Name, 100*m.PeakUse[worst])
	}
	told := mainEpisodes(s, m)
	var clauses []string
	for k := range told {
		clauses = append(clauses, clause(s, told[:k], told[k]))
	}
	return strings.Join(append(clauses, untold(s, m, told)...), "; ")
}

// episode is a run of a node's spells, told as one. Its state is the worst of them.
type episode struct {
	node     int
	state    State
	from, to float64
	harm     float64
}

// episodes joins a node's overloaded spells across brief respites. Critical
// spells count only at a node whose overloads are the lesser part of its trouble.
func episodes(spells []Spell, respite float64) []episode {
	var harm [Overloaded + 1]float64
	for _, spell := range spells {
		harm[spell.State] += spell.harm()
	}
	var joined []episode
	for _, spell := range spells {
		if spell.State == Critical && harm[Overloaded] > harm[Critical]/4 {
			continue
		}
		if last := len(joined) - 1; last >= 0 && spell.From-joined[last].to < respite {
			e := &joined[last]
			e.state, e.to, e.harm = min(e.state, spell.State), spell.To, e.harm+spell.harm()
		} else {
			joined = append(joined, episode{spell.Node, spell.State, spell.From, spell.To, spell.harm()})
		}
	}
	return joined
}

// mainEpisodes picks the worst episode of each of the worst nodes, and then their
// next worst while there is room. A critical one must rival the worst of all.
func mainEpisodes(s *model.Scenario, m *BottleneckMap) []episode {
	const room, rival, slight = 4, 0.25, 0.05
	byHarm := func(a, b episode) int { return cmp.Compare(b.harm, a.harm) }
	var told, spare []episode
	for _, node := range m.Ranked {
		own := episodes(m.Spells[node], s.Horizon/25)
		if len(own) == 0 || len(told) == room {
			break
		}
		slices.SortStableFunc(own, byHarm)
		if len(told) == 0 || own[0].state == Overloaded || own[0].harm >= rival*told[0].harm {
			told = append(told, own[0])
			spare = append(spare, slices.DeleteFunc(own[1:], func(e episode) bool { return e.harm < slight*own[0].harm })...)
		}
	}
	slices.SortStableFunc(spare, byHarm)
	told = append(told, spare[:min(len(spare), room-len(told))]...)
	slices.SortStableFunc(told, func(a, b episode) int { return cmp.Compare(a.from, b.from) })
	return told
}

// clause tells one episode, in the light of those before it.
func clause(s *model.Scenario, earlier []episode, e episode) string {
	name, when := s.Nodes[e.node].Name, span(s, e.from, e.to)
	company, again, lastEnd := 0, false, 0.0
	for _, other := range earlier {
		again, lastEnd = again || other.node == e.node, max(lastEnd, other.to)
		if other.to-e.from > (e.to-e.from)/10 {
			company++
		}
	}
	switch {
	case again:
		return fmt.Sprintf("%s again %s", name, when)
	case e.state == Critical:
		return fmt.Sprintf("%s is critical %s", name, when)
	case len(earlier) == 0:
		return name + " " + when
	case company == 1:
		return fmt.Sprintf("%s joins it %s", name, when)
	case company > 1:
		return fmt.Sprintf("%s joins them %s", name, when)
	case e.from-lastEnd < s.Horizon/25:
		return fmt.Sprintf("%s takes over %s", name, when)
	default:
		return fmt.Sprintf("then %s %s", name, when)
	}
}

func span(s *model.Scenario, from, to float64) string {
	switch start, end := from < s.Horizon/1000, to >= s.Horizon; {
	case start && end:
		return "throughout"
	case start:
		return "from the start to " + FormatSpellTime(s, to)
	case end:
		return "from " + FormatSpellTime(s, from) + " on"
	default:
		return "from " + FormatSpellTime(s, from) + " to " + FormatSpellTime(s, to)
	}
}

// FormatSpellTime writes a spell's start, end or peak time no more finely than it is known.
func FormatSpellTime(s *model.Scenario, t float64) string {
	grain := s.RoundUp(s.Horizon / 2000)
	if minute := float64(model.Minute) / float64(s.Unit); s.HasClock && s.Horizon >= 60*minute {
		grain = minute
	}
	return s.FormatTime(min(math.Round(t/grain)*grain, s.Horizon))
}

// untold sums up the bottlenecks that have no clause of their own.
func untold(s *model.Scenario, m *BottleneckMap, told []episode) []string {
	var others [Overloaded + 1][]string
	recurs := 0
	for _, node := range m.Ranked {
		if !slices.ContainsFunc(told, func(e episode) bool { return e.node == node }) {
			state := m.WorstDuring(node, 0, s.Horizon)
			others[state] = append(others[state], s.Nodes[node].Name)
		} else {
			recurs += len(episodes(m.Spells[node], s.Horizon/25))
		}
	}
	var clauses []string
	if more := recurs - len(told); more == 1 {
		clauses = append(clauses, "1 lesser spell besides")
	} else if more > 1 {
		clauses = append(clauses, fmt.Sprintf("%d lesser spells besides", more))
	}
	for _, state := range [...]State{Overloaded, Critical} {
		switch names := others[state]; len(names) {
		case 0:
		case 1:
			clauses = append(clauses, fmt.Sprintf("%s is %s at times", names[0], state))
		case 2:
			clauses = append(clauses, fmt.Sprintf("%s and %s are %s at times", names[0], names[1], state))
		default:
			clauses = append(clauses, fmt.Sprintf("%s more are %s at times", model.FormatNumber(float64(len(names))), state))
		}
	}
	return clauses
}
