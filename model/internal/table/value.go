package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// isIndex recognises a column of row numbers.
func (l *layout) isIndex(c *column) bool {
	words := wordsOf(c.name)
	named := len(l.header) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !among(word, indexWords+" 0 number") }) && !sameName(c.name, "number")
	if named && (len(words) > 0 || c.index == 0) {
		return true
	}
	return numbersRows(c) && scoreAsCount(c) <= 0 && (len(c.cells) >= 20 || c.index == 0 && len(l.columns) > 2) || len(c.cells) >= 50 && numbersRows(c) && !c.says(pluralWords)
}

// scoreAsCount is positive for a heading that speaks of arrivals, and negative
// for one that speaks of something else.
func scoreAsCount(c *column) (score int) {
	for words, points := range map[string]int{countWords: 4, demandWords: 2, "total all": 1, outcomeWords: -3, staffWords: -8} {
		if c.says(words) {
			score += points
		}
	}
	counted := perUnit(c.name) > 0 || c.says("of per") && c.says(countWords)
	serialNumber := c.says("no nr number num ref") && !c.says(pluralWords+" of") && len(wordsOf(c.name)) > 1
	if !counted && (c.says(measureWords) || serialNumber || c.says("time") && !c.says(pluralWords)) {
		score -= 8
	}
	if strings.Contains(c.name, "%") || len(c.cells) > 0 && strings.HasSuffix(c.cells[0], "%") {
		score -= 8
	}
	return score
}

// isPlainCount tells "number of calls" from "token count", which describes one arrival.
func isPlainCount(c *column) bool {
	other := func(word string) bool {
		return !among(word, countWords+" "+demandWords+" of number no num total per") && unitNamed(word) == 0
	}
	return scoreAsCount(c) > 0 && !slices.ContainsFunc(wordsOf(c.name), other) && !among(strings.ToLower(c.name), "call arrival")
}

func scoreAsStaff(c *column) int {
	switch {
	case c.says(measureWords) || c.says("required needed hours per break pay rate wage") || strings.Contains(c.name, "%"):
		return -1
	case c.says(staffWords):
		return 1
	}
	return 0
}

// numberColumns lists the columns that could hold the values, best first.
func (r *reader) numberColumns() []*column {
	score := scoreAsCount
	switch r.options.Quantity {
	case Staff:
		score = scoreAsStaff
	case Shares:
		score = func(*column) int { return 0 }
	}
	found := r.pick(func(c *column) bool {
		// An empty column of calls must be reported, not passed over for another.
		spoilt := c.kind < numberCell && c.says(pluralWords) && isPlainCount(c) && score(c) > 0
		return r.free(c) && (c.kind == numberCell && !r.isIndex(c) || spoilt)
	})
	slices.SortStableFunc(found, func(a, b *column) int { return cmp.Compare(score(b), score(a)) })
	return found
}

func (r *reader) findValue() error {
	var candidates []*column
	options, named := &r.options, r.options.Column != ""
	if !named {
		candidates = r.numberColumns()
	} else {
		c, err := r.find(options.Column)
		if err != nil {
			return err
		}
		if candidates = []*column{c}; !r.free(c) { // naming the times says that each row is an arrival
			candidates = nil
		}
	}
	spacing := r.studySpacing()
	if len(candidates) == 0 || options.Rows == RowsArrivals && !named {
		return r.withoutValue(spacing)
	}
	if r.rowsAreArrivals(candidates, spacing) {
		return r.withoutValue(rowSpacing{spans: spacing.spans})
	}
	return r.takeValue(candidates)
}

// rowsAreArrivals tells a log, whose numbers describe each arrival, from counts.
// Counts come at regular times, equally often, and are usually headed as such.
func (r *reader) rowsAreArrivals(candidates []*column, spacing rowSpacing) bool {
	options, best := &r.options, candidates[0]
	score, named := scoreAsCount(best), options.Column != ""
	regular := spacing.even || spacing.coarse
	switch {
	case options.Rows == RowsArrivals:
		r.binned = true
	case options.Quantity == Staff:
		return !named && scoreAsStaff(best) < 0 && (r.ends != nil || spacing.spans)
	case options.Rows == RowsIntervals || options.Quantity != Counts || spacing.spans:
	case named || isPlainCount(best):
		if r.binned = !regular && !r.elapsed(); r.binned {
			options.Rows = RowsArrivals
			r.warn("the times are irregular, so %v was read as the number arriving at each time. %s counts each row as one arrival instead", best, options.setting("column", r.times.key()))
		}
	case !regular || !spacing.steady || score < 0 && !best.says(outcomeWords),
		spacing.gap < minute && !r.elapsed() && (!spacing.unique || len(candidates) > 1 || spacing.gap < 1):
		if spacing.coarse && (r.times != nil || spacing.unique) {
			r.warn("read each row as one arrival, though the times are round. If the rows are intervals, name their counts with %s", options.setting("column", best.key()))
		}
		return true
	case score <= 0 && (spacing.gap < minute || !spacing.even) && !r.elapsed():
		r.warn("read %v as the arrivals in each interval. If each row is one arrival, say so with %s", best, options.setting("rows", RowsArrivals))
	}
	return false
}

