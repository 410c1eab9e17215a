package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// cellKind is what a cell looks like.
type cellKind uint8

const (
	blankCell cellKind = iota
	textCell
	numberCell
	dayCell
	clockCell  // a time, or a span of time
	momentCell // a day with a time
	cellKinds
)

func classify(cell string) cellKind {
	if isMissing(cell) {
		return blankCell
	}
	if _, ok := anyNumber(cell); ok {
		return numberCell
	}
	switch s, ok := parseStamp(cell); {
	case !ok:
		return textCell
	case !s.hasClock:
		return dayCell
	case !s.hasDay():
		return clockCell
	}
	return momentCell
}

// column is what the survey saw in one column.
type column struct {
	index    int
	name     string
	headings []string // all its cells in a header of several rows
	kind     cellKind
	cells    []string // a sample of those of its kind

	values    []float64 // those cells as numbers, once asked for
	words     []string  // of the name, likewise
	midnights bool      // its dates all carry the time 00:00
}

func (c *column) String() string {
	if c.name == "" {
		return fmt.Sprintf("column %d", c.index+1)
	}
	return "column " + quote(c.name)
}

// key is what a user types to choose the column.
func (c *column) key() string {
	if c.name == "" {
		return strconv.Itoa(c.index + 1)
	}
	return c.name
}

func (c *column) says(words string) bool {
	if c.words == nil {
		c.words = wordsOf(c.name)
	}
	return slices.ContainsFunc(c.words, func(word string) bool { return among(word, words) })
}

// constant recognises a column, such as the time of the export, that never varies.
func (c *column) constant() bool {
	return len(c.cells) > 1 && !slices.ContainsFunc(c.cells, func(cell string) bool { return cell != c.cells[0] })
}

func (c *column) numbers() []float64 {
	for i := 0; c.kind == numberCell && len(c.values) < len(c.cells); i++ {
		value, _ := anyNumber(c.cells[i])
		c.values = append(c.values, value)
	}
	return c.values
}

// sample is the head of a sheet, with each cell classified.
type sample struct {
	rows  []row
	kinds [][]cellKind
	width int
}

// topRows is how far down the header may be.
const topRows = 60

func (sh *sheet) takeSample() (*sample, error) {
	const mostRows, mostCells, mostBytes = 2000, 400_000, 16 << 20
	s, cells, bytes, whole := &sample{}, 0, 0, true
	err := sh.scan(func(next row) error {
		kinds := make([]cellKind, len(next.cells))
		for i, cell := range next.cells {
			kinds[i] = classify(cell)
			bytes += len(cell)
		}
		s.rows, s.kinds = append(s.rows, row{next.line, slices.Clone(next.cells)}), append(s.kinds, kinds)
		s.width, cells = max(s.width, len(kinds)), cells+len(kinds)
		if len(s.rows) == mostRows || cells > mostCells || bytes > mostBytes {
			whole = false
			return errEnough
		}
		return nil
	})
	if whole && err == nil {
		sh.whole = s.rows
	}
	return s, err
}

func (s *sample) kind(i, column int) cellKind {
	if column >= len(s.kinds[i]) {
		return blankCell
	}
	return s.kinds[i][column]
}

// typed reports whether row i holds any number or time.
func (s *sample) typed(i int) bool { return slices.Max(s.kinds[i]) >= numberCell }

// columnsFrom gives each column the kind of most of its cells from row first on.
func (s *sample) columnsFrom(first int) []*column {
	votes := make([][cellKinds]int, s.width)
	for i := first; i < len(s.rows); i++ {
		if s.typed(i) && (slices.Max(s.kinds[i]) > numberCell || !isTotal(s.rows[i].cells[0]) || i+4 < len(s.rows)) {
			for j, kind := range s.kinds[i] {
				votes[j][kind] += 2*len(s.rows) + i // a tie goes to the lower rows, as a header is above
			}
		}
	}
	columns := make([]*column, s.width)
	for j := range columns {
		c, vote := &column{index: j}, &votes[j]
		if vote[momentCell] > 0 { // some programs leave out the time at midnight
			vote[momentCell], vote[dayCell] = vote[momentCell]+vote[dayCell], 0
		}
		vote[blankCell] = 0
		for kind, n := range vote {
			if n > 0 && n >= vote[c.kind] {
				c.kind = cellKind(kind)
			}
		}
		columns[j] = c
	}
	for i := first; i < len(s.rows); i++ {
		for j, kind := range s.kinds[i] {
			if c := columns[j]; kind == c.kind && kind != blankCell && s.typed(i) {
				c.cells = append(c.cells, s.rows[i].cells[j])
			}
		}
	}
	return columns
}

// outline is the shape of a sheet, whichever of its columns is wanted.
type outline struct {
	columns                []*column
	preamble, header, body []row // of the sample
	headed                 int   // how many columns the header spans
}

// survey finds the header and what each column holds.
func (sh *sheet) survey() (*outline, error) {
	if sh.outline != nil {
		return sh.outline, nil
	}
	s, err := sh.takeSample()
	if err != nil {
		return nil, err
	}
	if len(s.rows) == 0 {
		return nil, errors.New("there are no rows")
	}
	if !slices.ContainsFunc(s.kinds, func(kinds []cellKind) bool { return slices.Max(kinds) >= numberCell }) {
		last := s.rows[min(1, len(s.rows)-1)]
		return nil, fmt.Errorf("no row holds a time or a number (%s has %s); a table needs times such as 07:30 or 2024-03-04 07:30, with a count beside each or a row per arrival",
			sh.place(last.line), list(last.cells))
	}
	header, first := s.findHeader()
	sh.outline = &outline{columns: s.columnsFrom(first), preamble: s.rows[:first], body: s.rows[first:]}
	sh.outline.name(header)
	return sh.outline, nil
}

// find looks a column up by name or position.
func (l *layout) find(name string) (*column, error) {
	exact := func(c *column) bool { return c.name == name }
	near := func(c *column) bool { return sameName(c.name, name) }
	heading := func(c *column) bool {
		return slices.ContainsFunc(c.headings, func(h string) bool { return sameName(h, name) })
	}
	for _, matches := range []func(*column) bool{exact, near, heading} {
		if found := l.pick(matches); len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return nil, fmt.Errorf("columns %d and %d are both called %s; give the position instead", found[0].index+1, found[1].index+1, quote(name))
		}
	}
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(l.columns) {
		return l.columns[position-1], nil
	}
	return nil, fmt.Errorf("there is no column %s; the columns are %s", quote(name), list(keysOf(l.columns)))
}

func (l *layout) pick(wanted func(*column) bool) (found []*column) {
	for _, c := range l.columns {
		if wanted(c) {
			found = append(found, c)
		}
	}
	return found
}

// keyOf is a column's name, or its position if the name would not find it again.
func (l *layout) keyOf(c *column) string {
	if found, _ := l.find(c.key()); found != c || strings.ContainsRune(c.name, '\ufffd') {
		return strconv.Itoa(c.index + 1)
	}
	return c.key()
}

func keysOf(columns []*column) []string {
	keys := make([]string, len(columns))
	for i, c := range columns {
		keys[i] = c.key()
	}
	return keys
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Figure(float64(n)) + " " + noun + "s"
}
