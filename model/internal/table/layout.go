package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// layout is the role of each column.
type layout struct {
	*outline

	days, times, ends *axis // any may be nil
	value             *column
	across            []heading // instead of value, when days or times run along the header
	filter            *column
	wanted            string // in the filter's column
	labels            []*column

	binned   bool // rows are events, to be counted in intervals
	sections bool // a row holding only a day heads the rows below it
	ending   bool // times mark the ends of their intervals
	decimal  byte
	sequence
}

// heading is a column of numbers for one day, or for one time of day.
type heading struct {
	*column
	stamp
}

func (l *layout) free(c *column) bool {
	return !l.days.uses(c) && !l.times.uses(c) && !l.ends.uses(c) && c != l.filter
}

func (l *layout) elapsed() bool {
	if l.times != nil {
		return l.times.scale == elapsed
	}
	return l.days == nil && (l.across == nil || !l.across[0].hasClock)
}

func (r *reader) assignRoles() error {
	if err := r.findFilter(); err != nil {
		return err
	}
	if err := r.findTimes(); err != nil {
		return err
	}
	r.findDays()
	r.findAcross()
	r.sections = r.days == nil && r.times != nil && r.times.holds == clockCell && slices.ContainsFunc(r.body, isSection)
	if r.across == nil {
		if err := r.findValue(); err != nil {
			return err
		}
	}
	if r.times == nil && r.elapsed() && (r.options.Interval == 0 || r.value == nil && r.across == nil) {
		return fmt.Errorf("no column holds times (the columns are %s, and the first row is %s); name the one that does with %s, or if the rows are successive intervals give their length with %s",
			list(keysOf(r.columns)), list(r.body[0].cells), r.options.setting("time", "COLUMN"), r.options.setting("interval", "15m"))
	}
	r.labels = r.pick(func(c *column) bool { return c.kind == textCell && r.free(c) && !(meansAll(c.cells[0]) && c.constant()) })
	r.studySequence()
	return nil
}

func isSection(r row) bool {
	return r.filled() == 1 && classify(strings.TrimSuffix(r.cells[len(r.cells)-1], ":")) == dayCell
}

func (r *reader) findFilter() (err error) {
	if r.options.Where == "" {
		return nil
	}
	name, wanted, ok := strings.Cut(r.options.Where, "=")
	if !ok {
		return fmt.Errorf("%s names no value; write it as %s", quote(name), r.options.setting("where", "Queue=Sales"))
	}
	r.wanted = trim(wanted)
	r.filter, err = r.find(trim(name))
	return err
}

func (l *layout) excluded(r row) bool {
	return l.filter != nil && !strings.EqualFold(r.cell(l.filter.index), l.wanted)
}

// rankAsTime orders the columns that could be the time of a row.
func rankAsTime(a *axis) (rank int) {
	if a.holds == momentCell {
		rank++
	}
	if a.scale == written || a.holds == momentCell {
		rank += 4
	}
	if a.says(startWords) {
		rank += 2
	}
	if a.says(endWords) {
		rank -= 3
	}
	if a.says(durationWords) || a.holds == momentCell && a.constant() {
		rank -= 8
	}
	return rank
}

func (r *reader) findTimes() error {
	if r.options.Time != "" {
		return r.takeTimes(r.options.Time)
	}
	axes := r.timeAxes()
	if len(axes) == 0 {
		return nil
	}
	slices.SortStableFunc(axes, func(a, b *axis) int { return cmp.Compare(rankAsTime(b), rankAsTime(a)) })
	r.times = axes[0]
	r.findEnds(axes)
	for _, rival := range axes[1:] {
		if r.free(rival.column) && rankAsTime(rival) >= rankAsTime(r.times)-2 && rival.holds == r.times.holds && rival.scale == r.times.scale {
			r.options.Time = r.keyOf(r.times.column)
			r.warn("several columns hold times; took %v. %s takes another", r.times.column, r.options.setting("time", rival.key()))
			break
		}
	}
	return nil
}

// takeTimes uses the column named, or the two in DATE+TIME.
func (r *reader) takeTimes(name string) error {
	c, err := r.find(name)
	if date, clock, two := strings.Cut(name, "+"); two && err != nil {
		return cmp.Or(r.takeTimes(trim(date)), r.takeTimes(trim(clock)))
	} else if err != nil {
		return err
	}
	switch a := axisOf(c, true, &r.options); {
	case a == nil:
		return fmt.Errorf("%v does not hold times; it begins with %s", c, quote(r.body[0].cell(c.index)))
	case a.holds == dayCell || a.holds == momentCell && atMidnight(a):
		r.days = a
	default:
		r.times = a
		r.findEnds(r.timeAxes())
	}
	return nil
}

