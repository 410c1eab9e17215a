package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

type sampleFlags struct {
	commonFlags
	sampling engine.SampleOptions
	node, at string
	draws    int
}

func newSampleCommand() *cobra.Command {
	var flags sampleFlags
	cmd := &cobra.Command{
		Use:   "sample SCENARIO",
		Short: "Draw exactly from one node's steady state, with no warm-up",
		Long: `Draw exactly from the stationary law of one node, taken as a GI/GI/c queue with
the parameters in force at --at. The draws are independent, and need no warm-up.

A node that other nodes feed gets Poisson arrivals at the rate of the traffic
equations. The output says which queue was sampled, and whether that is exact for
the node. The queue must be stable, with no abandonment and a finite variance of
service.

Each row has the number in system and its unfinished work, the wait and sojourn
of a customer who arrives then, and how many arrivals the draw looked back over.`,
		Example: `  qscope sample erlang
  qscope sample heavy-tail --seen-by arrival --discipline lifo
  qscope sample erlang --draws 1000 --algorithm until-empty --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	flags.attach(cmd)
	o := &flags.sampling
	cmd.Flags().StringVar(&flags.node, "node", "", "the node to sample (default: the first with arrivals of its own)")
	cmd.Flags().StringVar(&flags.at, "at", "", "hold the parameters of this `TIME`, such as 14:00 (default: the start)")
	cmd.Flags().IntVar(&flags.draws, "draws", 0, "number of draws; --reps means the same (default: 10,000, or fewer if they are slow)")
	addChoiceFlag(cmd, &o.SeenBy, "seen-by", "look at a random instant, or when a customer arrives", engine.SeenByTime, engine.SeenByArrival)
	addChoiceFlag(cmd, &o.Discipline, "discipline", "order of service", engine.FIFO, engine.LIFO, engine.RandomOrder, engine.ForkJoin)
	addChoiceFlag(cmd, &o.Algorithm, "algorithm", "how to prove a draw exact", engine.Sandwich, engine.UntilEmpty)
	cmd.Flags().IntVar(&o.MaxDepth, "max-depth", engine.DefaultMaxDepth,
		"work limit: fail if a draw must hold more service times than this, at 40 to 80 bytes each")
	return cmd
}

func (f *sampleFlags) run(cmd *cobra.Command, name string) error {
	o := f.sampling
	switch {
	case cmd.Flags().Changed("draws") && f.draws < 1:
		return usagef("--draws is %d; give at least 1", f.draws)
	case f.draws > 0 && f.reps > 0 && f.draws != f.reps:
		return usagef("--draws and --reps both set the number of draws; give only one")
	case o.MaxDepth < 1:
		return usagef("--max-depth is %d; give at least 1", o.MaxDepth)
	}
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	if o.Node, err = nodeFlag(s, f.node); err != nil {
		return err
	}
	if o.At, err = timeFlag(s, f.at); err != nil {
		return err
	}
	var finish func()
	o.Options, finish = f.options(cmd)
	o.Replications = cmp.Or(f.draws, f.reps)
	draws, err := engine.Sample(cmd.Context(), s, o)
	finish()
	if err != nil {
		return err
	}
	warn(cmd, draws.Notes...)
	a, told := sampleAnswer(s, o, draws), false
	a.summary = func(w io.Writer) {
		told = true
		printSampleSummary(w, s, draws)
	}
	if err = f.write(cmd, a); err == nil && !told {
		warn(cmd, draws.Queue.Description+" "+draws.Queue.Verdict) // bare rows would not say what they are of
	}
	return err
}

func sampleAnswer(s *model.Scenario, o engine.SampleOptions, d *engine.Draws) answer {
	rows := func(yield func([]cell) bool) {
		var row []cell
		for i := range d.InSystem {
			row = append(row[:0], numberCell(d.InSystem[i]), numberCell(d.Wait[i]), numberCell(d.Sojourn[i]),
				numberCell(d.Workload[i]), numberCell(d.Depth[i]))
			if !yield(row) {
				return
			}
		}
	}
	details := []detail{
		{"scenario", s.Name}, {"node", s.Nodes[o.Node].Name}, {"at", jsonNumber(o.At)}, {"seed", o.Seed},
		{"seen_by", d.SeenBy}, {"discipline", d.Discipline}, {"algorithm", d.Algorithm},
		{"queue", d.Queue.Kendall}, {"arrival_rate", jsonNumber(d.Queue.ArrivalRate)},
		{"description", d.Queue.Description}, {"exact_for_node", d.Queue.Exact}, {"verdict", d.Queue.Verdict},
		{"chi_square_p", jsonNumber(d.PValue)},
	}
	if len(d.Notes) > 0 {
		details = append(details, detail{"notes", d.Notes})
	}
	return answer{columns: []string{"in_system", "wait", "sojourn", "workload", "depth"}, rows: rows, details: details}
}

func printSampleSummary(w io.Writer, s *model.Scenario, d *engine.Draws) {
	viewpoint := "at a random instant"
	if d.SeenBy == engine.SeenByArrival {
		viewpoint = "as an arrival sees it"
	}
	fmt.Fprintf(w, "%s: %s exact draws, %s\n\n", s.Name, model.FormatNumber(float64(d.Wanted)), viewpoint)
	printParagraph(w, d.Queue.Description+" "+d.Queue.Verdict)
	fmt.Fprintln(w)

	table := [][]string{{"", "", "estimate", "95% interval", "formula"}}
	for i, label := range []string{"in system", "wait", "sojourn", "workload"} {
		m, format := &d.Measures[i], model.FormatNumber
		if m.IsDuration {
			format = s.FormatDuration
		}
		table = append(table, drawFigureRow(label, "mean", m.Mean, format, m.Formula),
			drawFigureRow("", "median", m.Median, format), drawFigureRow("", "90th percentile", m.P90, format),
			drawFigureRow("", "99th percentile", m.P99, format))
	}
	table = append(table, drawFigureRow("waits at all", "share", d.PWait, model.FormatNumber, d.FormulaPWait),
		drawFigureRow("look-back", "mean arrivals", d.Measures[4].Mean, model.FormatNumber))
	if d.Formula == "" {
		table[0][4] = ""
	}
	printTable(w, "llrrr", table)

	// The far tail would squeeze the rest of the histogram into one character.
	shown := make([]float64, int(d.Measures[0].P99.Value)-d.First+1)
	for k := range shown {
		shown[k] = float64(d.Counts[k])
	}
	fmt.Fprintf(w, "\nnumber in system  %d %s %d\n\n", d.First, sparkline(shown, 60), d.First+len(shown)-1)
	printParagraph(w, d.Summary)
}

// drawFigureRow leaves the last cell empty unless it is given a defined formula.
func drawFigureRow(measure, figure string, x engine.DrawFigure, format func(float64) string, formula ...float64) []string {
	row := []string{measure, figure, format(x.Value), "too few to say", ""}
	if isDefined(x.Low) && isDefined(x.High) {
		row[3] = format(x.Low) + " to " + format(x.High)
	}
	if len(formula) > 0 && isDefined(formula[0]) {
		row[4] = format(formula[0])
	}
	return row
}
