package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// stray deals with a row that has no readable time. Totals, repeated headers and
// notes are passed over. A number that cannot be placed is never dropped in silence.
func (g *gatherer) stray(at row, fault *badCell) error {
	value, numbered := g.rowSum(at)
	timeLike := strings.ContainsAny(fault.cell[:min(1, len(fault.cell))], "0123456789")
	labelled := slices.ContainsFunc(at.cells, isTotal)
	switch {
	case g.repeatsHeader(at) || isRule(at) || g.sections && isSection(at):
	case isTotal(fault.cell) || !timeLike && labelled && (!g.table.Log || 2*at.filled() <= len(g.columns)) ||
		numbered && fault.cell == "" && g.used > 1 && (agree(value, g.sum) || agree(value, g.sinceSum)):
		g.totals.add(at.line, "")
		if numbered && !slices.ContainsFunc(at.cells, func(cell string) bool { return isTotal(cell) && !mentions(cell, sumWords) }) {
			g.lastTotal, g.sinceSum = value, 0
		}
	case g.table.Log && isMissing(fault.cell) && (at.filled() > 1 || len(g.columns) <= 2):
		g.untimed.add(at.line, fault.cell)
	case timeLike && (numbered || g.table.Log && !strings.Contains(fault.cell, " row")):
		return g.unreadable(at, fault)
	case numbered || g.table.Log && at.filled() > 1 && 2*at.filled() > len(g.columns):
		if g.unplaced == nil {
			g.unplaced = g.unreadable(at, fault)
		}
	default:
		g.notes.add(at.line, strings.Join(at.cells, " "))
	}
	return nil
}

func agree(a, b float64) bool { return math.Abs(a-b) <= 1e-3*b || math.Abs(a-b) < 0.5 }

func (g *gatherer) unreadable(at row, fault *badCell) error {
	place := fmt.Sprintf("%s, %v", g.sheet.place(at.line), fault.axis.column)
	if fault.cell == "" {
		return fmt.Errorf("%s: the cell is empty, so the row has no time; fill it in or remove the row", place)
	}
	return fmt.Errorf("%s: %s is not a date or time like the others, such as %s; mend it or remove the row", place, quote(fault.cell), quote(fault.axis.cells[0]))
}

func (g *gatherer) rowSum(at row) (sum float64, numbered bool) {
	if g.value != nil {
		return parseNumber(at.cell(g.value.index), g.decimal)
	}
	for _, h := range g.across {
		if value, ok := parseNumber(at.cell(h.index), g.decimal); ok {
			sum, numbered = sum+value, true
		}
	}
	return sum, numbered
}

func (g *gatherer) repeatsHeader(at row) bool {
	return slices.ContainsFunc(g.header, func(h row) bool { return slices.Equal(h.cells, at.cells) })
}

// conclude reports whatever the pass had to leave out or combine.
func (g *gatherer) conclude() error {
	place := func(f flagged) string { return g.sheet.place(f.line) }
	switch {
	case g.used == 0 && g.filter != nil:
		return fmt.Errorf("no row has %s in %v, which has %s", quote(g.wanted), g.filter, list(distinct(g.filter.cells)))
	case g.used == 0 && g.unplaced != nil:
		return g.unplaced
	case g.used == 0:
		return errors.New("no row has a readable time")
	case g.value != nil && g.empty.n == g.used:
		return fmt.Errorf("%v holds no numbers; name another with %s", g.value, g.options.setting("column", "NAME"))
	case g.unplaced != nil:
		g.warn("left out what follows the table, from %v", g.unplaced)
	}
	if g.untimed.n > 0 {
		g.warn("left out %s without a time, the first at %s", plural(g.untimed.n, "row"), place(g.untimed))
	}
	if g.notes.n > 0 {
		g.say("Passed over %s of text, the first at %s: %s", plural(g.notes.n, "row"), place(g.notes), quote(g.notes.cell))
	}
	if g.empty.cell != "" {
		g.warn("%s has %s in place of a number, which was taken as missing", place(g.empty), quote(g.empty.cell))
	}
	if g.pass > 0 {
		g.warn("there are no dates, but the times go round %d times, so they were read as that many days; add a date column to be sure", g.pass+1)
	}
	if g.halfDay {
		g.warn("the times go from 12 to 1 without am or pm; read those after 12 as afternoon")
	}
	g.reportTotals()
	g.reportRepeats()
	g.zones.report(g.reader)
	return nil
}

func (g *gatherer) reportTotals() {
	if g.totals.n == 0 {
		return
	}
	g.say("Left out %s of totals, the first at %s", plural(g.totals.n, "row"), g.sheet.place(g.totals.line))
	if g.totals.n == 1 && g.options.Quantity == Counts && g.filter == nil && !math.IsNaN(g.lastTotal) && !agree(g.lastTotal, g.sum) {
		g.warn("the table's own total at %s is %s, but its rows add up to %s; check for rows that are missing", g.sheet.place(g.totals.line), Figure(g.lastTotal), Figure(g.sum))
	}
}

func (g *gatherer) reportRepeats() {
	if g.repeated.n == 0 || g.value == nil && g.across == nil {
		return
	}
	cure := "If they are copies, remove them"
	for _, c := range g.labels {
		if kinds := distinct(c.cells); len(kinds) > 1 {
			cure = fmt.Sprintf("They may differ in %v: %s keeps one kind", c, g.options.setting("where", c.key()+"="+kinds[0]))
			break
		}
	}
	g.warn("added up the rows that share an interval (%s, the first at %s). %s", plural(g.repeated.n, "repeat"), g.sheet.place(g.repeated.line), cure)
}

func distinct(cells []string) []string { return slices.Compact(slices.Sorted(slices.Values(cells))) }
