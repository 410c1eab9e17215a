package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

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
