package staffing

import (
	"context"
	"fmt"
	"math"

	"github.com/qscope/qscope/engine/internal/events"
	"github.com/qscope/qscope/engine/internal/measure"
	"github.com/qscope/qscope/engine/internal/parallel"
	"github.com/qscope/qscope/model"
)

const (
	mostServers = 1_000_000_000
	// An interval's figure must clear the goal with this one-sided confidence.
	confidence = 0.999
)

// UnreachableError says that no number of servers meets the goal in an interval.
type UnreachableError struct{ Interval int }

func (e *UnreachableError) Error() string {
	return fmt.Sprintf("no number of servers meets the target in interval %d", e.Interval+1)
}

// Replications suggests how many days to search on: what a few seconds and a
// few hundred megabytes allow. It is a function of the problem alone.
func (p *Problem) Replications(ctx context.Context) (int, error) {
	const nanoseconds, bytes, fewest, most = 2.5e9, 4e7, 8, 8000
	part, node := upstream(p.Scenario, p.Node)
	part.Nodes[node].Servers = model.Constant(math.Inf(1))
	plan, err := events.NewPlan(part, 0)
	if err != nil {
		return 0, err
	}
	pilot := plan.Observe(0, nil)
	if err := pilot.RunBefore(ctx, part.Horizon); err != nil {
		return 0, err
	}
	size := float64(pilot.Bytes())
	cost := plan.Cost() + float64(p.intervals())*(1000+size/4)
	return int(max(fewest, min(most, nanoseconds/cost, bytes/size))), nil
}

// search fixes the intervals in order of time, each on the days as the ones
// before it left them, so that backlog carries over.
type search struct {
	*Problem
	size    int     // the days in a full stage
	margin  float64 // in standard errors
	formula []Formula
}

// Search returns the servers for each interval. The formula's figures only guide it.
func (p *Problem) Search(ctx context.Context, formula []Formula, replications int, progress func(share float64)) ([]int64, error) {
	s := &search{Problem: p, size: replications, margin: measure.Student(max(2, replications), confidence), formula: formula}
	last, err := s.opening(ctx)
	if err != nil {
		return nil, err
	}
	var earlier *stage
	levels := make([]int64, p.intervals())
	for k := range levels {
		floor := s.steadyFloor(levels, k)
		chosen, raised, err := s.settle(ctx, earlier, last, floor)
		if err != nil {
			return nil, err
		}
		if levels[k] = chosen.servers; k > 0 {
			levels[k-1] = raised.servers
		}
		earlier, last = raised, chosen
		progress(float64(k+1) / float64(len(levels)))
	}
	s.fillDips(levels)
	return levels, nil
}

// opening runs the days up to the first interval, with the scenario's own servers.
func (s *search) opening(ctx context.Context) (*stage, error) {
	part, node := upstream(s.Scenario, s.Node)
	if s.Edges[0] == 0 { // nobody may start before the plan does
		part.Nodes[node].Servers = model.Constant(0)
	}
	plan, err := events.NewPlan(part, s.Seed)
	if err != nil {
		return nil, err
	}
	start := &stage{interval: -1, days: make([]day, s.size)}
	return start, parallel.For(ctx, s.Workers, s.size, func(ctx context.Context, _, r int) error {
		start.days[r] = day{plan.Observe(r, nil), &book{Problem: s.Problem, node: node}}
		return start.days[r].network.RunBefore(ctx, s.Edges[0])
	})
}

// settle staffs the interval after last. Too few servers there also hurt those
// still waiting from before. If that forces many more, it tries whether one more
// in the last interval is the cheaper cure, and returns that stage as it then is.
func (s *search) settle(ctx context.Context, earlier, last *stage, floor int64) (chosen, raised *stage, err error) {
	k := last.interval + 1
	own, chosen, err := s.fewest(ctx, last, floor)
	for err == nil && earlier != nil && float64(chosen.servers-own)*s.length(k) > s.length(k-1) {
		more := earlier.next(last.servers + 1)
		if err = s.extend(ctx, more, earlier, s.size); err != nil {
			break
		}
		var after *stage
		own, after, err = s.fewest(ctx, more, floor)
		if err != nil || float64(chosen.servers-after.servers)*s.length(k) <= s.length(k-1) {
			break
		}
		last, chosen = more, after
	}
	return chosen, last, err
}

