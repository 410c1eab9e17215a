package table

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
)

// fillGrid spreads each entry over the intervals that it covers. Days recorded
// in different intervals thereby come to share one set of edges.
func (a *arranger) fillGrid() error {
	t, days := a.table, a.byDay()
	var n int
	t.Edges, n = a.edges()
	tooLarge := fmt.Errorf("%s of %s is over the limit of %s intervals or %s cells; use longer intervals or a shorter period, and look for a stray time",
		plural(len(days), "day"), plural(n, "interval"), Figure(maxIntervals), Figure(maxCells))
	if n > maxIntervals || n*len(days) > maxCells {
		return tooLarge
	}
	if n < 1 {
		return fmt.Errorf("the intervals are too short to tell apart; give a longer one with %s", a.options.setting("interval", "15m"))
	}
	work, overlaps := 0, flagged{}
	for _, entries := range days {
		values := slices.Repeat([]float64{math.NaN()}, n)
		for _, e := range entries {
			for i := sort.SearchFloat64s(t.Edges, Tidy(e.from)); i < n && t.Edges[i] < e.end() && !math.IsNaN(e.value); i++ {
				part := e.value
				if width := t.Edges[i+1] - t.Edges[i]; a.options.Quantity == Counts && width < e.length-1e-6 {
					part *= width / e.length
				}
				if !math.IsNaN(values[i]) && overlaps.n == 0 {
					overlaps.add(0, t.timeText(t.Edges[i]))
				}
				if values[i], work = plus(values[i], part), work+1; work > 4*maxCells {
					return tooLarge
				}
			}
		}
		t.Days = append(t.Days, Day{values, entries[0].day})
	}
	if overlaps.n > 0 && a.options.Quantity != Staff {
		a.warn("some intervals overlap, first at %s; their values were added together", overlaps.cell)
	}
	a.dropBlankDays()
	return nil
}

// edges also counts the intervals, and gives only that if they are too many.
func (a *arranger) edges() (edges []float64, n int) {
	set, low, high := map[float64]bool{}, math.Inf(1), 0.0
	for _, e := range a.entries {
		set[Tidy(e.from)], set[e.end()] = true, true
		low, high = min(low, e.from), max(high, e.end())
	}
	if a.binned && high-low > maxIntervals*a.step {
		return nil, int(min(math.MaxInt32, (high-low)/a.step+1))
	}
	for k := 0.0; a.binned && low+k*a.step < high; k++ { // a log's quiet intervals count too
		set[Tidy(low+k*a.step)] = true
	}
	return slices.Sorted(maps.Keys(set)), len(set) - 1
}

// dropBlankDays drops the days that have no value at all, as a blank column has none.
func (a *arranger) dropBlankDays() {
	known := func(v float64) bool { return !math.IsNaN(v) }
	days := slices.DeleteFunc(slices.Clone(a.table.Days), func(d Day) bool { return !slices.ContainsFunc(d.Values, known) })
	if blank := len(a.table.Days) - len(days); blank > 0 && len(days) > 0 {
		a.warn("left out %s without any value", plural(blank, "day"))
		a.table.Days = days
	}
}

// fillHoles decides what the intervals without a value mean.
func (a *arranger) fillHoles() {
	t := a.table
	switch {
	case a.options.Quantity > Rates:
		a.holdLevels()
		return
	case a.binned:
		a.fillLog()
		return
	}
	missing, first := a.countHoles()
	if missing == 0 {
		a.say("Missing intervals: none")
		return
	}
	summary := fmt.Sprintf("%s missing, first %s", plural(missing, "interval"), first)
	given := a.options.Missing != ""
	if !given && len(t.Days) > 1 {
		a.options.Missing = MissingSkip
		if a.omitsZeros() {
			a.options.Missing = MissingZero
		}
	}
	switch {
	case given:
		a.say("Missing intervals: %s", summary)
	case len(t.Days) == 1:
		a.warn("%s; taken to have no arrivals", summary)
	case a.options.Missing == MissingZero:
		a.warn("%s; taken as zero, since the table has small counts and no zeros. %s leaves them out of the average day instead", summary, a.options.setting("missing", MissingSkip))
	default:
		a.warn("%s; left out of the average day. %s counts them as no arrivals instead", summary, a.options.setting("missing", MissingZero))
	}
	if a.options.Missing == MissingZero || len(t.Days) == 1 {
		for _, d := range t.Days {
			zeroHoles(d.Values)
		}
	}
}

