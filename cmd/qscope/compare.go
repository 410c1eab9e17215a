package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

type compareFlags struct {
	commonFlags
	within string
}

func newCompareCommand() *cobra.Command {
	var flags compareFlags
	cmd := &cobra.Command{
		Use:   "compare SCENARIO [OTHER]",
		Short: "Say what a change buys and costs",
		Long: `Simulate a baseline and a what-if exactly, on the same customers, and give each
measure's difference with a 95% interval, for every node and in total.

The baseline is SCENARIO as written. The what-if is OTHER, or else SCENARIO
again, with the --set changes applied. Nodes are matched by name, and times are
in the baseline's unit. Waiting figures follow everyone who came within the
horizon until they leave.`,
		Example: `  qscope compare emergency --set 'doctors.servers += 2 @ 10:00..14:00'
  qscope compare emergency --set 'reception.arrivals *= 1.1' --within 30m
  qscope compare today.yaml proposal.yaml --format csv`,
		RunE: flags.run,
	}
	flags.attach(cmd)
	cmd.Args = scenarioArgs(1, 2)
	cmd.Flags().StringVar(&flags.within, "within", "", "the wait that the service level allows, such as 20s (default: to suit the service times)")
	return cmd
}

func (f *compareFlags) run(cmd *cobra.Command, args []string) error {
	baseline, whatIf, err := f.loadBoth(cmd, args)
	if err != nil {
		return err
	}
	var options engine.CompareOptions
	if options.Within, err = withinFlag(baseline, f.within); err != nil {
		return err
	}
	var finish func()
	options.Options, finish = f.options(cmd)
	comparison, err := engine.Compare(cmd.Context(), baseline, whatIf, options)
	finish()
	if err != nil {
		return err
	}
	warn(cmd, comparison.Notes...)
	if len(args) == 1 && len(f.changes) == 0 {
		warn(cmd, "the what-if is the baseline itself; give a change with --set, or a second scenario")
	}
	return f.write(cmd, compareAnswer(baseline, comparison, f.seed))
}

// loadBoth opens SCENARIO as written, and OTHER or SCENARIO with the changes.
func (f *commonFlags) loadBoth(cmd *cobra.Command, args []string) (baseline, whatIf *model.Scenario, err error) {
	if baseline, err = f.loadUnchanged(args[0]); err != nil {
		return nil, nil, err
	}
	whatIf = baseline
	if len(args) > 1 {
		if whatIf, err = f.loadUnchanged(args[1]); err != nil {
			return nil, nil, err
		}
		warn(cmd, baseline.Warnings...)
	}
	if whatIf, err = f.applyChanges(whatIf); err != nil {
		return nil, nil, err
	}
	warn(cmd, whatIf.Warnings...)
	return baseline, whatIf, nil
}

// withinFlag reads --within for engine.CompareOptions.
func withinFlag(s *model.Scenario, text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	within, err := s.ParseDuration(text)
	if err != nil {
		return 0, usagef("--within: %w", err)
	}
	return cmp.Or(within, engine.AtOnce), nil
}

func compareAnswer(s *model.Scenario, c *engine.Comparison, seed uint64) answer {
	rows := func(yield func([]cell) bool) {
		for _, place := range c.Places {
			for _, r := range place.Rows {
				if !yield([]cell{
					textCell(place.Name), textCell(string(r.Measure)), numberCell(r.Baseline), numberCell(r.WhatIf),
					numberCell(r.Difference), numberCell(r.Low), numberCell(r.High), textCell(string(r.Judgement())),
				}) {
					return
				}
			}
		}
	}
	return answer{
		columns: []string{"node", "measure", "baseline", "what_if", "difference", "low", "high", "judgement"},
		rows:    rows,
		details: []detail{
			{"scenario", s.Name}, {"seed", seed}, {"replications", c.Replications}, {"within", jsonNumber(c.Within)},
			{"verdict", c.Verdict}, {"notes", append([]string{}, c.Notes...)},
		},
		summary: func(w io.Writer) { printComparison(w, s, c) },
	}
}