// fewest returns the servers that the interval after last needs for its own
// customers, and the stage with the fewest that also suit earlier ones.
func (s *search) fewest(ctx context.Context, last *stage, floor int64) (own int64, chosen *stage, err error) {
	t := &trials{search: s, last: last, failed: floor - 1, stages: map[int64]*stage{}}
	guess := s.guess(last)
	for chosen == nil || chosen.servers <= t.failed {
		if chosen, err = t.lowest(ctx, guess, t.promising); err != nil {
			return 0, nil, err
		}
		if err = s.extend(ctx, chosen, last, s.size); err != nil {
			return 0, nil, err
		}
		if !s.suits(chosen, 0) {
			t.failed = chosen.servers
		}
		guess = chosen.servers
	}
	own, t.failed = chosen.servers, chosen.servers-1
	chosen, err = t.lowest(ctx, max(own, s.toClear(last, chosen)), func(ctx context.Context, tried *stage) (bool, error) {
		if tried.servers < s.toClear(last, chosen) {
			return false, nil
		}
		err := s.extend(ctx, tried, last, s.size)
		return s.suits(tried, 0) && s.sparesEarlier(tried), err
	})
	return own, chosen, err
}

// guess follows the formula's rise or fall from the last interval.
func (s *search) guess(last *stage) int64 {
	k := last.interval + 1
	guess := s.formula[k].Servers
	if k > 0 && s.formula[k-1].Servers > 0 {
		guess *= float64(last.servers) / s.formula[k-1].Servers
	}
	if !(guess <= mostServers) {
		return last.servers
	}
	return int64(math.Round(guess))
}

// suits reports whether a stage meets the goal in its own interval. For one with
// only some of the days, it says whether the rest are likely to leave it so,
// after shifting that forecast by so many of its standard errors.
func (s *search) suits(tried *stage, shift float64) bool {
	const occupancyNoise = 2 // so that a load exactly at the cap is not refused by chance
	share := float64(len(tried.days)) / float64(s.size)
	errors := shift * math.Sqrt(1-share)
	return tried.own().clears(s.Goal, s.margin*math.Sqrt(share)-errors) &&
		!tried.own().crowded(s.Goal, float64(tried.servers)*s.length(tried.interval), occupancyNoise*math.Sqrt(share)+errors)
}

// sparesEarlier lets a stage use up part of the margin of the intervals before it.
func (s *search) sparesEarlier(tried *stage) bool {
	for i := range len(tried.figures) - 1 {
		if !tried.figures[i].clears(s.Goal, 0.7*s.margin) {
			return false
		}
	}
	return true
}

// toClear is the servers that an interval without demand keeps for those left
// over, about whom a service level would say nothing: enough to finish their
// work in half of it.
func (s *search) toClear(last, tried *stage) int64 {
	const negligible = 0.02
	if tried.own().Customers > 0 {
		return 0
	}
	left := 0.0
	for _, d := range last.days {
		left += float64(d.network.Present(d.book.node)) / float64(len(last.days))
	}
	turns := s.Scenario.Nodes[s.Node].Service.Rate.Integral(s.Edges[tried.interval], s.Edges[tried.interval+1])
	if left < negligible || turns == 0 {
		return 0
	}
	return int64(math.Ceil(left * min(1, 2/turns)))
}

// steadyFloor stops a plan from flickering while demand holds steady. A level
// from which it had to rise only lived off the interval before, so it is not
// tried again.
func (s *search) steadyFloor(levels []int64, k int) (floor int64) {
	for j := k - 1; j > 0 && s.formula[j-1].sameDemand(s.formula[k]) && s.formula[j].sameDemand(s.formula[k]); j-- {
		if levels[j] > levels[j-1] {
			floor = max(floor, levels[j-1]+1)
		}
	}
	return int64(min(float64(floor), s.formula[k].Servers))
}

// fillDips raises the one such level that steadyFloor could not foresee.
func (s *search) fillDips(levels []int64) {
	for k := 1; k+1 < len(levels); k++ {
		rim := min(levels[k-1], levels[k+1])
		if f := s.formula; levels[k] == rim-1 && float64(rim) <= f[k].Servers && f[k].sameDemand(f[k-1]) && f[k].sameDemand(f[k+1]) {
			levels[k] = rim
		}
	}
}
