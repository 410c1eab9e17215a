// Package table reads arrival counts, logs and rosters from CSV, TSV and xlsx
// files as people save them.
//
// Reading has three stages. A survey of the first rows finds the header and what
// each column holds. One streamed pass then gathers the rows into intervals. Last,
// those are laid on a grid of days by intervals. Whatever had to be guessed on
// the way becomes a warning that names the setting which settles it.
package table

import (
	"fmt"
	"strconv"
	"strings"
)

// Limits that keep time and memory bounded.
const (
	maxBytes     = 1 << 30 // of a file, or of a workbook once unpacked
	maxRowBytes  = 1 << 20
	maxColumns   = 1 << 14
	maxIntervals = 1_000_000
	maxCells     = 8_000_000 // days × intervals
)

const (
	minute = 60.0
	hour   = 60 * minute
	day    = 24 * hour
)

// Quantity says what a table's numbers measure.
type Quantity int

// The quantities a table may hold.
const (
	Counts Quantity = iota // arrivals per interval, or a row per arrival
	Rates                  // a level in each interval
	Staff                  // a level that holds until the next row; shifts add up
	Shares                 // a level that holds, perhaps written as a percentage
)

// The values of Options.Rows, Options.Dates, Options.Decimal and Options.Missing.
const (
	RowsArrivals  = "arrivals"
	RowsIntervals = "intervals"
	DayFirst      = "dmy"
	MonthFirst    = "mdy"
	YearFirst     = "ymd"
	Point         = "point"
	Comma         = "comma"
	MissingZero   = "zero"
	MissingSkip   = "skip"
)

// Options settle what a file leaves open. Empty ones are worked out from it.
type Options struct {
	Quantity Quantity
	Column   string // the numbers, by name or position
	Time     string // the times, by name or position
	Where    string // COLUMN=VALUE: read only these rows
	Sheet    string
	Encoding string
	Rows     string
	Dates    string
	Decimal  string
	Missing  string
	Zone     string  // convert times that carry an offset to this zone
	Interval float64 // seconds
	DayStart string  // the clock time at which one day ends and the next begins
	Unit     float64 // seconds in one unit of a time column of bare numbers
	Flags    bool    // name settings as command-line flags, not as scenario keys
}

// setting spells an option the way this user would give it.
func (o *Options) setting(key, value string) string {
	if strings.ContainsAny(value, " \"'") || !isPlain(value) {
		value = quote(value)
	}
	if o.Flags {
		return "--" + strings.ReplaceAll(key, "_", "-") + " " + value
	}
	return "`" + key + ": " + value + "`"
}

// Table is one column of numbers on a grid of days by intervals.
type Table struct {
	// Edges bound the intervals, in seconds. With Clock they count from midnight,
	// and pass 24 hours where a day crosses the next; otherwise from time 0.
	Edges []float64
	Days  []Day

	Clock bool
	Bare  bool // the times were numbers without a unit
	Log   bool // each row was one arrival

	Per         float64  // seconds, if the heading reads like "calls per hour"
	NamedRate   bool     // the heading speaks of a rate
	StaffColumn string   // another column that looks like a roster
	Settled     Options  // the options given, with every guess filled in
	Understood  []string // what was read, in words
	Warnings    []string

	first float64 // where the first interval begins
}

// Day is one day's values, one per interval. A missing value is NaN.
type Day struct {
	Values []float64
	label  dayLabel
}

// Cache reads tables, surveying a file once however many of its columns are
// wanted. The zero Cache is ready to use.
type Cache struct {
	files  map[request]*file
	tables map[request]outcome
}

type request struct {
	path string
	Options
}

type outcome struct {
	table *Table
	err   error
}

// Read streams the table at path. The result is shared, and must not be changed.
func (c *Cache) Read(path string, options Options) (*Table, error) {
	known, ok := c.tables[request{path, options}]
	if !ok {
		known.table, known.err = c.read(path, options)
		c.keep(request{path, options}, known)
	}
	return known.table, known.err
}