// timeAxes lists the columns that hold times of day, alone or with dates.
func (r *reader) timeAxes() (axes []*axis) {
	var first *column
	dated := false
	for _, c := range r.columns {
		a := axisOf(c, false, &r.options)
		if a != nil && a.holds == momentCell && atMidnight(a) {
			a.holds, c.midnights = dayCell, true
		}
		if a != nil && a.holds != dayCell && c != r.filter {
			axes = append(axes, a)
		}
		dated = dated || a != nil && a.holds == dayCell
		if first == nil && a == nil && c.kind == numberCell && !r.isIndex(c) && scoreAsCount(c) <= 0 {
			first = c
		}
	}
	if hours, minutes := r.called("hour hr hh"), r.called("minute min mm"); hours != nil && minutes != nil {
		return []*axis{{column: hours, parts: []*column{hours, minutes}, joint: ":", holds: clockCell}}
	}
	if len(axes) == 0 && first != nil { // without a heading, only numbers that are plainly times will do
		a := axisOf(first, true, &r.options)
		if a != nil && a.holds != dayCell && (a.scale == serial || a.scale == epoch || !dated && first.index == 0 && len(r.columns) > 1 && slices.IsSorted(first.numbers())) {
			axes = append(axes, a)
		}
	}
	return axes
}

// atMidnight recognises dates that were saved with a time of 00:00.
func atMidnight(a *axis) bool {
	return !slices.ContainsFunc(a.cells, func(cell string) bool {
		s, _ := a.parse(cell)
		return s.clock != 0 || s.hasEnd
	})
}

// called finds the column whose whole name is one of the words.
func (l *layout) called(words string) *column {
	found := l.pick(func(c *column) bool { return c.kind != blankCell && among(strings.ToLower(c.name), words) })
	if len(found) != 1 {
		return nil
	}
	return found[0]
}

func (r *reader) findEnds(axes []*axis) {
	for _, a := range axes {
		alike := (a.scale == elapsed) == (r.times.scale == elapsed)
		unnamed := a.name == "" && a.index == r.times.index+1 && a.kind > numberCell
		if a.column != r.times.column && alike && (a.says(endWords) || unnamed) {
			r.ends = a
			return
		}
	}
	r.ending = r.times.says("end ending ended")
	if r.times.scale == hourOfDay && r.times.parts == nil {
		n := rangeOf(r.times.column)
		r.ending = r.ending || n.low == 1 && n.high == 24
	}
}

// findDays prefers dates to day numbers, and those to weekdays.
func (r *reader) findDays() {
	if r.days != nil || r.times != nil && r.times.holds == momentCell {
		return
	}
	if year, month, date := r.called("year yr"), r.called("month mon"), r.called("day dom"); year != nil && month != nil && date != nil && date.kind == numberCell {
		r.days = &axis{column: date, parts: []*column{year, month, date}, joint: "-", holds: dayCell}
		return
	}
	best := 0
	for _, c := range r.pick(r.free) {
		a := axisOf(c, false, &r.options)
		if a == nil || a.holds != dayCell && !c.midnights || c.says(durationWords) {
			continue
		}
		s, _ := a.parse(c.cells[0])
		rank := map[dayKind]int{calendar: 8, yearless: 6, ordinal: 4, weekday: 2}[s.date.kind]
		if c.says(endWords) || c.says("week month export exported report") || c.constant() {
			rank--
		}
		if rank > best {
			a.holds, r.days, best = dayCell, a, rank
		}
	}
}

// findAcross recognises days, or times of day, that run along the header.
func (r *reader) findAcross() {
	if r.options.Column != "" || r.times != nil && (r.days != nil || r.times.holds == momentCell) {
		return
	}
	names := &column{name: "hour", headings: []string{"hour"}, kind: numberCell}
	if r.times != nil {
		names = &column{name: "day", kind: numberCell}
	}
	candidates := r.pick(func(c *column) bool { return r.free(c) && c.kind <= numberCell && c.name != "" })
	for _, c := range candidates {
		if classify(c.name) == numberCell {
			names.cells = append(names.cells, c.name)
		}
	}
	reader := &axis{}
	if a := axisOf(names, true, &r.options); len(names.cells) > 1 && a != nil && a.scale != elapsed {
		reader = a
	}
	var others []*column
	for _, c := range candidates {
		s, ok := reader.parse(c.name)
		if ok && s.hasDay() && s.clock == 0 && !s.hasEnd {
			s.hasClock = false
		}
		if ok && s.hasClock == (r.times == nil) {
			r.across = append(r.across, heading{c, s})
		} else if c.kind == numberCell && !isTotal(c.name) && !r.isIndex(c) {
			others = append(others, c)
		}
	}
	if len(r.across) <= len(others) {
		r.across = nil
	} else if len(others) > 0 {
		r.warn("left out the columns %s, whose headings are not days or times like the rest", list(keysOf(others)))
	}
}
