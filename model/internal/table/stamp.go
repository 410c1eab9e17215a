package table

import "strings"

// stamp is what one cell says about time: any of a day, a clock reading, the end
// of an interval and an offset from UTC. Clock readings are seconds.
type stamp struct {
	date                    writtenDate
	clock, end, offset      float64
	hasClock, hasEnd, zoned bool
	meridiem                bool // am or pm was written
}

func (s *stamp) hasDay() bool { return s.date.kind != noDay }

// parseStamp reads a day, a time or a span of time, or a day with either.
func parseStamp(cell string) (stamp, bool) {
	if cell == "" || len(cell) > 80 {
		return stamp{}, false
	}
	cell = plainTime(cell)
	if s, ok := parseMoment(cell); ok {
		return s, true
	}
	left, right, _ := strings.Cut(cell, " - ") // a span with the date on both sides
	from, ok := parseMoment(left)
	to, alsoOK := parseMoment(right)
	from.end, from.hasEnd = to.clock, true
	return from, ok && alsoOK && from.hasClock && to.hasClock
}

// plainTime lowers the case and rewrites the East Asian ways with dates.
func plainTime(cell string) string {
	cell = strings.ToLower(narrow(cell))
	if !isASCII(cell) && strings.ContainsAny(cell, "年月時时년월시") {
		cell = strings.Map(func(r rune) rune {
			switch r {
			case '年', '月', '년', '월':
				return '/'
			case '時', '时', '시':
				return 'h'
			case '日', '일', '分', '분', '台':
				return ' '
			}
			return r
		}, cell)
	}
	if strings.HasPrefix(cell, "[") || strings.HasPrefix(cell, "(") {
		cell = strings.Replace(strings.Trim(cell, "[]()"), ", ", " - ", 1)
	}
	return strings.TrimSpace(cell)
}

func parseMoment(cell string) (stamp, bool) {
	var s stamp
	rest := s.cutDay(cell)
	if rest == "" {
		return s, s.hasDay()
	}
	iso := s.hasDay() && rest[0] == 't'
	if s.hasDay() {
		rest = strings.TrimPrefix(skip(rest, " ,t_:-@"), "at ")
	}
	from, rest, ok := cutClock(rest)
	if !ok {
		return s, false
	}
	s.hasClock = true
	if to, after, ok := cutSpanEnd(rest, from, iso); ok {
		s.setSpan(from, to)
		return s, after == ""
	}
	if from.bare && !s.hasDay() { // a plain number, unless its column shows otherwise
		return s, false
	}
	s.clock, s.meridiem = from.seconds(), from.half != 0
	if rest = skip(s.cutZone(rest), " ,"); rest != "" {
		rest = s.cutTrailingDay(rest)
	}
	if s.date.kind == calendar && !s.date.open && (s.date.year == 1899 || s.date.year == 1900) { // a spreadsheet's date for a bare time
		s.date = writtenDate{}
	}
	return s, rest == ""
}

// cutDay reads a date or weekday. Beside a date, the weekday adds nothing.
func (s *stamp) cutDay(cell string) (rest string) {
	date, rest, ok := cutDate(cell)
	if !ok {
		word, after := cutWord(cell)
		if word == "" || weekdayOf(word) < 0 {
			return cell
		}
		if date, rest, ok = cutDate(skip(after, " ,.-")); !ok {
			date, rest = writtenDate{kind: weekday, first: weekdayOf(word)}, skip(after, ".")
		}
	}
	if word, after := cutWord(skip(rest, " ,(")); len(word) > 1 && weekdayOf(word) >= 0 {
		rest = skip(after, ").")
	}
	s.date = date
	return rest
}

// cutTrailingDay reads the date in "07:00 4 March" or the year in "Mar 4 07:00:00 2024".
func (s *stamp) cutTrailingDay(text string) string {
	if !s.hasDay() {
		return s.cutDay(text)
	}
	if year, rest, count := digits(text); count == 4 && s.date.kind == yearless {
		s.date.kind, s.date.year = calendar, year
		return rest
	}
	return text
}

// cutZone reads Z, UTC or an offset. A name such as EST is passed over.
func (s *stamp) cutZone(text string) string {
	text = skip(text, " ")
	word, rest := cutWord(text)
	switch {
	case word == "z" || word == "utc" || word == "gmt":
		s.zoned, text = true, rest
	case len(word) >= 3 && len(word) <= 4 && strings.HasSuffix(word, "t") && weekdayOf(word) < 0 && monthOf(word) == 0:
		return rest
	}
	if text == "" || text[0] != '+' && text[0] != '-' {
		return text
	}
	hours, rest, count := digits(text[1:])
	minutes := 0
	if count == 4 {
		hours, minutes = hours/100, hours%100
	} else if after, ok := strings.CutPrefix(rest, ":"); ok {
		minutes, rest, _ = digits(after)
	}
	if count == 0 || hours > 14 || minutes > 59 {
		return text
	}
	s.zoned, s.offset = true, float64(hours)*hour+float64(minutes)*minute
	if text[0] == '-' {
		s.offset = -s.offset
	}
	if word, after := cutWord(skip(rest, " ")); word == "utc" || len(word) >= 3 && strings.HasSuffix(word, "t") {
		return after
	}
	return rest
}
