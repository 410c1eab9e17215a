package model

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"github.com/qscope/qscope/model/internal/table"
)

func (im *importer) chooseServers() error {
	servers, roster := strings.TrimSpace(im.options.Servers), im.options.Roster
	_, rest, numeric := cutNumber(servers)
	if info, err := os.Stat(servers); roster == "" && !isInfinite(servers) && (!numeric || rest != "") && (IsTable(servers) || err == nil && info.Mode().IsRegular()) {
		servers, roster = "", servers
	}
	switch {
	case roster != "" && roster != im.path:
		return im.useRoster(tableRef{file: roster, options: table.Options{Column: servers}})
	case roster == "" && (numeric && rest == "" || isInfinite(servers)):
		count, err := parseServers(servers)
		if err != nil {
			return badFlag("servers", err)
		}
		im.servers = []string{"servers: " + figures(count, 1)}
		im.say("Servers: %s throughout", figures(count, 1))
		return nil
	case servers == "suggest" || servers == "" && roster == "" && im.table.StaffColumn == "":
		im.suggestRoster()
		return nil
	case servers == "" && roster == "":
		servers = im.table.StaffColumn
		im.warn("took column %s as the servers on duty. --servers sets a number or another column, and --servers suggest a fresh roster", quote(servers))
	}
	ref := im.arrivals
	ref.per, ref.options.Column, ref.options.Rows, ref.options.Decimal, ref.options.Missing = "", servers, "", im.options.Decimal, ""
	return im.useRoster(ref)
}

// useRoster takes the servers from a table, for the same days as the arrivals.
func (im *importer) useRoster(ref tableRef) error {
	use, t, err := im.read(ref, ofServers)
	if input := (*InputError)(nil); errors.As(err, &input) {
		input.Faults[0].Field = "as a roster"
		input.Faults[0].Message = strings.ReplaceAll(input.Faults[0].Message, "--column", "--servers")
		return input
	}
	ref.settle(t)
	ref.day = strings.TrimSpace(strings.TrimPrefix(strings.ToLower(im.arrivals.day), "each"))
	if len(t.Days) == 1 {
		if ref.day = ""; im.days.Joined {
			ref.period = "1d"
		}
	}
	if _, err := t.Select(im.days.Like(), 0); err == nil && len(t.Days) > 1 && ref.file != im.path && (ref.day == "" || ref.day == "mean") {
		ref.day = im.days.Like()
	}
	days, err := t.Select(ref.day, 0)
	if err == nil {
		err = use.check(days)
	}
	if err != nil {
		return badTable(ref.file, err)
	}
	if ref.file != im.path {
		for _, warning := range t.Warnings {
			im.warn("%s: %s", printable(ref.file), strings.ReplaceAll(warning, "--column", "--servers"))
		}
	}
	source := "the shifts"
	if ref.options.Column != "" {
		source = "column " + quote(ref.options.Column)
	}
	if source += " of " + printable(ref.file); len(t.Days) > 1 {
		source += ", " + days.Label
	}
	low, high := math.Inf(1), 0.0
	for _, level := range days.Mean {
		low, high = min(low, math.Round(level)), max(high, math.Round(level))
	}
	im.say("Servers: %s to %s, from %s", table.Figure(low), table.Figure(high), source)
	im.servers = append([]string{"servers:"}, indent(im.refLines(ref, t, ofServers))...)
	return nil
}

// suggestRoster staffs each interval by the square-root rule: the offered load plus
// one standard deviation of it. The load is the mean number in service were servers
// unlimited, m′ = λ − m/S, so it lags the arrivals by about a handle time. Its
// variance is m, plus (cv·m)² from the day's volume.
func (im *importer) suggestRoster() {
	rate, horizon, interval := im.arrivalRate(), im.horizon(), im.rosterInterval()
	im.servers = []string{
		"# A starting roster, not a plan: the offered load plus one standard deviation",
		"# (square-root staffing). \"qscope staff\" finds the fewest that meet a target.",
		"servers:", "  steps:",
	}
	load, previous, low, high := 0.0, -1.0, math.Inf(1), 0.0
	for from := 0.0; from < horizon; {
		// The roster changes at round times, even if the table begins between them.
		to := min(horizon, table.Tidy((math.Floor((im.origin()+from)/interval+1e-9)+1)*interval-im.origin()))
		opening := load
		for t := from; t < to; {
			next, settled := min(to, rate.NextBreak(t)), rate.At(t)*im.service
			load, t = settled+(load-settled)*math.Exp(-(next-t)/im.service), next
		}
		mean := max(0, im.service*(rate.Integral(from, to)-(load-opening))/(to-from))
		count := min(maxServers, max(1, math.Ceil(mean+math.Sqrt(mean+math.Pow(im.dayCV()*mean, 2)))))
		if count != previous {
			im.servers = append(im.servers, fmt.Sprintf("    - [%s, %.0f]", im.timeText(from), count))
		}
		from, previous, low, high = to, count, min(low, count), max(high, count)
	}
	im.say("Servers: a starting roster of %s to %s, by square-root staffing every %s; --servers or --roster gives your own", table.Figure(low), table.Figure(high), table.LengthText(interval))
}

// rosterInterval is half an hour, unless the run is short or long or the table coarser.
func (im *importer) rosterInterval() float64 {
	const fewest, most = 8, 400
	interval, shortest := 1800.0, math.Inf(1)
	for _, shorter := range []float64{900, 300, 60, 10, 1} {
		if im.horizon() < fewest*interval {
			interval = shorter
		}
	}
	for i := 1; i < len(im.days.Edges); i++ {
		shortest = min(shortest, table.Tidy(im.days.Edges[i]-im.days.Edges[i-1]))
	}
	for interval = max(interval, min(shortest, 3600)); im.horizon() > most*interval; {
		interval *= 2
	}
	return interval
}

func (im *importer) timeText(seconds float64) string {
	if im.table.Clock && im.horizon() <= secondsPerDay {
		return `"` + table.ClockText(im.origin()+seconds) + `"`
	}
	return table.LengthText(seconds)
}
