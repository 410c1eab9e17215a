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

func newSteadyCommand() *cobra.Command {
	var flags commonFlags
	var at string
	cmd := &cobra.Command{
		Use:   "steady SCENARIO",
		Short: "Work out where each node would settle, by formula",
		Long: `Solve the traffic equations, then give each node's long-run figures by Erlang C,
Erlang A, M/M/m+G, M/G/∞, Pollaczek-Khinchine or the Allen-Cunneen approximation,
and say which are exact. Input that varies over time is held as it is at --at.
An overloaded node has no steady state: its means are left empty.`,
		Example: `  qscope steady stroke
  qscope steady emergency --at 14:00
  qscope steady stroke --set 'acute.servers = 10' --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := flags.load(cmd, args[0])
			if err != nil {
				return err
			}
			t, err := timeFlag(s, at)
			if err != nil {
				return err
			}
			state, err := engine.Steady(cmd.Context(), s, t)
			if err != nil {
				return err
			}
			warn(cmd, state.Notes...)
			return flags.write(cmd, steadyAnswer(s, state))
		},
	}
	flags.attach(cmd)
	cmd.Flags().StringVar(&at, "at", "", "use the parameters in force at this `TIME`, such as 14:00 (default: the start)")
	return cmd
}

func steadyAnswer(s *model.Scenario, state *engine.SteadyState) answer {
	rows := func(yield func([]cell) bool) {
		for i := range state.Nodes {
			n := &state.Nodes[i]
			if !yield([]cell{
				textCell(n.Name), numberCell(n.ArrivalRate), numberCell(n.Utilisation), numberCell(n.Mean), numberCell(n.Waiting),
				numberCell(n.PWait), numberCell(n.MeanWait), numberCell(n.PAbandon),
				numberCell(n.Servers), numberCell(n.Load), numberCell(n.Retrying), textCell(steadyStatus(n)), textCell(n.Formula), textCell(n.Why),
			}) {
				return
			}
		}
	}
	return answer{
		columns: []string{
			"node", "arrival_rate", "utilisation", "mean", "waiting", "p_wait", "mean_wait", "p_abandon",
			"servers", "load", "retrying", "status", "formula", "why",
		},
		rows:    rows,
		details: []detail{{"scenario", s.Name}, {"at", jsonNumber(state.At)}, {"summary", state.Summary}, {"notes", append([]string{}, state.Notes...)}},
		summary: func(w io.Writer) { printSteady(w, s, state) },
	}
}

func steadyStatus(n *engine.SteadyNode) string {
	switch {
	case n.Overloaded:
		return "overloaded"
	case math.IsNaN(n.Mean):
		return "trapped"
	case n.Exact:
		return "exact"
	}
	return "approximate"
}

// printSteady lists every node of a small network, and the most loaded of a large one.
func printSteady(w io.Writer, s *model.Scenario, state *engine.SteadyState) {
	const mostListed = 30
	heading := s.Name + ": steady state"
	if state.Frozen {
		heading += " with the input held as at " + s.FormatTime(state.At)
	}
	fmt.Fprintf(w, "%s\n\n", heading)
	listed := state.Nodes
	if len(listed) > mostListed {
		listed = slices.Clone(listed)
		slices.SortStableFunc(listed, func(a, b engine.SteadyNode) int { return cmp.Compare(b.Load, a.Load) })
		listed = listed[:mostListed]
	}
	table := [][]string{{"node", "arrivals", "servers", "busy", "present", "waiting", "must wait", "mean wait", "abandon", "formula"}}
	for i := range listed {
		table = append(table, steadyRow(s, &listed[i]))
	}
	printTable(w, "lrrrrrrrrl", table)
	fmt.Fprintln(w)
	printParagraph(w, state.Summary)
	if len(state.Nodes) > mostListed {
		fmt.Fprintf(w, "These are the %d most loaded nodes of %s. --format csv gives them all.\n", mostListed, model.FormatNumber(float64(len(state.Nodes))))
	}
}

func steadyRow(s *model.Scenario, n *engine.SteadyNode) []string {
	worded := func(x float64, format func(float64) string) string {
		if !isDefined(x) {
			return model.FormatNumber(x)
		}
		return format(x)
	}
	share := func(x float64) string { return strconv.FormatFloat(100*x, 'f', 1, 64) + "%" }
	waiting, wait := n.Waiting, n.MeanWait
	if n.PWait < 1e-4 && waiting < 1e-4 { // far tails would only clutter the table
		waiting, wait = 0, 0
	}
	formula := steadyStatus(n)
	if !math.IsNaN(n.Mean) {
		formula = n.Formula + ", " + formula
	}
	return []string{
		n.Name, worded(n.ArrivalRate, s.FormatRate), model.FormatNumber(n.Servers), worded(n.Utilisation, share),
		model.FormatNumber(n.Mean), model.FormatNumber(waiting), worded(n.PWait, share),
		worded(wait, s.FormatDuration), worded(n.PAbandon, share), formula,
	}
}