func (r *reader) takeValue(candidates []*column) error {
	options := &r.options
	r.value = candidates[0]
	if r.value.kind != numberCell && !slices.ContainsFunc(r.body, func(at row) bool { return classify(at.cell(r.value.index)) == numberCell }) && (r.value.kind != blankCell || options.Column == "") {
		return fmt.Errorf("%v holds no numbers (%s has %s); mend it, or name another with %s", r.value, r.sheet.place(r.body[0].line), quote(r.body[0].cell(r.value.index)), options.setting("column", "NAME"))
	}
	if r.binned {
		r.ends, r.ending = nil, false
	}
	var rivals []string
	for _, c := range candidates[1:] {
		if options.Quantity <= Rates && scoreAsStaff(c) > 0 && c.kind == numberCell {
			continue
		}
		rivals = append(rivals, c.key())
	}
	if len(rivals) > 0 {
		r.warn("several columns hold numbers; took %v and left %s. %s takes another", r.value, list(rivals), options.setting("column", rivals[0]))
	}
	options.Column = r.keyOf(r.value)
	for _, c := range r.pick(func(c *column) bool { return r.free(c) && c != r.value && c.kind == numberCell && scoreAsStaff(c) > 0 }) {
		r.table.StaffColumn = cmp.Or(r.table.StaffColumn, r.keyOf(c))
	}
	for _, heading := range r.value.headings {
		r.table.Per = max(r.table.Per, perUnit(heading))
	}
	r.table.NamedRate = r.value.says("rate lambda")
	return nil
}

// withoutValue takes each row as one arrival, or in a roster as one person's shift.
func (r *reader) withoutValue(spacing rowSpacing) error {
	options := &r.options
	shifts := options.Quantity == Staff && (r.ends != nil || spacing.spans)
	switch {
	case shifts:
		return nil
	case options.Quantity != Counts || options.Rows == RowsIntervals || spacing.spans && spacing.unique:
		return fmt.Errorf("no column holds numbers beside the times (the columns are %s); add one, or name it with %s", list(keysOf(r.columns)), options.setting("column", "NAME"))
	case spacing.even && spacing.unique && spacing.gap >= minute && options.Rows == "" && options.Column == "":
		r.warn("the rows are evenly spaced like intervals, but no column holds counts, so each row was read as one arrival. If that is meant, say so with %s", options.setting("rows", RowsArrivals))
	}
	r.binned, r.table.Log, r.ends, r.ending = true, true, nil, false
	options.Rows, options.Column = RowsArrivals, ""
	return nil
}

// rowSpacing is how the sample's rows lie in time.
type rowSpacing struct {
	gap    float64 // the commonest between distinct times
	even   bool    // most gaps are that one
	coarse bool    // every time is a multiple of five minutes
	unique bool    // no time comes twice
	steady bool    // most times come equally often
	spans  bool    // the times are written as spans
}

func (r *reader) studySpacing() rowSpacing {
	byDay, repeats := map[writtenDate][]float64{}, map[stamp]int{}
	spacing := rowSpacing{coarse: !r.elapsed()}
	for s := range r.sampleStamps() {
		spacing.spans = spacing.spans || s.hasEnd
		spacing.coarse = spacing.coarse && math.Mod(s.clock, 5*minute) == 0
		if repeats[s]++; repeats[s] == 1 {
			byDay[s.date] = append(byDay[s.date], s.clock)
		}
	}
	gaps, often := tally{}, tally{}
	for _, clocks := range byDay {
		slices.Sort(clocks)
		for i := 1; i < len(clocks); i++ {
			gaps.add(clocks[i] - clocks[i-1])
		}
	}
	for _, n := range repeats {
		often.add(float64(n))
	}
	gap, share := gaps.mode()
	spacing.gap, spacing.even = gap, share >= 0.6 && gaps[gap] >= 2 || len(gaps) == 0 || r.elapsed() && share == 1
	if len(gaps) == 0 {
		spacing.gap, spacing.even = day, r.times == nil || spacing.coarse
	}
	usual, share := often.mode()
	spacing.steady, spacing.unique = share >= 0.8, usual == 1 && share == 1
	if r.times == nil && r.elapsed() { // the rows are said to be successive intervals
		spacing.steady = true
	}
	return spacing
}

// tally counts how often each length of time occurs.
type tally map[float64]int

func (t tally) add(value float64) { t[Tidy(value)]++ }

// mode gives the commonest value, the least of them on a tie, and its share.
func (t tally) mode() (value, share float64) {
	most, total := 0, 0
	for v, n := range t {
		if total += n; n > most || n == most && v < value {
			value, most = v, n
		}
	}
	return value, float64(most) / float64(max(1, total))
}

// Tidy removes the rounding error from a sum of times.
func Tidy(seconds float64) float64 { return math.Round(seconds*1e6) / 1e6 }
