package perfect

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// Attempt is one run of the two bounds, from a start in the past up to time 0.
type Attempt struct {
	Start        int // how many arrivals back
	Times        []float64
	Upper, Lower Bound
	// Meeting is when the last job on which the bounds differ leaves. They have
	// met if it is not after 0.
	Meeting float64
}

// Bound is one of the two queues, at each of an attempt's times.
type Bound struct{ InSystem, Workload []float64 }

// Trace repeats a draw by the sandwich and records its attempts. It begins nearer
// to time 0 than Draw does, so that there are failures to see; the queue that it
// ends with is the same.
func (s *Sampler) Trace(ctx context.Context, number, points int) ([]Attempt, error) {
	s.begin(ctx, number)
	defer s.end()
	var attempts []Attempt
	for k := max(1, int(s.firstStart())/32); s.bracket(k); k *= 2 {
		attempts = append(attempts, s.record(k, points))
		if s.err == nil && attempts[len(attempts)-1].Meeting <= 0 {
			return attempts, nil
		}
	}
	return nil, s.err
}

// record is squeeze, watched at evenly spaced times.
func (s *Sampler) record(k, points int) Attempt {
	a := Attempt{Start: k, Times: floats.Span(make([]float64, points), s.time(k), 0), Meeting: s.time(k)}
	a.Times[points-1] = 0
	upper, lower := newCensus(a.Times), newCensus(a.Times)
	for _, older := range s.present {
		upper.add(s.time(k), older.finish)
		a.Meeting = later(a.Meeting, older.finish)
	}
	unit := 1 / s.queue.ArrivalRate
	for _, now := range a.Times {
		for ; k > 0 && s.time(k) <= now && s.spend(s.parts); k-- {
			high, low := s.upper.admit(s.time(k), s.fed(k)), s.lower.admit(s.time(k), s.fed(k))
			upper.add(s.time(k), high.finish)
			lower.add(s.time(k), low.finish)
			if high != low || !s.sameBranches() {
				a.Meeting = later(a.Meeting, high.finish)
			}
		}
		a.Upper.Workload = append(a.Upper.Workload, s.upper.workload(now)*unit)
		a.Lower.Workload = append(a.Lower.Workload, s.lower.workload(now)*unit)
	}
	a.Upper.InSystem, a.Lower.InSystem = upper.counts(), lower.counts()
	floats.Scale(unit, a.Times)
	a.Meeting *= unit
	return a
}

// sameBranches catches fork-join bounds that differ in a part other than a job's last.
func (s *Sampler) sameBranches() bool {
	return !s.upper.branches || floats.Equal(s.upper.free, s.lower.free)
}

// census counts the customers present at each of some evenly spaced times.
type census struct{ times, changes []float64 }

func newCensus(times []float64) census { return census{times, make([]float64, len(times)+1)} }

func (c census) add(arrival, finish float64) {
	c.changes[c.from(arrival)]++
	c.changes[c.from(finish)]--
}

// from returns the place of the first time that is not before t.
func (c census) from(t float64) int {
	first, last := c.times[0], len(c.times)-1
	if t <= first {
		return 0
	}
	if t > c.times[last] {
		return last + 1
	}
	k := int((t - first) / (c.times[last] - first) * float64(last))
	for c.times[k] < t {
		k++
	}
	return k
}

func (c census) counts() []float64 {
	return floats.CumSum(make([]float64, len(c.times)), c.changes[:len(c.times)])
}
