package table

import (
	"fmt"
	"slices"
	"strings"
)

func (t *Table) matching(which string) ([]Day, error) {
	if which == "" {
		return t.Days, nil
	}
	if !t.hasDays() && len(t.Days) == 1 {
		return nil, fmt.Errorf("the table has no dates, so the day %s cannot be picked; leave the day out", quote(which))
	}
	wanted, err := t.matcher(which)
	if err != nil {
		return nil, err
	}
	days := slices.DeleteFunc(slices.Clone(t.Days), func(d Day) bool { return !wanted(d.label) })
	if len(days) == 0 {
		return nil, fmt.Errorf("the table has no rows for %s; its days are %s", quote(which), t.daysText())
	}
	return days, nil
}

func (t *Table) matcher(which string) (func(dayLabel) bool, error) {
	switch {
	case among(which, "weekday weekdays"):
		return func(d dayLabel) bool { return d.weekday() >= 0 && d.weekday() < 5 }, nil
	case among(which, "weekend weekends"):
		return func(d dayLabel) bool { return d.weekday() >= 5 }, nil
	}
	from, to, ranged := strings.Cut(which, "..")
	if !ranged {
		to = from
	}
	first, err := t.parseDay(from)
	if err != nil {
		return nil, err
	}
	last, err := t.parseDay(to)
	return func(d dayLabel) bool {
		switch {
		case first.kind == weekday:
			return d.weekday() >= 0 && (int32(d.weekday())-first.number+7)%7 <= (last.number-first.number+7)%7
		case first.kind == ordinal && d.kind == noDay:
			d = dayLabel{ordinal, d.number + 1}
		}
		return d.kind == first.kind && d.number >= first.number && d.number <= last.number
	}, err
}

func (t *Table) parseDay(text string) (dayLabel, error) {
	text = strings.TrimSpace(text)
	if number, rest, count := digits(text); rest == "" && count > 0 && count < 6 {
		return dayLabel{ordinal, int32(number)}, nil
	}
	s, ok := parseStamp(text)
	if !ok || !s.hasDay() {
		return dayLabel{}, fmt.Errorf("%s is not a day; write mean, each, all, a date such as 2024-03-04, a range FROM..TO, a weekday, weekdays or weekends", quote(text))
	}
	if s.date.open && t.Settled.Dates == "" && !s.date.dotted {
		return dayLabel{}, fmt.Errorf("%s could have the day or the month first; write it as 2024-03-04", quote(text))
	}
	if own := t.Days[0].label; own.kind == yearless && s.date.kind == calendar {
		s.date.kind = yearless
	} else if own.kind == calendar && s.date.kind == yearless {
		s.date.kind, s.date.year = calendar, own.time().Year()
	}
	order := t.Settled.Dates
	if order == "" {
		order = DayFirst
	}
	label, ok := s.date.resolve(order)
	if !ok {
		return label, fmt.Errorf("%s is not a date in the table's order; write it as 2024-03-04", quote(text))
	}
	if t.Days[0].label.kind == weekday && label.kind == calendar { // a weekly roster
		label = dayLabel{weekday, int32(label.weekday())}
	}
	return label, nil
}
