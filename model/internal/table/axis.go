package table

import (
	"math"
	"slices"
	"strings"
	"time"
)

// scale is the way in which a column's cells stand for times.
type scale uint8

const (
	written    scale = iota // dates and clock readings
	serial                  // a spreadsheet's days, or a fraction of one
	epoch                   // since 1970
	looseClock              // 730 or 7.30
	hourOfDay               // 7.5
	elapsed                 // since time 0
	dayNumber
)

// Serial numbers between these, 1954 to 2119, are taken for dates.
const earliestSerial, latestSerial = 20000, 80000

// axis reads days or times from a column, or from several that each hold a part.
type axis struct {
	*column
	parts  []*column // such as year, month and day
	joint  string
	scale  scale
	unit   float64 // seconds in one, for epoch and elapsed
	origin float64 // the number that stands for time 0
	snap   float64 // a serial this many seconds from a whole minute was rounded from it
	holds  cellKind
	bare   bool // elapsed, in a unit that the table does not name
}

func (a *axis) cell(r row) string {
	if a.parts == nil {
		return r.cell(a.index)
	}
	cells := make([]string, len(a.parts))
	for i, part := range a.parts {
		if cells[i] = r.cell(part.index); cells[i] == "" {
			return ""
		}
	}
	return strings.Join(cells, a.joint)
}

func (a *axis) uses(c *column) bool {
	return a != nil && (a.column == c || slices.Contains(a.parts, c))
}

func (a *axis) parse(cell string) (stamp, bool) {
	switch a.scale {
	case written:
		return parseStamp(cell)
	case looseClock:
		if point := strings.IndexByte(cell, '.'); point >= 0 && point == len(cell)-2 {
			cell += "0"
		} else if point < 0 && a.unit == minute && len(cell) < 3 {
			cell = "00" + cell
		}
		r, rest, ok := cutClock(cell)
		return stamp{clock: r.seconds(), hasClock: true}, ok && rest == ""
	}
	value, ok := anyNumber(cell)
	if !ok || value < 0 {
		return parseStamp(cell) // a column may mix true dates with serial numbers
	}
	switch a.scale {
	case serial:
		return a.fromSerial(value)
	case epoch:
		s := stampAt(value * a.unit)
		s.zoned = true
		return s, value*a.unit < 1e10
	case dayNumber:
		return stamp{date: writtenDate{kind: ordinal, first: int(value)}}, value < 1e6
	}
	seconds := (value - a.origin) * a.unit
	return stamp{clock: seconds, hasClock: true}, seconds < 1e12 && (a.scale == elapsed || seconds < 2*day)
}

func (a *axis) fromSerial(value float64) (stamp, bool) {
	seconds := math.Round(value*day*1000) / 1000
	if whole := math.Round(seconds/minute) * minute; math.Abs(seconds-whole) <= a.snap {
		seconds = whole
	}
	if a.holds == clockCell {
		return stamp{clock: seconds, hasClock: true}, value < 2
	}
	s := stampAt(seconds - serialEpoch*day)
	s.hasClock = a.holds == momentCell
	return s, value > earliestSerial && value < latestSerial
}

// stampAt converts seconds since 1970.
func stampAt(seconds float64) stamp {
	midnight := math.Floor(seconds/day) * day
	year, month, date := time.Unix(int64(midnight), 0).UTC().Date()
	return stamp{date: writtenDate{kind: calendar, year: year, first: int(month), second: date}, clock: seconds - midnight, hasClock: true}
}

// numberRange summarises a column of numbers.
type numberRange struct {
	values    []float64
	low, high float64
	whole     bool
	decimals  int // the most in any cell
}

func rangeOf(c *column) numberRange {
	n := numberRange{values: c.numbers(), low: math.Inf(1), high: math.Inf(-1), whole: true}
	for _, value := range n.values {
		n.low, n.high, n.whole = min(n.low, value), max(n.high, value), n.whole && value == math.Floor(value)
	}
	for _, cell := range c.cells {
		if mark := strings.LastIndexAny(cell, ".,"); mark >= 0 {
			n.decimals = max(n.decimals, len(cell)-mark-1)
		}
	}
	return n
}