// Keep makes t the result of reading path with the given options.
func (c *Cache) Keep(path string, options Options, t *Table) {
	c.keep(request{path, options}, outcome{table: t})
}

func (c *Cache) keep(key request, known outcome) {
	if c.tables == nil {
		c.tables = map[request]outcome{}
	}
	c.tables[key] = known
}

func (c *Cache) read(path string, options Options) (*Table, error) {
	handle, size, err := open(path)
	if err != nil {
		return nil, err
	}
	defer handle.Close()
	key := request{path, Options{Sheet: options.Sheet, Encoding: options.Encoding}}
	f := c.files[key]
	if f == nil {
		f = &file{ReaderAt: handle}
		if f.sheets, err = sheetsOf(f, size, &options); err != nil {
			return nil, err
		}
		if c.files == nil {
			c.files = map[request]*file{}
		}
		c.files[key] = f
	}
	f.ReaderAt = handle
	return readFile(f, options)
}

// readFile takes the first sheet that holds a table, as workbooks often open on a cover.
func readFile(file *file, options Options) (*Table, error) {
	var firstErr error
	for _, sheet := range file.sheets {
		r := &reader{sheet: sheet, options: options, table: &Table{Settled: options}}
		err := r.read()
		if err == nil {
			r.describeSheet(file)
			r.table.Settled = r.options
			return r.table, nil
		}
		if sheet.name != "" {
			err = fmt.Errorf("sheet %s: %w", quote(sheet.name), err)
		}
		if r.surveyed { // a faulty table must not be passed over for another
			return nil, err
		}
		if firstErr == nil {
			firstErr = err
		}
	}
	return nil, firstErr
}

// reader carries one sheet through the stages.
type reader struct {
	sheet    *sheet
	options  Options
	table    *Table
	surveyed bool
	layout
}

func (r *reader) read() (err error) {
	if r.outline, err = r.sheet.survey(); err == nil {
		err = r.assignRoles()
	}
	if err != nil {
		return r.sheet.explain(err, &r.options)
	}
	if above := len(r.preamble) - len(r.header); above > 0 {
		r.say("Passed over %s above the table", plural(above, "row"))
	}
	r.surveyed = true
	if err := r.settleSpelling(); err != nil {
		return err
	}
	gathered, err := r.gather()
	if err != nil {
		return r.sheet.explain(err, &r.options)
	}
	return r.arrange(gathered)
}

func (r *reader) describeSheet(file *file) {
	if r.sheet.name == "" {
		r.table.Understood = append([]string{"Format: " + r.sheet.format()}, r.table.Understood...)
		if r.sheet.guessedEncoding() {
			r.say("Accented letters were taken as Windows-1252; %s or the like reads another code page", r.options.setting("encoding", "windows-1250"))
		}
		return
	}
	r.table.Understood = append([]string{"Format: workbook, sheet " + quote(r.sheet.name)}, r.table.Understood...)
	if len(file.sheets) > 1 {
		r.options.Sheet = r.sheet.name
		r.warn("the workbook has the sheets %s; read %s. %s picks another", list(file.sheetNames()), quote(r.sheet.name), r.options.setting("sheet", "NAME"))
	}
}

func (r *reader) say(format string, args ...any) {
	r.table.Understood = append(r.table.Understood, fmt.Sprintf(format, args...))
}

func (r *reader) warn(format string, args ...any) {
	r.table.Warnings = append(r.table.Warnings, fmt.Sprintf(format, args...))
}

// quote makes a cell safe to print, and short.
func quote(cell string) string {
	const longest = 60
	if runes := []rune(cell); len(runes) > longest {
		cell = string(runes[:longest]) + "…"
	}
	return strconv.Quote(cell)
}

func isPlain(s string) bool { return strconv.Quote(s) == `"`+s+`"` }

// list quotes the first few names.
func list(names []string) string {
	const most = 8
	quoted := make([]string, 0, most)
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
