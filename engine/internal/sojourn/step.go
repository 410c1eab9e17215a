// Package sojourn follows customers along the paths of an Euler scheme, which
// holds only counts, to draw their time in the network. docs/sojourn.md has the
// method.
package sojourn

import (
	"math"

	"github.com/qscope/qscope/engine/internal/variate"
)

// stay is one step at one node as a followed customer meets it. Nobody arrives
// during it, and its totals are known from the path.
type stay struct {
	servers, present  int64
	served, abandoned int64 // still to happen in the step
	ahead             int64 // those present who came before the customer
}

// fate is how a step ends for a customer.
type fate uint8

const (
	remains fate = iota
	finishes
	givesUp
)

// resolve draws the customer's fate, given the step's totals, and updates ahead.
func (s *stay) resolve(random *variate.Stream) fate {
	switch {
	case s.ahead < s.servers:
	case s.abandoned == 0:
		moved := min(s.served, s.ahead-s.servers+1)
		s.ahead, s.present, s.served = s.ahead-moved, s.present-moved, s.served-moved
	case s.waitAmongImpatient(random):
		return givesUp
	}
	if s.ahead >= s.servers || s.served == 0 {
		return remains
	}
	// Lemma 3 of the Euler paper. While there is a queue each completion picks one
	// of the servers; after that the survivors are a random subset of the busy.
	busy, departures := min(s.present, s.servers), s.served+s.abandoned
	freed := max(0, departures-(s.present-busy))
	picks := s.served - freed
	if random.Uniform() >= survival(busy, picks, freed) {
		return finishes
	}
	s.moveUp(random, busy-1, picks, freed)
	return remains
}

// survival is the chance that one of the busy outlasts so many completions that
// are replaced from the queue, and then so many that are not.
func survival(busy, picks, freed int64) float64 {
	return math.Pow(1-1/float64(busy), float64(picks)) * (1 - float64(freed)/float64(busy))
}

// moveUp shares the completions among the others in service. The customer's place
// there matters if servers go off duty, when the last to have started must wait again.
func (s *stay) moveUp(random *variate.Stream, others, picks, freed int64) {
	const few = 32
	if picks+freed > few {
		s.ahead = min(random.Binomial(s.ahead, survival(others, picks, freed)), others-freed)
		return
	}
	for k := int64(0); k < picks+freed && s.ahead > 0; k++ {
		if pick(random, others-max(0, k-picks)) < s.ahead {
			s.ahead--
		}
	}
}

// waitAmongImpatient plays the departures in order until the customer starts
// service or the step ends, and reports whether they gave up. Abandonments lean
// to the early part, when more are waiting. A crowded step is played in runs.
func (s *stay) waitAmongImpatient(random *variate.Stream) (gaveUp bool) {
	const mostRuns = 128
	run := 1 + min(s.served+s.abandoned, s.present-s.servers)/mostRuns
	for s.ahead >= s.servers && s.served+s.abandoned > 0 {
		queue, place := s.present-s.servers, s.ahead-s.servers
		events := min(s.served+s.abandoned, queue)
		completions := events - s.abandoned
		early, late := float64(s.abandoned)*float64(queue), float64(completions)*(float64(queue)-float64(events)/2)
		if random.Uniform()*(early+late) >= early {
			count := min(run, completions, place+1)
			s.ahead, s.present, s.served = s.ahead-count, s.present-count, s.served-count
			continue
		}
		count := min(run, s.abandoned)
		if random.Uniform()*float64(queue) < float64(count) {
			return true
		}
		// The customer stayed, so others wait too: queue is at least 2.
		s.ahead -= min(place, int64(float64(count)*float64(place)/float64(queue-1)+random.Uniform()))
		s.present, s.abandoned = s.present-count, s.abandoned-count
	}
	return false
}

// pick returns a whole number below n, each as likely.
func pick(random *variate.Stream, n int64) int64 {
	return min(n-1, int64(random.Uniform()*float64(n)))
}