func (a *arranger) countHoles() (missing int, first string) {
	t, length := a.table, 0.0
	for _, d := range t.Days {
		for i, value := range d.Values {
			if !math.IsNaN(value) {
				continue
			}
			if length += t.Edges[i+1] - t.Edges[i]; first == "" {
				if first = "at " + t.timeText(t.Edges[i]); d.label.kind != noDay {
					first += " on " + d.label.String()
				}
			}
		}
	}
	return int(math.Ceil(Tidy(length / a.step))), first
}

// omitsZeros recognises an export that has no row where nothing arrived.
func (a *arranger) omitsZeros() bool {
	has := func(value float64) bool {
		return slices.ContainsFunc(a.entries, func(e entry) bool { return e.value == value })
	}
	return has(1) && !has(0)
}

func zeroHoles(values []float64) {
	for i, value := range values {
		if math.IsNaN(value) {
			values[i] = 0
		}
	}
}

// fillLog counts a quiet interval as zero, except before the log began or after it
// ended: there, so long as the other days would have had plenty, it is unknown.
func (a *arranger) fillLog() {
	const plenty = 15
	days, n := a.table.Days, len(a.table.Edges)-1
	known := func(v float64) bool { return !math.IsNaN(v) }
	begins, ends := slices.IndexFunc(days[0].Values, known), n
	for ends > 0 && !known(days[len(days)-1].Values[ends-1]) {
		ends--
	}
	for _, d := range days {
		zeroHoles(d.Values)
	}
	if len(days) == 1 || a.options.Missing == MissingZero {
		a.say("Missing intervals: none")
		return
	}
	blank := func(day, from, to int) bool {
		expected, busy := 0.0, 0
		for _, d := range days {
			if count := sum(d.Values[from:to]); count > 0 {
				expected, busy = expected+count/float64(len(days)-1), busy+1
			}
		}
		if expected < plenty || busy < len(days)-2 {
			return false
		}
		copy(days[day].Values[from:to], slices.Repeat([]float64{math.NaN()}, to-from))
		return true
	}
	if late, early := blank(0, 0, max(0, begins)), blank(len(days)-1, ends, n); late || early {
		a.warn("the log seems to begin or end part of the way through a day, so the rest of that day is left out of the average. %s counts it as no arrivals instead", a.options.setting("missing", MissingZero))
	} else {
		a.say("Missing intervals: none")
	}
}

// holdLevels lets a level last through the intervals without one. Between shifts
// that state their ends, though, nobody is on duty.
func (a *arranger) holdLevels() {
	for _, d := range a.table.Days {
		if a.spans && a.options.Quantity == Staff {
			zeroHoles(d.Values)
		}
		level := 0.0
		if first := slices.IndexFunc(d.Values, func(v float64) bool { return !math.IsNaN(v) }); first >= 0 {
			level = d.Values[first]
		}
		for i, value := range d.Values {
			if math.IsNaN(value) {
				d.Values[i] = level
			}
			level = d.Values[i]
		}
	}
	if a.empty.n > 0 && a.across == nil {
		taken := "the one before holds"
		if a.spans && a.options.Quantity == Staff {
			taken = "nobody is taken to be on that shift"
		}
		a.warn("%s without a value, the first at %s; %s", plural(a.empty.n, "row"), a.sheet.place(a.empty.line), taken)
	}
}

// sum adds up the values that are known.
func sum(values []float64) (total float64) {
	for _, value := range values {
		total = plus(total, value)
	}
	return total
}
