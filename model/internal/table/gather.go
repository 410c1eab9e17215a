package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// slot is an interval of one day. Its length is 0 until it is known.
type slot struct {
	day          dayLabel
	from, length float64
}

// gatherer makes the one full pass over the rows.
type gatherer struct {
	*reader
	rows      rowReader
	afternoon afternoon
	zones     zones
	labeller  labeller

	values map[slot]float64 // NaN where the cell was empty
	bins   *bins            // instead, when rows are events

	used      int     // rows
	sum       float64 // of their values
	repeated  flagged // rows for an interval that had one already
	empty     flagged // cells without a value
	untimed   flagged // events without a time
	notes     flagged // rows of text
	totals    flagged
	unplaced  error // a number without a time, which may stand only at the foot
	sinceSum  float64
	lastTotal float64
	pass      int32 // through the day, in a table without dates
	previous  float64
}

// flagged counts the rows of some kind and remembers the first.
type flagged struct {
	n, line int
	cell    string
}

func (f *flagged) add(line int, cell string) {
	if f.n++; f.n == 1 {
		f.line, f.cell = line, cell
	}
}

func (r *reader) gather() (*gatherer, error) {
	g := &gatherer{reader: r, rows: rowReader{layout: &r.layout}, values: map[slot]float64{}, lastTotal: math.NaN()}
	if err := g.zones.target(&r.options); err != nil {
		return nil, err
	}
	if r.binned {
		g.bins = newBins(r.options.Interval, r.elapsed())
	}
	for _, at := range r.preamble { // the first section's day may stand above the header
		if r.sections && isSection(at) {
			_, _ = g.rows.stampOf(at)
		}
	}
	first := r.body[0].line
	err := r.sheet.scan(func(at row) error {
		if at.line < first {
			return nil
		}
		return g.row(at)
	})
	if err != nil {
		return nil, err
	}
	return g, g.conclude()
}

func (g *gatherer) row(at row) error {
	s, fault := g.rows.stampOf(at)
	if fault == nil {
		s, fault = g.rows.withEnd(s, at)
	}
	switch {
	case g.excluded(at):
		return nil
	case fault != nil:
		return g.stray(at, fault)
	case !g.binned && g.sumsUp(at):
		g.totals.add(at.line, "")
		return nil
	case g.unplaced != nil:
		return g.unplaced
	}
	if err := g.checkWidth(at); err != nil {
		return err
	}
	if g.times == nil && g.elapsed() {
		s.clock = float64(g.used) * g.options.Interval
	}
	g.used++
	if g.across == nil {
		return g.take(at, s, g.value)
	}
	for _, h := range g.across {
		if err := g.take(at, merge(s, h.stamp), h.column); err != nil {
			return err
		}
	}
	return nil
}

// sumsUp recognises a row for all queues together, among rows for each.
func (g *gatherer) sumsUp(at row) bool {
	return slices.ContainsFunc(g.labels, func(c *column) bool { return meansAll(at.cell(c.index)) })
}

// checkWidth catches a number that its own separator has cut in two.
func (g *gatherer) checkWidth(at row) error {
	if g.headed == 0 || len(at.cells) <= g.headed || g.table.Log || !g.separatedBy(",") {
		return nil
	}
	if _, rest, count := digits(at.cells[len(at.cells)-1]); count == 0 || rest != "" && rest[0] != '.' {
		return nil
	}
	return fmt.Errorf("%s has %d cells but the header has %d, so a comma may have split a number (%s); put such numbers in quotation marks, or save with semicolons or tabs",
		g.sheet.place(at.line), len(at.cells), g.headed, quote(strings.Join(at.cells, ",")))
}

