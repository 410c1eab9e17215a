package table

import (
	"math"
	"slices"
	"strings"
)

// findHeader gives the rows that head the table, if any, and the first row below.
func (s *sample) findHeader() (header []row, first int) {
	columns := s.columnsFrom(0)
	full := s.usualWidth()
	last, data := -1, 0
	for i := 0; i < min(topRows, len(s.rows)-1) && data <= 3; i++ {
		switch {
		case s.heads(i, columns, full):
			if last >= 0 && data > 0 && slices.Equal(s.rows[i].cells, s.rows[last].cells) {
				return s.headerEndingAt(last, columns, full), last + 1
			}
			if s.dataBelow(i, columns) > data || last < 0 && data == 0 {
				last, data = i, 0
			}
		case s.fits(i, columns):
			data++
		}
	}
	if last >= 0 {
		return s.headerEndingAt(last, columns, full), last + 1
	}
	for first < len(s.rows)-1 && !s.typed(first) {
		first++
	}
	return nil, first
}

func (s *sample) headerEndingAt(last int, columns []*column, full int) []row {
	first := last
	for first > 0 && last-first < 2 && s.rows[first-1].line == s.rows[first].line-1 && s.heads(first-1, columns, full) {
		first--
	}
	return s.rows[first : last+1]
}

// usualWidth is the median number of filled cells in a row of data.
func (s *sample) usualWidth() int {
	var widths []int
	for i, r := range s.rows {
		if s.typed(i) {
			widths = append(widths, r.filled())
		}
	}
	slices.Sort(widths)
	return widths[len(widths)/2]
}

// fits reports whether row i has what most rows have, and no words in its place.
func (s *sample) fits(i int, columns []*column) bool {
	agree, differ := 0, 0
	for j, kind := range s.kinds[i] {
		if want := columns[j].kind; want >= numberCell && kind == want {
			agree++
		} else if want >= numberCell && kind != blankCell {
			differ++
		}
	}
	return agree > differ
}

func (s *sample) dataBelow(i int, columns []*column) (n int) {
	for j := i + 1; j < min(len(s.rows), i+topRows); j++ {
		if s.fits(j, columns) {
			n++
		}
	}
	return n
}

// heads reports whether row i could be a header: wide enough, and with words, days
// or times where the other rows have numbers.
func (s *sample) heads(i int, columns []*column, full int) bool {
	r := s.rows[i]
	if n := r.filled(); 2*n < full || n == 1 && full > 1 && r.cells[0] != "" || isRule(r) {
		return false
	}
	if !s.typed(i) {
		return true
	}
	var numbers []float64
	labels, keyed := 0, false
	for j, c := range columns {
		switch kind := s.kind(i, j); {
		case c.kind > numberCell && kind >= numberCell:
			return false
		case c.kind > numberCell:
			keyed = !isTotal(r.cell(j))
		case c.kind == numberCell && kind > numberCell:
			labels++
		case c.kind == numberCell && kind == numberCell:
			value, _ := anyNumber(r.cells[j])
			numbers = append(numbers, value)
		}
	}
	return labels > len(numbers) || keyed && countsUp(numbers)
}

// countsUp recognises times, day numbers or serial dates along a header.
func countsUp(numbers []float64) bool {
	gaps := tally{}
	for i := 1; i < len(numbers); i++ {
		switch gap := numbers[i] - numbers[i-1]; {
		case gap <= 0 && numbers[i] != 0:
			return false
		case gap < 0.05 || numbers[i] > earliestSerial: // fractions of a day, or dates with some left out
			gaps.add(1)
		case math.Mod(numbers[i], 100) == 0 && gap > 40 && gap < 100: // 0755 to 0800
			gaps.add(gap - 40)
		default:
			gaps.add(gap)
		}
	}
	_, share := gaps.mode()
	return share >= 2.0/3 && (len(numbers) > 2 || numbers[0] > earliestSerial)
}

// isRule recognises a line drawn under a header.
func isRule(r row) bool { return strings.Trim(strings.Join(r.cells, ""), "-=:+_ ") == "" }

// name takes the names from the header's fullest row. A lower row wins a tie,
// as those above it name groups, unless it gives units.
func (l *outline) name(header []row) {
	l.header = header
	if len(header) == 0 {
		return
	}
	names := header[0]
	for _, r := range header[1:] {
		if worth(r) >= worth(names) && !givesUnits(r) {
			names = r
		}
	}
	// R leaves its column of row names out of the header.
	shift := 0
	if len(names.cells) == len(l.columns)-1 && names.cells[0] != "" && numbersRows(l.columns[0]) && l.columns[1].kind > numberCell && !mentions(names.cells[0], indexWords) {
		shift = 1
	}
	for _, c := range l.columns {
		c.name = strings.Join(strings.Fields(names.cell(c.index-shift)), " ")
		for _, r := range header {
			if heading := r.cell(c.index - shift); heading != "" {
				c.headings = append(c.headings, heading)
				l.headed = c.index + 1
			}
		}
		if c.name == "" && len(c.headings) > 0 && !givesUnits(row{cells: c.headings[:1]}) {
			c.name = c.headings[0]
		}
	}
}

// worth counts a row's distinct cells, and its dates twice.
func worth(r row) int {
	seen, dates := map[string]bool{"": true}, 0
	for _, cell := range r.cells {
		seen[cell] = true
		if s, ok := parseStamp(cell); ok && s.date.kind != weekday {
			dates++
		}
	}
	return len(seen) + dates
}

func givesUnits(r row) bool {
	units := 0
	for _, cell := range r.cells {
		lower := strings.ToLower(cell)
		if cell != "" && (isMissing(cell) || strings.ContainsAny(cell[:1], "([#%/") || strings.Contains(lower, "hh:") || strings.Contains(lower, "yy") ||
			strings.HasPrefix(lower, "per ") || among(lower, "s h kg m unit units text number")) {
			units++
		}
	}
	return units > 0 && 2*units >= r.filled()
}

// numbersRows recognises a column that counts 1, 2, 3 down or up the page.
func numbersRows(c *column) bool {
	if c.kind != numberCell {
		return false
	}
	values, steps := c.numbers(), 0
	for i := 1; i < len(values); i++ {
		if gap := values[i] - values[i-1]; gap == 1 || gap == -1 {
			steps++
		}
	}
	return steps > 0 && 10*steps >= 9*(len(values)-1)
}
