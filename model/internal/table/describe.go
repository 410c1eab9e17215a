package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// describe says back what was read, ahead of the details noted on the way.
func (a *arranger) describe() {
	details, t := a.table.Understood, a.table
	t.Understood = nil
	a.describeColumns()
	span := fmt.Sprintf("from %s to %s", t.timeText(t.Edges[0]), t.timeText(t.Edges[len(t.Edges)-1]))
	step := LengthText(a.step)
	if t.Bare && a.options.Unit == 0 {
		step = Figure(a.step)
	}
	switch {
	case a.binned && a.options.Interval == 0:
		a.options.Interval = a.step
		a.say("Interval: %s, %s; %s sets another", step, span, a.options.setting("interval", "LENGTH"))
	case a.even && a.options.Interval > a.step:
		a.say("Interval: %s, %s, joined into intervals of %s", step, span, LengthText(a.options.Interval))
	case a.even:
		a.say("Interval: %s, %s", step, span)
	default:
		a.say("Interval: uneven, %s", span)
		if !a.spans && a.options.Quantity == Counts {
			a.warn("the rows are unevenly spaced, so each was taken to last until the next. If they are equal intervals with some left out, give their length with %s", a.options.setting("interval", "15m"))
		}
	}
	a.say("Days: %s", t.daysText())
	t.Understood = append(t.Understood, details...)
}

func (a *arranger) describeColumns() {
	switch {
	case a.across != nil && a.across[0].hasClock:
		a.say("Values: a row for each day and %s for the times of day", plural(len(a.across), "column"))
	case a.across != nil:
		a.say("Values: a column for each day, from %s to %s", quote(a.across[0].name), quote(a.across[len(a.across)-1].name))
	case a.table.Log:
		a.say("Values: each row is one arrival (%s)", plural(a.used, "row"))
	case a.value == nil:
		a.say("Values: each row is one person's shift (%s)", plural(a.used, "row"))
	default:
		a.say("Values: %v (%s)", a.value, plural(a.used, "row"))
	}
	if a.filter != nil {
		a.say("Only the rows where %v is %s", a.filter, quote(a.wanted))
	}
	var parts []string
	if a.days != nil {
		parts = append(parts, "days from "+a.days.describe())
	}
	switch {
	case a.ends != nil:
		parts = append(parts, fmt.Sprintf("from %s to %v", a.times.describe(), a.ends.column))
	case a.times != nil && a.ending && !a.spans:
		parts = append(parts, a.times.describe()+", which marks the end of each interval")
	case a.times != nil:
		parts = append(parts, a.times.describe())
	}
	if len(parts) > 0 {
		a.say("Times: %s", strings.Join(parts, "; "))
	}
}

func (a *axis) describe() string {
	if a.parts != nil {
		return "columns " + list(keysOf(a.parts))
	}
	return a.String() + map[scale]string{
		serial: ", as spreadsheet serial numbers", epoch: ", as Unix times", looseClock: ", as clock readings",
		hourOfDay: ", as hours of the day", elapsed: ", as time since the start",
	}[a.scale]
}

func (t *Table) daysText() string {
	first, last := t.Days[0].label, t.Days[len(t.Days)-1].label
	switch {
	case first.kind == noDay:
		return fmt.Sprintf("%d, without dates", len(t.Days))
	case len(t.Days) == 1:
		return fmt.Sprintf("1, %v", first)
	}
	text := fmt.Sprintf("%s, from %v to %v", Figure(float64(len(t.Days))), first, last)
	if first.kind != calendar {
		return text
	}
	var worked [7]bool
	for _, d := range t.Days {
		worked[d.label.weekday()] = true
	}
	absent := -len(t.Days)
	for label := first; label.number <= last.number; label = label.plus(1) {
		if worked[label.weekday()] {
			absent++
		}
	}
	if worked == [7]bool{true, true, true, true, true} {
		text += ", weekdays only"
	}
	if absent > 0 {
		text += fmt.Sprintf("; no rows on %s between, which the average leaves out", plural(absent, "other date"))
	}
	return text
}

func (t *Table) timeText(seconds float64) string {
	switch {
	case t.Clock && seconds == day:
		return "24:00"
	case t.Clock:
		return ClockText(seconds)
	case t.Bare && t.Settled.Unit == 0 || seconds == 0:
		return Figure(seconds)
	}
	return LengthText(seconds)
}

// ClockText writes a time of day, with seconds only where there are some.
func ClockText(seconds float64) string {
	whole := int(math.Round(seconds)) % int(day)
	text := fmt.Sprintf("%02d:%02d", whole/3600, whole/60%60)
	if whole%60 != 0 {
		text += fmt.Sprintf(":%02d", whole%60)
	}
	return text
}

// LengthText writes a length of time as a scenario would: 90s, 15m, 2h or 1d.
func LengthText(seconds float64) string {
	for i, unit := range []float64{day, hour, minute} {
		if seconds > 0 && math.Mod(seconds, unit) == 0 {
			return strconv.FormatFloat(seconds/unit, 'f', -1, 64) + "dhm"[i:i+1]
		}
	}
	return strconv.FormatFloat(Tidy(seconds), 'f', -1, 64) + "s"
}
