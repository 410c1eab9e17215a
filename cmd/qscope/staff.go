package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

type staffFlags struct {
	commonFlags
	node, target, interval, from string
	shrinkage, maxOccupancy      string
	save                         string
	erlang                       bool
}

func newStaffCommand() *cobra.Command {
	var f staffFlags
	cmd := &cobra.Command{
		Use:   "staff SCENARIO",
		Short: "Find the fewest servers that meet a target in every interval",
		Long: `Find the fewest servers with which one node meets a target in every interval.
The search simulates the whole day exactly, so backlog, abandonment, retries and
queues upstream all count. The figures shown come from fresh replications.

A target is one of:
  80/20s       at least 80% are served within 20 seconds
  wait=30s     the mean wait is at most 30 seconds
  abandon=5%   at most 5% abandon

The servers column is the number to roster: those on duty plus any shrinkage.`,
		Example: `  qscope staff emergency --node doctors --target 80/10m --interval 1h
  qscope staff calls.yaml --target 80/20s --shrinkage 30% --max-occupancy 90%
  qscope staff calls.yaml --target abandon=3% --save staffed.yaml`,
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.attach(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.node, "node", "", "the node to staff (default: the first with arrivals of its own)")
	flags.StringVar(&f.target, "target", "", "what to meet in each interval (default: 80% within a time that suits the node)")
	flags.StringVar(&f.interval, "interval", "", "how often the servers may change, such as 30m (default: a round part of the horizon)")
	flags.StringVar(&f.from, "from", "", "keep the scenario's own servers until this `TIME`")
	flags.StringVar(&f.shrinkage, "shrinkage", "", "the `SHARE` of rostered time lost to breaks and absence, such as 30%")
	flags.StringVar(&f.maxOccupancy, "max-occupancy", "", "the greatest `SHARE` of their time on duty that servers may be busy, such as 90%")
	flags.StringVar(&f.save, "save", "", "also write the scenario with the plan applied to `FILE`")
	flags.BoolVar(&f.erlang, "erlang", false, "do not search: simulate the plan that Erlang C gives interval by interval")
	return cmd
}

func (f *staffFlags) run(cmd *cobra.Command, name string) error {
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	if err := f.checkSave(s); err != nil {
		return err
	}
	options, err := f.staffOptions(s)
	if err != nil {
		return err
	}
	if options.Target.Within > 0 && s.Unit > model.Second && strings.TrimRight(f.target, "0123456789") != f.target {
		warn(cmd, fmt.Sprintf("the target is %s, as a bare number is in the scenario's unit; add s for seconds", options.Target.Describe(s)))
	}
	var finish func()
	options.Options, finish = f.options(cmd)
	plan, err := engine.Staff(cmd.Context(), s, options)
	finish()
	if err != nil {
		return err
	}
	warn(cmd, plan.Notes...)
	if err := f.write(cmd, staffAnswer(s, plan)); err != nil || f.save == "" {
		return err
	}
	staffed, err := s.With(plan.Changes...)
	if err != nil {
		return err
	}
	return staffed.Save(f.save)
}

// checkSave lets --save replace the scenario's own file, but not a table or the output.
func (f *staffFlags) checkSave(s *model.Scenario) error {
	if f.save != "" && filepath.Clean(f.save) == filepath.Clean(f.path) {
		return usagef("--save and -o both name %q; give each its own file", f.save)
	}
	tables := slices.DeleteFunc(s.Files(), func(file string) bool { return file == s.Path() })
	return refuseToOverwrite("--save", f.save, tables...)
}

func (f *staffFlags) staffOptions(s *model.Scenario) (o engine.StaffOptions, err error) {
	o.ByFormula = f.erlang
	if o.Node, err = nodeFlag(s, f.node); err != nil {
		return o, err
	}
	if f.target != "" {
		if o.Target, err = engine.ParseTarget(s, f.target); err != nil {
			return o, usagef("--target: %w", err)
		}
	}
	if f.interval != "" {
		if o.Interval, err = positiveDuration(s, "--interval", f.interval); err != nil {
			return o, err
		}
	}
	if f.from != "" {
		if o.From, err = s.ParseTime(f.from); err != nil {
			return o, usagef("--from: %w", err)
		}
	}
	if o.Shrinkage, err = shareFlag("--shrinkage", f.shrinkage); err != nil {
		return o, err
	}
	if o.MaxOccupancy, err = shareFlag("--max-occupancy", f.maxOccupancy); err == nil && f.maxOccupancy != "" && o.MaxOccupancy == 0 {
		err = usagef("--max-occupancy is %s, so nobody could be served; give a share such as 90%%", f.maxOccupancy)
	}
	return o, err
}

// shareFlag reads 30%, 30 or 0.3.
func shareFlag(flag, text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if percent || share >= 2 {
		share /= 100
	}
	if err != nil || !(share >= 0 && share <= 1) {
		return 0, usagef("%s is %q; give a share such as 30%% or 0.3", flag, text)
	}
	return share, nil
}

func staffAnswer(s *model.Scenario, plan *engine.Staffing) answer {
	rows := func(yield func([]cell) bool) {
		for _, i := range plan.Intervals {
			if !yield([]cell{
				numberCell(i.From), numberCell(i.To), numberCell(i.Servers), numberCell(i.ServiceLevel),
				numberCell(i.OnDuty), numberCell(i.Erlang), numberCell(i.Current), numberCell(i.Arrivals), numberCell(i.MeanWait),
				numberCell(i.Abandoned), numberCell(i.Occupancy), numberCell(i.StdErr), textCell(strconv.FormatBool(i.Met)),
			}) {
				return
			}
		}
	}
	changes := make([]string, len(plan.Changes))
	for i, change := range plan.Changes {
		changes[i] = s.FormatChange(change)
	}
	return answer{
		columns: []string{
			"from", "to", "servers", "service_level",
			"on_duty", "erlang", "current", "arrivals", "mean_wait", "abandoned_share", "occupancy", "stderr", "met",
		},
		rows: rows,
		details: []detail{
			{"scenario", s.Name}, {"node", s.Nodes[plan.Node].Name}, {"target", plan.Target.Describe(s)}, {"within", jsonNumber(plan.Within)},
			{"replications", plan.Replications}, {"summary", plan.Summary}, {"changes", changes}, {"notes", append([]string{}, plan.Notes...)},
		},
		summary: func(w io.Writer) { printStaffing(w, s, plan) },
	}
}

func printStaffing(w io.Writer, s *model.Scenario, plan *engine.Staffing) {
	fmt.Fprintf(w, "%s: staffing for %s, checked on %s fresh runs\n\n", s.Name, s.Nodes[plan.Node].Name, model.FormatNumber(float64(plan.Replications)))
	printParagraph(w, plan.Summary)
	columns := staffColumns(s, plan)
	header, totals := []string{"from", "to"}, []string{engine.ServerTime.Label(s, 0), ""}
	for _, c := range columns {
		header, totals = append(header, c.name), append(totals, "")
		if c.measure == engine.ServerTime {
			totals[len(totals)-1] = c.measure.Format(s, plan.ServerTime(c.value))
		}
	}
	table := [][]string{header}
	for _, interval := range plan.Intervals {
		row := []string{s.FormatTime(interval.From), s.FormatTime(interval.To)}
		for _, c := range columns {
			if c.measure == engine.ServerTime {
				row = append(row, model.FormatNumber(c.value(interval)))
			} else {
				row = append(row, c.measure.Format(s, c.value(interval)))
			}
		}
		if !interval.Met {
			row = append(row, "missed")
		}
		table = append(table, row)
	}
	fmt.Fprintln(w)
	printTable(w, "ll"+strings.Repeat("r", len(columns))+"l", append(table, totals))
}

// staffColumn is a figure of each interval. One with the measure ServerTime counts servers.
type staffColumn struct {
	name    string
	measure engine.Measure
	value   func(engine.StaffedInterval) float64
}

func staffColumns(s *model.Scenario, plan *engine.Staffing) []staffColumn {
	type interval = engine.StaffedInterval
	rostered, onDuty := func(i interval) float64 { return i.Servers }, func(i interval) float64 { return i.OnDuty }
	columns := []staffColumn{{"servers", engine.ServerTime, rostered}}
	if plan.ServerTime(rostered) > plan.ServerTime(onDuty) {
		columns = append(columns, staffColumn{"on duty", engine.ServerTime, onDuty})
	}
	measured := func(m engine.Measure, value func(interval) float64) staffColumn {
		return staffColumn{strings.TrimPrefix(strings.TrimPrefix(m.Label(s, plan.Within), "served "), "servers "), m, value}
	}
	columns = append(columns,
		staffColumn{plan.Formula, engine.ServerTime, func(i interval) float64 { return i.Erlang }},
		staffColumn{"now", engine.ServerTime, func(i interval) float64 { return i.Current }},
		measured(engine.ServiceLevel, func(i interval) float64 { return i.ServiceLevel }),
		measured(engine.MeanWait, func(i interval) float64 { return i.MeanWait }),
	)
	if s.Nodes[plan.Node].Patience != nil {
		columns = append(columns, measured(engine.AbandonedShare, func(i interval) float64 { return i.Abandoned }))
	}
	return append(columns, measured(engine.Utilisation, func(i interval) float64 { return i.Occupancy }))
}
