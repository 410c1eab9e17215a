package model

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/qscope/qscope/model/internal/table"
)

// ImportOptions say how to build a scenario on a table. Each is text as a user
// would type it. Only Service is required: the rest is worked out from the table.
type ImportOptions struct {
	Service  string // the mean handle time, such as 4m
	Patience string // the mean time that a customer will wait
	// Servers is a number, a table, or a column: of Roster if that is given, else of
	// the table itself. Without either, a roster is found in the table or suggested.
	Servers string
	Roster  string // a table of servers
	Node    string // the node's name
	// Output is where the scenario's text will be kept. The text names its tables
	// relative to that file, or in full if there is none.
	Output string

	// These are the keys of a {file: …} profile; see docs/tables.md.
	Sheet, Encoding, Column, Rows, Where, Time, Unit, Dates string
	Decimal, Zone, DayStart, Interval, Missing, Per, Day    string
}

// Imported is a one-node scenario built on a table.
type Imported struct {
	YAML       []byte
	Scenario   *Scenario
	Understood []string // what was read, in words
	Warnings   []string // each guess, with the flag that settles it, and each doubt
}

// IsTable reports whether a file's name marks it as a table, not a scenario.
func IsTable(path string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}, strings.ToLower(filepath.Ext(path)))
}

// Import builds a scenario on a table of arrivals. Whatever is wrong with the
// table or the options is reported as an *InputError.
func Import(path string, options ImportOptions) (*Imported, error) {
	im := &importer{options: options, path: path, unit: Minute}
	for _, step := range []func() error{im.readLaws, im.readArrivals, im.chooseDays, im.chooseServers, im.finish} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return &im.Imported, nil
}

// importer gathers the parts of an imported scenario.
type importer struct {
	Imported
	options ImportOptions
	path    string
	cache   table.Cache

	unit      Unit
	service   float64 // seconds, as are all times here
	arrivals  tableRef
	use       tableUse
	table     *table.Table
	days      *table.Selection
	variation table.Variation
	servers   []string // lines of YAML
}

func badFlag(key string, err error) error {
	return Fault{Field: "--" + strings.ReplaceAll(key, "_", "-"), Message: err.Error()}.asError()
}

func badTable(path string, err error) error { return Fault{File: path, Message: err.Error()}.asError() }

func (im *importer) say(format string, args ...any) {
	im.Understood = append(im.Understood, fmt.Sprintf(format, args...))
}

func (im *importer) warn(format string, args ...any) {
	im.Warnings = append(im.Warnings, fmt.Sprintf(format, args...))
}

// readLaws checks the handle time and patience before any long reading.
func (im *importer) readLaws() (err error) {
	o := &im.options
	if o.Service, o.Patience = strings.TrimSpace(o.Service), strings.TrimSpace(o.Patience); o.Service == "" {
		return badFlag("service", errors.New("the mean handle time is missing; give one such as 4m or 90s"))
	}
	if im.service, err = meanSeconds(o.Service); err != nil {
		return badFlag("service", err)
	}
	if _, err = meanSeconds(cmp.Or(o.Patience, "1s")); err != nil {
		return badFlag("patience", err)
	}
	const brief = 10 // seconds
	if im.service < brief {
		im.unit = Second
	}
	return nil
}

func meanSeconds(text string) (float64, error) {
	if _, rest, ok := cutNumber(text); ok && rest == "" {
		return 0, fmt.Errorf("%s has no unit; write %ss for seconds or %sm for minutes", quote(text), text, text)
	}
	seconds, err := (&Scenario{Unit: Second}).duration(text)
	if err == nil && seconds == 0 {
		err = fmt.Errorf("%s is no time at all; give one such as 4m", quote(text))
	}
	return seconds, err
}

func (im *importer) readArrivals() error {
	o := im.options
	im.arrivals = tableRef{file: im.path, day: o.Day, per: o.Per, unit: o.Unit, interval: o.Interval, options: table.Options{
		Sheet: o.Sheet, Encoding: o.Encoding, Column: o.Column, Rows: o.Rows, Where: o.Where, Time: o.Time,
		Dates: o.Dates, Decimal: o.Decimal, Zone: o.Zone, DayStart: o.DayStart, Missing: o.Missing,
	}}
	if strings.EqualFold(o.Per, "interval") {
		im.arrivals.per = ""
	}
	if _, rest, ok := cutNumber(o.Interval); ok && rest == "" {
		im.arrivals.interval += "m"
	}
	var err error
	if im.use, im.table, err = im.read(im.arrivals, ofArrivals); err != nil {
		return err
	}
	if im.guessUnits() {
		if im.use, im.table, err = im.read(im.arrivals, ofArrivals); err != nil {
			return err
		}
	}
	im.arrivals.settle(im.table)
	im.Understood, im.Warnings = slices.Clone(im.table.Understood), append(im.Warnings, im.table.Warnings...)
	return nil
}

func (im *importer) read(ref tableRef, of measure) (tableUse, *table.Table, error) {
	use, key, err := ref.use(of, im.unit)
	if err != nil {
		return use, nil, badFlag(key, err)
	}
	use.options.Flags = true
	t, err := im.cache.Read(use.path, use.options)
	if err != nil {
		return use, nil, badTable(use.path, err)
	}
	return use, t, nil
}

