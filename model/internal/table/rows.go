package table

import "strings"

// rowReader reads the day and time of successive rows.
type rowReader struct {
	*layout
	date     writtenDate // the latest seen: exports often give it only once
	dateCell string
}

// badCell is a cell that does not hold the day or time that it should.
type badCell struct {
	axis *axis
	cell string
}

func (r *rowReader) stampOf(at row) (stamp, *badCell) {
	if r.sections && isSection(at) {
		s, _ := parseStamp(strings.TrimSuffix(at.cells[len(at.cells)-1], ":"))
		r.date = s.date
	}
	if r.days != nil {
		if cell := r.days.cell(at); cell != r.dateCell && cell != "" {
			s, ok := r.days.parse(cell)
			if !ok || !s.hasDay() {
				return s, &badCell{r.days, cell}
			}
			r.date, r.dateCell = s.date, cell
		} else if cell == "" && (r.date.kind == noDay || r.times == nil) {
			return stamp{}, &badCell{r.days, cell}
		}
	}
	if r.times == nil {
		return stamp{date: r.date}, nil
	}
	cell := r.times.cell(at)
	s, ok := r.times.parse(cell)
	if (!ok || !s.hasClock) && r.times.scale == written && r.times.holds == clockCell { // 7, or 07.05.12, among other times
		s, ok = (&axis{scale: looseClock}).parse(cell)
	}
	switch {
	case !ok || !s.hasClock && r.times.holds == clockCell:
		return s, &badCell{r.times, cell}
	case r.times.holds == clockCell && (r.days != nil || r.sections || !s.hasDay()):
		s.date = r.date
	case !s.hasDay():
		if r.date.kind == noDay {
			return s, &badCell{r.times, cell}
		}
		s.date = r.date
	}
	r.date, s.hasClock = s.date, true
	return s, nil
}

// withEnd adds the end of the row's interval, if a column gives it.
func (r *rowReader) withEnd(s stamp, at row) (stamp, *badCell) {
	if r.ends == nil {
		return s, nil
	}
	cell := r.ends.cell(at)
	end, ok := r.ends.parse(cell)
	if !ok || r.elapsed() && end.clock <= s.clock {
		return s, &badCell{r.ends, cell}
	}
	s.end, s.hasEnd = end.clock, true
	return s, nil
}
