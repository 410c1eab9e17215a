package main

import (
	"bufio"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/model"
)

func newImportCommand() *cobra.Command {
	var options model.ImportOptions
	cmd := &cobra.Command{
		Use:   "import TABLE --service DURATION",
		Short: "Build a one-node scenario on a table of arrivals (CSV, TSV or xlsx)",
		Long: `Build a one-node scenario on a table of arrivals (CSV, TSV or xlsx).

The table may hold counts or rates per interval, a row per arrival, or a column
for each day. The scenario goes to stdout, or to -o. What was understood goes to
stderr, with every guess and the flag that settles it.

With several days the scenario is their average, and day_cv says how much they
differ. Without --servers or --roster it gets a starting roster.`,
		Example: `  qscope import calls.csv --service 4m -o calls.yaml
  qscope import calls.xlsx --service 4m --patience 6m --column Offered --day monday
  qscope import log.csv --service 90s --interval 15m --day each --roster shifts.csv`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return usagef("name one table: %s", cmd.UseLine())
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return importTable(cmd, args[0], options) },
	}
	attachImportFlags(cmd, &options)
	return cmd
}

func attachImportFlags(cmd *cobra.Command, o *model.ImportOptions) {
	flags := cmd.Flags()
	flags.SortFlags = false
	add := func(value *string, name, usage string, choices ...string) {
		flags.StringVar(value, name, "", usage)
		if choices != nil {
			_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
		}
	}
	add(&o.Service, "service", "mean handle time, a `DURATION` such as 4m (required)")
	add(&o.Patience, "patience", "mean `DURATION` that customers wait before leaving (default: for ever)")
	add(&o.Servers, "servers", "a number `N`, infinite, the name of a column, or suggest")
	add(&o.Roster, "roster", "a `TABLE` of servers by time, or of shifts")
	add(&o.Node, "node", "the node's `NAME` (default: desk)")
	flags.StringVarP(&o.Output, "output", "o", "", "write the scenario to `FILE`")
	add(&o.Day, "day", "which `DAYS`: mean (default), each, all, a date, FROM..TO, a weekday, weekdays or weekends", "mean", "each", "all", "weekdays", "weekends")
	add(&o.Column, "column", "the `COLUMN` of arrivals, by name or position")
	add(&o.Per, "per", "the values are rates per this `UNIT`, or counts per interval", "second", "minute", "hour", "day", "interval")
	add(&o.Interval, "interval", "count a log in, or join rows into, intervals of this `LENGTH`")
	add(&o.Where, "where", "read only the rows with `COLUMN=VALUE`")
	add(&o.Sheet, "sheet", "the workbook's sheet, by `NAME`")
	add(&o.Time, "time", "the `COLUMN` of times")
	add(&o.Rows, "rows", "`WHAT` the rows are: arrivals or intervals", "arrivals", "intervals")
	add(&o.Dates, "dates", "the `ORDER` in dates such as 03/04/24: dmy, mdy or ymd", "dmy", "mdy", "ymd")
	add(&o.Decimal, "decimal", "the decimal `MARK`: point or comma", "point", "comma")
	add(&o.Missing, "missing", "`HOW` missing intervals enter the average day: skip or zero", "skip", "zero")
	add(&o.DayStart, "day-start", "the `TIME` at which one day ends and the next begins")
	add(&o.Zone, "zone", "convert times that carry an offset to this `ZONE`, such as Europe/London")
	add(&o.Unit, "unit", "the `UNIT` of times that are bare numbers", "second", "minute", "hour", "day")
	add(&o.Encoding, "encoding", "the `NAME` of a legacy code page, such as windows-1251 or shift_jis")
}

func importTable(cmd *cobra.Command, path string, options model.ImportOptions) error {
	if err := refuseToOverwrite("-o", options.Output, path, options.Roster, options.Servers); err != nil {
		return err
	}
	imported, err := model.Import(path, options)
	if err != nil {
		return err
	}
	for _, line := range imported.Understood {
		fmt.Fprintln(cmd.ErrOrStderr(), line)
	}
	for _, warning := range imported.Warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
	}
	return writeTo(cmd, options.Output, func(w *bufio.Writer) error {
		_, err := w.Write(imported.YAML)
		return err
	})
}