// guessUnits fills in the units that a scenario would otherwise take from itself,
// and reports whether the table must be read again.
func (im *importer) guessUnits() (changed bool) {
	t, ref := im.table, &im.arrivals
	if t.Bare && ref.unit == "" {
		unit, other := Minute, Hour
		if last := t.Edges[len(t.Edges)-1] / float64(im.unit); last <= 25 {
			unit, other = Hour, Minute
		}
		ref.unit, changed = unit.String(), true
		im.warn("the times are numbers without a unit; read them as %ss. --unit %s or the like sets another, or --unit 30m if they count half hours", unit, other)
	}
	switch {
	case im.options.Per != "" || t.Log:
	case t.Per > 0:
		ref.per, changed = lengthName(t.Per), true
		if t.Per != t.Edges[1]-t.Edges[0] {
			im.warn("going by their heading, the values were read as rates per %s. --per interval reads them as counts", ref.per)
		}
	case t.NamedRate && t.Edges[1]-t.Edges[0] != float64(Hour):
		im.warn("the heading speaks of a rate but not of its unit, so the values were read as arrivals per interval. --per hour or the like says otherwise")
	}
	return changed
}

func lengthName(seconds float64) string {
	if name := Unit(seconds).String(); name != "" && seconds >= 1 {
		return name
	}
	return table.LengthText(seconds)
}

// settle writes down every guess, so that the scenario will always read the same.
func (t *tableRef) settle(read *table.Table) {
	t.options = read.Settled
	if read.Settled.Interval > 0 {
		t.interval = table.LengthText(read.Settled.Interval)
	}
}

func (im *importer) chooseDays() (err error) {
	t := im.table
	if im.days, err = t.Select(im.arrivals.day, 0); err != nil {
		return badTable(im.path, fmt.Errorf("--day: %w", err))
	}
	if err := im.use.check(im.days); err != nil {
		return badTable(im.path, err)
	}
	im.Warnings = append(im.Warnings, im.days.Warnings...)
	im.variation = t.Variation(im.days, im.use.per)
	v, perRun := im.variation, im.arrivalRate().Integral(0, im.horizon())
	if im.use.per > 0 {
		im.say("Rates: per %s", im.arrivals.per)
	}
	switch {
	case len(t.Days) == 1:
		im.say("Total: %s arrivals", table.Figure(v.Total))
	case v.Days == 1:
		im.say("Total: %s arrivals on %s", table.Figure(v.Total), im.days.Label)
	case im.days.Joined:
		im.say("Total: %s arrivals in %s", table.Figure(v.Total), im.days.Label)
	default:
		im.say("Total: %s arrivals, or %s on the average day", table.Figure(v.Total), table.Figure(perRun))
		im.describeDays()
	}
	if v.Total == 0 {
		im.warn("nobody arrives at all; check that this is the right column, or name another with --column")
	}
	if v.Bursty && im.days.Days == nil {
		im.warn("%s", burstWarning(v, t, "--day each"))
	} else if v.Dispersion > 0 {
		im.say("Burstiness: within a day, counts vary %.1f times as much as Poisson arrivals would", v.Dispersion)
	}
	return nil
}

func (im *importer) describeDays() {
	v := im.variation
	if im.days.Days != nil {
		im.say("Scenario: replays %s", im.days.Label)
		return
	}
	im.arrivals.day = cmp.Or(im.arrivals.day, "mean")
	im.say("Scenario: %s; --day picks a date, a weekday or each", im.days.Label)
	im.say("Between days: volumes differ by %s%% beyond chance (day_cv %s)", figures(100*im.dayCV(), 2), figures(im.dayCV(), 2))
	const unlike = 1.5
	if v.Weekend < 1/unlike || v.Weekend > unlike {
		im.warn("a weekend day has %s times the arrivals of a weekday, so their average is like neither. --day weekdays or --day weekends keeps them apart", figures(v.Weekend, 2))
	} else if len(v.Slight) > 0 {
		im.warn("almost nobody arrives on %d of the days, first on %s, which lowers the average and raises day_cv. If they are closures or stray dates, leave them out with --day FROM..TO", len(v.Slight), v.Slight[0])
	}
}

// dayCV applies only to an average day.
func (im *importer) dayCV() float64 {
	const smallest, largest = 0.005, 10
	if im.days.Days != nil || im.days.Joined || im.variation.DayCV < smallest {
		return 0
	}
	return min(largest, im.variation.DayCV)
}

// origin is the table's time at the scenario's time 0.
func (im *importer) origin() float64 {
	if im.table.Clock {
		return im.days.Edges[0]
	}
	return 0
}

func (im *importer) horizon() float64 {
	return table.Tidy(im.days.Edges[len(im.days.Edges)-1] - im.origin())
}

// arrivalRate is per second, against seconds from the start.
func (im *importer) arrivalRate() *Profile {
	edges := slices.Clone(im.days.Edges)
	for i := range edges {
		edges[i] -= im.origin()
	}
	rate := im.use.profile(edges, im.days.Mean, 1)
	return &rate
}