// printComparison gives the total in full, then the nodes that change most.
func printComparison(w io.Writer, s *model.Scenario, c *engine.Comparison) {
	fmt.Fprintf(w, "%s: what-if against baseline, %s\n\n", s.Name, quantity(float64(c.Replications), "paired run"))
	printParagraph(w, c.Verdict)
	table := [][]string{{"", "baseline", "what-if", "difference", "95% interval", ""}}
	nodes := c.Places[:len(c.Places)-1]
	detailed, others := mostChanged(nodes)
	for i, place := range append([]engine.ComparedPlace{*c.Total()}, detailed...) {
		if i > 0 {
			table = append(table, nil)
		}
		table = append(table, []string{place.Name})
		for _, r := range place.Rows {
			m := r.Measure
			table = append(table, []string{
				"  " + m.Label(s, c.Within), m.Format(s, r.Baseline), m.Format(s, r.WhatIf),
				m.FormatDifference(s, r.Difference), r.FormatInterval(s), string(r.Judgement()),
			})
		}
		if len(nodes) == 1 && len(c.Baseline.Series) == 2 && len(c.WhatIf.Series) == 2 { // the node is the total
			break
		}
	}
	fmt.Fprintln(w)
	printTable(w, "lrrrrl", table)
	printOtherNodes(w, s, others)
	printQueues(w, c)
}

// mostChanged picks out the few nodes whose servers or waits differ most. The
// others follow in the same order.
func mostChanged(nodes []engine.ComparedPlace) (detailed, others []engine.ComparedPlace) {
	const mostDetailed = 2
	weight := func(p engine.ComparedPlace) float64 {
		wait := p.Row(engine.MeanWait)
		switch time := p.Row(engine.ServerTime).Difference; {
		case time > 0 || time < 0:
			return math.Inf(1)
		case wait.WithinNoise || math.IsNaN(wait.Difference):
			return 0
		}
		return math.Abs(wait.Difference)
	}
	sorted := slices.Clone(nodes)
	slices.SortStableFunc(sorted, func(a, b engine.ComparedPlace) int { return cmp.Compare(weight(b), weight(a)) })
	count := 0
	for count < min(mostDetailed, len(sorted)) && (weight(sorted[count]) > 0 || len(sorted) == 1) {
		count++
	}
	return sorted[:count], sorted[count:]
}

func printOtherNodes(w io.Writer, s *model.Scenario, nodes []engine.ComparedPlace) {
	const mostListed = 12
	if len(nodes) == 0 {
		return
	}
	table := [][]string{{"mean wait at", "baseline", "what-if", "difference", "95% interval", ""}}
	for _, place := range nodes[:min(mostListed, len(nodes))] {
		r, m := place.Row(engine.MeanWait), engine.MeanWait
		table = append(table, []string{
			"  " + place.Name, m.Format(s, r.Baseline), m.Format(s, r.WhatIf),
			m.FormatDifference(s, r.Difference), r.FormatInterval(s), string(r.Judgement()),
		})
	}
	fmt.Fprintln(w)
	printTable(w, "lrrrrl", table)
	if len(nodes) > mostListed {
		fmt.Fprintln(w, "  and "+strconv.Itoa(len(nodes)-mostListed)+" more; --format csv gives every measure at every node")
	}
}

// printQueues draws both scenarios' total queues on one scale.
func printQueues(w io.Writer, c *engine.Comparison) {
	const width = 45
	waiting := func(r *engine.Result) []float64 { return r.Series[len(r.Series)-1].Waiting[1:] }
	before, after := waiting(c.Baseline), waiting(c.WhatIf)
	if len(before) != len(after) {
		return
	}
	both := []rune(sparkline(slices.Concat(before, after), 2*width))
	fmt.Fprintf(w, "\nwaiting over time\n  baseline  %s\n  what-if   %s\n", string(both[:len(both)/2]), string(both[len(both)/2:]))
}
