package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// entry is the value of one interval of one day.
type entry struct {
	slot
	value float64
}

func (e *entry) end() float64 { return Tidy(e.from + e.length) }

// arranger turns gathered intervals into the table's grid.
type arranger struct {
	*gatherer
	entries []entry
	step    float64 // the usual interval
	even    bool
	spans   bool // the rows gave their own ends
}

func (r *reader) arrange(g *gatherer) error {
	a := &arranger{gatherer: g}
	t := r.table
	t.Clock, t.Bare = !r.elapsed(), r.times != nil && r.times.bare
	if interval := r.options.Interval; t.Clock && interval > 0 && Tidy(math.Remainder(day, interval)) != 0 {
		return fmt.Errorf("an interval of %s does not divide a day; use one that does, such as %s", LengthText(interval), r.options.setting("interval", "15m"))
	}
	if r.binned {
		g.bins.settle(g.sum, r.times == nil)
		g.values = g.bins.slots()
	}
	for key, value := range g.values {
		a.entries = append(a.entries, entry{key, value})
		a.spans = a.spans || key.length > 0
	}
	g.values = nil
	if len(a.entries) == 0 {
		return fmt.Errorf("%v holds no numbers", r.value)
	}
	a.sort()
	a.roughStep()
	if t.Clock {
		if err := a.cutDays(); err != nil {
			return err
		}
	}
	if err := a.findStep(); err != nil {
		return err
	}
	a.setLengths()
	t.first = slices.MinFunc(a.entries, func(x, y entry) int { return cmp.Compare(x.from, y.from) }).from
	a.carryNightShifts()
	if err := a.fillGrid(); err != nil {
		return err
	}
	a.describe()
	a.fillHoles()
	return nil
}

func (a *arranger) sort() {
	slices.SortFunc(a.entries, func(x, y entry) int {
		if x.day != y.day {
			return cmp.Compare(x.day.number, y.day.number)
		}
		return cmp.Or(cmp.Compare(x.from, y.from), cmp.Compare(x.length, y.length), cmp.Compare(x.value, y.value))
	})
}

// byDay splits the sorted entries.
func (a *arranger) byDay() (days [][]entry) {
	for from, i := 0, 1; i <= len(a.entries); i++ {
		if i == len(a.entries) || a.entries[i].day != a.entries[from].day {
			days, from = append(days, a.entries[from:i]), i
		}
	}
	return days
}

func (a *arranger) findStep() error {
	gaps, between := tally{}, tally{}
	for i, e := range a.entries {
		switch {
		case e.length > 0:
			gaps.add(e.length)
		case i > 0 && e.day == a.entries[i-1].day:
			gaps.add(e.from - a.entries[i-1].from)
		case i > 0:
			between.add(float64(e.day.number-a.entries[i-1].day.number)*day + e.from - a.entries[i-1].from)
		}
	}
	delete(gaps, 0)
	step, share := gaps.mode()
	given := a.options.Interval
	apart, _ := between.mode()
	switch {
	case step == 0 && given > 0 && (a.times != nil || a.elapsed()):
		step, share = given, 1
	case step == 0 && apart > day && given != day && a.options.Quantity <= Rates:
		return fmt.Errorf("the rows are %s apart, and a count must cover a day or less; if each does cover one day, say so with %s", LengthText(apart), a.options.setting("interval", "1d"))
	case step == 0 && (apart > 0 || a.times == nil || a.options.Quantity > Rates):
		step, share = min(day, cmp.Or(apart, day)), 1
	case step == 0:
		return fmt.Errorf("there is only one time, so the length of its interval is unknown; give it with %s", a.options.setting("interval", "15m"))
	case given > 0 && !a.spans && share < 1 && multiples(gaps, given):
		step, share = given, 1
	case given > 0 && given < step:
		a.warn("the table's intervals of %s cannot be split, so they were kept", LengthText(step))
	}
	// Counts with rows left out have gaps that are multiples of the step. Rates more likely hold.
	a.step, a.even = step, share >= 2.0/3 || share >= 0.4 && a.options.Quantity == Counts && gaps[step] >= 3 && multiples(gaps, step)
	return nil
}

// roughStep finds the usual interval before it is known where the days end, and
// with it moves any times that mark ends back to the beginnings.
func (a *arranger) roughStep() {
	gaps := tally{}
	for i := 1; i < len(a.entries); i++ {
		e, before := &a.entries[i], &a.entries[i-1]
		gaps.add(cmp.Or(e.length, float64(e.day.number-before.day.number)*day+e.from-before.from))
	}
	step, _ := gaps.mode()
	a.step = cmp.Or(step, a.options.Interval)
	for i := 0; a.ending && !a.spans && i < len(a.entries); i++ {
		a.entries[i].from -= a.step
	}
}

func multiples(gaps tally, step float64) bool {
	for gap := range gaps {
		if Tidy(math.Remainder(gap, step)) != 0 {
			return false
		}
	}
	return true
}

// setLengths ends each interval after the usual step. Where the rows are uneven,
// or hold a level, each lasts until the next instead.
func (a *arranger) setLengths() {
	holds := !a.even || a.options.Quantity > Rates
	for _, entries := range a.byDay() {
		step := a.stepOf(entries)
		for i := range entries {
			e := &entries[i]
			switch {
			case e.length > 0:
			case i+1 < len(entries) && entries[i+1].from > e.from:
				if e.length = entries[i+1].from - e.from; !holds {
					e.length = min(e.length, step)
				}
			case holds && i > 0 && a.table.Clock && e.from < entries[0].from+day:
				e.length = min(entries[i-1].length, entries[0].from+day-e.from, day-math.Mod(e.from, day))
			case holds && i > 0:
				e.length = entries[i-1].length
			default:
				e.length = step
			}
		}
	}
}

// stepOf notices a day that was recorded in intervals of another length.
func (a *arranger) stepOf(entries []entry) float64 {
	const enough = 6
	if len(entries) < enough {
		return a.step
	}
	step := Tidy(entries[1].from - entries[0].from)
	for i := 2; i < len(entries); i++ {
		if Tidy(entries[i].from-entries[i-1].from) != step {
			return a.step
		}
	}
	return step
}
