package table

import (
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
		return r.noTimes()
	}
	r.labels = r.pick(func(c *column) bool {
		return c.kind == textCell && r.free(c) && (!meansAll(c.cells[0]) || !c.constant())
	})
	r.studySequence()
	return nil
}

func (r *reader) noTimes() error {
	first := r.body[0]
	for _, cell := range first.cells {
		if len(cell) == len("17:03.9") && cell[2] == ':' && cell[5] == '.' {
			return fmt.Errorf("%s: %s is only minutes and seconds, as a spreadsheet saves a precise time; format the column as yyyy-mm-dd hh:mm:ss and save it again", r.sheet.place(first.line), quote(cell))
		}
	}
	return fmt.Errorf("no column holds times (the columns are %s, and the first row is %s); name the one that does with %s, or if the rows are successive intervals give their length with %s",
		list(keysOf(r.columns)), list(first.cells), r.options.setting("time", "COLUMN"), r.options.setting("interval", "15m"))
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
