package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// spelling gathers the evidence on what 03/04/2024 and 1,234 mean.
type spelling struct {
	dates map[writtenDate]bool // those whose order is open
	// For each decimal mark, the first cell that only it explains.
	needsPoint, needsComma  *witness
	doubtful                *witness // the first cell that both explain, differently
	doubtfulLogs, plainLogs logMean
}

type witness struct {
	line int
	cell string
}

type logMean struct{ sum, n float64 }

func (m *logMean) add(value float64) { m.sum, m.n = m.sum+math.Log(value+0.5), m.n+1 }

// settleSpelling fixes the order of dates and the decimal mark. It reads the whole
// sheet first only if the sample leaves one of them open.
func (r *reader) settleSpelling() error {
	seen := spelling{dates: map[writtenDate]bool{}}
	for _, h := range r.across {
		seen.noteDate(h.date)
	}
	rows := rowReader{layout: &r.layout}
	note := func(at row) {
		s, fault := rows.stampOf(at)
		if seen.noteDate(rows.date); fault == nil {
			seen.noteDate(s.date)
			r.noteNumbers(&seen, at)
		}
	}
	for _, at := range r.body {
		note(at)
	}
	openDates := r.options.Dates == "" && len(seen.dates) > 0 && len(seen.orders()) > 1
	openMark := r.options.Decimal == "" && seen.doubtful != nil && seen.needsPoint == nil && seen.needsComma == nil
	if last := r.body[len(r.body)-1].line; openDates || openMark {
		err := r.sheet.scan(func(at row) error {
			if at.line > last {
				note(at)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	r.settleDates(&seen)
	return r.settleDecimal(&seen)
}

func (s *spelling) noteDate(date writtenDate) {
	if date.open {
		s.dates[date] = true
	}
}

func (r *reader) noteNumbers(s *spelling, at row) {
	if r.value != nil {
		s.noteNumber(at.line, at.cell(r.value.index))
	}
	for _, h := range r.across {
		s.noteNumber(at.line, at.cell(h.index))
	}
}

func (s *spelling) noteNumber(line int, cell string) {
	asPoint, point := parseNumber(cell, '.')
	asComma, comma := parseNumber(cell, ',')
	switch {
	case point && comma && asPoint == asComma:
		s.plainLogs.add(math.Abs(asPoint))
	case point && comma:
		s.doubtfulLogs.add(min(math.Abs(asPoint), math.Abs(asComma)))
		if s.doubtful == nil {
			s.doubtful = &witness{line, cell}
		}
	case point && s.needsPoint == nil:
		s.needsPoint = &witness{line, cell}
	case comma && s.needsComma == nil:
		s.needsComma = &witness{line, cell}
	}
}

// span is the number of days from the first date to the last in the given order,
// or -1 if some date is then impossible.
func (s *spelling) span(order string) int {
	low, high := int32(math.MaxInt32), int32(math.MinInt32)
	for date := range s.dates {
		label, ok := date.resolve(order)
		if !ok {
			return -1
		}
		low, high = min(low, label.number), max(high, label.number)
	}
	return int(high - low)
}

// orders lists the possible orders, the one that keeps the days closest first.
func (s *spelling) orders() []string {
	orders := slices.DeleteFunc([]string{DayFirst, MonthFirst}, func(order string) bool { return s.span(order) < 0 })
	dotted, short := true, true
	for date := range s.dates {
		dotted, short = dotted && date.dotted, short && date.kind == calendar && date.year <= 31
	}
	if short && s.span(YearFirst) >= 0 && len(orders) > 0 && 20*s.span(YearFirst) < s.span(orders[0]) && 20*s.span(YearFirst) < s.span(orders[len(orders)-1]) {
		return append([]string{YearFirst}, orders...)
	}
	if dotted && len(orders) == 2 {
		return orders[:1]
	}
	slices.SortStableFunc(orders, func(a, b string) int { return cmp.Compare(s.span(a), s.span(b)) })
	return orders
}

func (r *reader) settleDates(seen *spelling) {
	if len(seen.dates) == 0 || r.options.Dates != "" {
		return
	}
	orders := seen.orders()
	if len(orders) == 0 { // the pass over the rows will name a date that does not fit
		orders = []string{DayFirst}
	}
	r.options.Dates = orders[0]
	words := map[string]string{DayFirst: "day first", MonthFirst: "month first", YearFirst: "year first"}
	if len(orders) == 1 {
		r.say("Dates: %s", words[orders[0]])
		return
	}
	why := ""
	if seen.span(orders[0]) < seen.span(orders[1]) {
		why = ", which keeps them closer together"
	}
	r.warn("the dates are ambiguous between day and month; read them %s%s. %s reads them %s",
		words[orders[0]], why, r.options.setting("dates", orders[1]), words[orders[1]])
}

func (r *reader) settleDecimal(seen *spelling) error {
	options := &r.options
	switch {
	case options.Decimal != "":
	case seen.needsPoint != nil && seen.needsComma != nil:
		return fmt.Errorf("the numbers mix decimal marks: %s has %s and %s has %s; write them all one way",
			r.sheet.place(seen.needsPoint.line), quote(seen.needsPoint.cell), r.sheet.place(seen.needsComma.line), quote(seen.needsComma.cell))
	case seen.needsComma != nil:
		options.Decimal = Comma
		r.say("Numbers: with a decimal comma")
	case seen.needsPoint == nil && seen.doubtful != nil:
		options.Decimal = r.likelierMark(seen)
		if r.separatedBy(",") && options.Decimal == Point && strings.Contains(seen.doubtful.cell, ".") {
			break // where commas part the cells, a point is the decimal mark
		}
		other := map[string]string{Point: Comma, Comma: Point}[options.Decimal]
		taken, _ := parseNumber(seen.doubtful.cell, markOf(options.Decimal))
		left, _ := parseNumber(seen.doubtful.cell, markOf(other))
		r.warn("%s: %s is ambiguous; read it as %g. %s reads it as %g", r.sheet.place(seen.doubtful.line), quote(seen.doubtful.cell), taken, options.setting("decimal", other), left)
	}
	r.decimal = markOf(options.Decimal)
	return nil
}

func markOf(decimal string) byte {
	if decimal == Comma {
		return ','
	}
	return '.'
}

// likelierMark takes the reading that is nearer in size to the plain numbers
// around it. Without any, semicolons suggest a decimal comma.
func (r *reader) likelierMark(seen *spelling) string {
	asDecimal, asThousands := Point, Comma
	if strings.Contains(seen.doubtful.cell, ",") {
		asDecimal, asThousands = Comma, Point
	}
	if plain, small := seen.plainLogs, seen.doubtfulLogs; plain.n > 0 {
		if plain.sum/plain.n > small.sum/small.n+math.Log(1000)/2 {
			return asThousands
		}
		if plain.sum > 0 && (asDecimal == Point || r.separatedBy(";")) {
			return asDecimal
		}
	}
	if r.separatedBy(";") {
		return Comma
	}
	return Point
}

func (r *reader) separatedBy(separator string) bool {
	return r.sheet.text != nil && r.sheet.text.separator == separator
}