// axisOf says how a column tells the time, or gives nil. Numbers need a telling
// heading, unless the column is presumed to hold times.
func axisOf(c *column, presumed bool, options *Options) *axis {
	switch {
	case c.kind > numberCell:
		return &axis{column: c, holds: c.kind}
	case c.kind != numberCell:
		return nil
	}
	named := (c.says(timeWords) || c.says(dateWords)) && !c.says(durationWords) && !c.says(staffWords) && perUnit(c.name) == 0 && !c.says(pluralWords)
	if !presumed && (!named || classify(c.name) > numberCell) { // "Day 1" heads counts
		return nil
	}
	n := rangeOf(c)
	if len(n.values) == 0 || n.low < 0 {
		return nil
	}
	if a := absoluteAxis(c, n); a != nil {
		return a
	}
	if c.says(dateWords) && !c.says(timeWords) && n.whole {
		return &axis{column: c, scale: dayNumber, holds: dayCell}
	}
	return relativeAxis(c, n, options)
}

// absoluteAxis recognises numbers that are dates.
func absoluteAxis(c *column, n numberRange) *axis {
	if s, ok := parseStamp(c.cells[0]); ok && n.whole && n.low > 19000000 && s.hasDay() {
		if s.hasClock {
			return &axis{column: c, holds: momentCell}
		}
		return &axis{column: c, holds: dayCell}
	}
	for _, unit := range []float64{1, 1e-3, 1e-6, 1e-9} {
		if n.low*unit > 6e8 && n.high*unit < 4e9 {
			return &axis{column: c, scale: epoch, unit: unit, holds: momentCell}
		}
	}
	switch {
	case n.low <= earliestSerial || n.high >= latestSerial || namedUnit(c) > 0 && namedUnit(c) < day:
		return nil
	case !n.whole:
		return &axis{column: c, scale: serial, holds: momentCell, snap: snapOf(n)}
	case c.says(dateWords) || n.high-n.low <= 3*float64(len(n.values)):
		return &axis{column: c, scale: serial, holds: dayCell}
	}
	return nil
}

// snapOf is the rounding error of the serials, if within it all are whole minutes.
func snapOf(n numberRange) float64 {
	tolerance := min(45, 0.5*day*math.Pow10(-n.decimals)+0.001)
	for _, value := range n.values {
		if math.Abs(math.Remainder(value*day, minute)) > tolerance {
			return 0
		}
	}
	return tolerance
}

func namedUnit(c *column) float64 {
	for _, word := range wordsOf(strings.Join(c.headings, " ")) {
		if unit := unitNamed(word); unit > 0 {
			return unit
		}
	}
	return 0
}

// relativeAxis recognises numbers that are times of day, or times since the start.
func relativeAxis(c *column, n numberRange, options *Options) *axis {
	a := &axis{column: c, holds: clockCell, unit: namedUnit(c)}
	every := func(test func(float64) bool) bool {
		return !slices.ContainsFunc(n.values, func(v float64) bool { return !test(v) })
	}
	padded := slices.ContainsFunc(c.cells, func(cell string) bool { return len(cell) == 4 && cell[0] == '0' })
	clockLike := a.unit == 0 && !sameName(c.name, "t") || a.unit == hour
	switch {
	case clockLike && n.whole && n.high <= 2400 && (padded || n.high >= 600) && every(func(v float64) bool { return math.Mod(v, 100) < 60 }):
		a.scale, a.unit = looseClock, minute
	case clockLike && !n.whole && n.high < 2 && n.decimals >= 4 && (snapOf(n) > 0 || n.high < 1 && n.decimals >= 8):
		a.scale, a.snap = serial, snapOf(n)
	case clockLike && !n.whole && n.high <= 24 && n.decimals <= 2 && looksDotted(n):
		a.scale, a.unit = looseClock, hour
	case a.unit == hour && n.high <= 24:
		a.scale = hourOfDay
	case a.unit > 0:
		a.scale = elapsed
	case c.says("period interval slot bucket") && numbersRows(c) && options.Interval > 0:
		a.scale, a.unit, a.origin = elapsed, options.Interval, n.low
	default:
		a.scale, a.bare, a.unit = elapsed, true, options.Unit
		if a.unit == 0 {
			a.unit = 1
		}
	}
	return a
}

// looksDotted tells 7.00, 7.30, 8.00 from decimal hours: no fraction reaches .60,
// and they step by minutes that divide an hour.
func looksDotted(n numberRange) bool {
	halfPast := false
	for _, value := range n.values {
		minutes := math.Round(100 * math.Mod(value, 1))
		if minutes >= 60 {
			return false
		}
		halfPast = halfPast || minutes == 30
	}
	return halfPast && n.high >= 1
}