func (g *gatherer) take(at row, s stamp, c *column) error {
	value := 1.0
	if c != nil {
		var err error
		if value, err = g.number(at, c); err != nil {
			return err
		}
	}
	if g.halfDay {
		s = g.afternoon.adjust(s)
	}
	key, err := g.slotOf(s)
	if err != nil {
		return fmt.Errorf("%s: %w", g.sheet.place(at.line), err)
	}
	if !math.IsNaN(value) {
		g.sum, g.sinceSum = g.sum+value, g.sinceSum+value
	}
	if g.binned {
		return g.bins.add(key, value)
	}
	old, seen := g.values[key]
	if seen && !math.IsNaN(old) {
		if math.IsNaN(value) {
			return nil
		}
		g.repeated.add(at.line, "")
		value += old
	}
	if g.values[key] = value; len(g.values) > maxIntervals {
		return fmt.Errorf("the table has over %s intervals, the limit; export longer ones, or if each row is one arrival say so with %s", Figure(maxIntervals), g.options.setting("rows", RowsArrivals))
	}
	return nil
}

func (g *gatherer) number(at row, c *column) (float64, error) {
	const largest = 1e12
	cell := at.cell(c.index)
	value, ok := parseNumber(cell, g.decimal)
	cure := ""
	switch {
	case !ok && isMissing(cell):
		g.empty.add(at.line, cell)
		return math.NaN(), nil
	case !ok && classify(cell) == numberCell:
		cure = "does not use the same decimal mark as the rest; write them all one way, or set " + g.options.setting("decimal", "point|comma")
	case !ok:
		cure = "is not a number; write only the number, or leave the cell empty if it is unknown"
	case value < 0:
		cure = "is negative; use 0 or more, or leave the cell empty if it is unknown"
	case value > largest:
		cure = "is over 1e12, the limit; check that this is the right column"
	default:
		return value, nil
	}
	return 0, fmt.Errorf("%s, %v: %s %s", g.sheet.place(at.line), c, quote(cell), cure)
}

func (g *gatherer) slotOf(s stamp) (slot, error) {
	label, err := g.labeller.label(s.date, &g.options)
	if err != nil {
		return slot{}, err
	}
	key := slot{day: label, from: Tidy(s.clock)}
	switch {
	case !s.hasEnd || g.binned:
	case g.elapsed():
		key.length = Tidy(s.end - s.clock)
	default:
		if key.length = lengthOf(s.clock, s.end); !s.meridiem && key.length > 17*hour && s.clock < 13*hour && s.end > 0 && s.end < s.clock { // 9-5
			key.length -= 12 * hour
		}
	}
	if s.zoned {
		key = g.zones.convert(key, s.offset)
	}
	if label.kind == noDay && !g.elapsed() {
		key.day = g.passOf(key)
	}
	return key, nil
}

// passOf starts a new day when a table without dates goes round the clock again.
func (g *gatherer) passOf(key slot) dayLabel {
	const disorder = 3 * hour // in a log, as when it is sorted by the time of leaving
	key.day.number = g.pass
	position := math.Mod(key.from-g.dayStart+day, day)
	_, seen := g.values[key]
	again := g.binned && position < g.previous-disorder || seen && position != g.previous && len(g.labels) == 0 && g.options.Quantity != Staff
	if g.previous = position; again && g.ordered {
		g.pass++
	}
	return dayLabel{number: g.pass}
}

// labeller resolves dates, remembering the last as most rows repeat it.
type labeller struct {
	written writtenDate
	last    dayLabel
	started bool
}

func (l *labeller) label(date writtenDate, options *Options) (dayLabel, error) {
	if l.started && date == l.written {
		return l.last, nil
	}
	label, ok := date.resolve(options.Dates)
	switch {
	case !ok:
		return label, fmt.Errorf("%d/%d is not a date in the order %s; write all the dates one way, or give the order with %s", date.first, date.second, options.Dates, options.setting("dates", "dmy|mdy"))
	case l.started && label.kind != l.last.kind:
		return label, fmt.Errorf("the days are named in two ways, as %v and as %v; write them all alike", l.last, label)
	}
	*l = labeller{date, label, true}
	return label, nil
}
