package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

type sojournFlags struct {
	commonFlags
	method          engine.Method
	node, at, limit string
}

func newSojournCommand() *cobra.Command {
	var flags sojournFlags
	cmd := &cobra.Command{
		Use:   "sojourn SCENARIO",
		Short: "Draw the time in the network of a customer who arrives at a given time",
		Long: `Draw the time in the network of a customer who reaches --node at --at: through
every later node, loop and retry, until they leave, even past the horizon.

CSV and JSON have a row for each draw, and --reps is the number of draws. The
outcome is served, abandoned, or never for one who never leaves, whose sojourn
is undefined.`,
		Example: `  qscope sojourn emergency --at 13:00 --limit 4h
  qscope sojourn emergency --node doctors --at 13:00 --method exact
  qscope sojourn single --at 6 --method average --reps 50000 --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	flags.attach(cmd)
	cmd.Flags().Lookup("reps").Usage = "number of draws (default: 10,000, or fewer where they are slow)"
	addChoiceFlag(cmd, &flags.method, "method", "how to simulate", engine.Auto, engine.Backward, engine.Forward, engine.Average, engine.Exact)
	cmd.Flags().StringVar(&flags.node, "node", "", "where the customer arrives (default: the first node with arrivals)")
	cmd.Flags().StringVar(&flags.at, "at", "", "when the customer arrives, such as 13:00 (default: the start)")
	cmd.Flags().StringVar(&flags.limit, "limit", "", "also give the chance of staying longer than this, such as 4h")
	return cmd
}

func (f *sojournFlags) run(cmd *cobra.Command, name string) error {
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	options, limit := engine.SojournOptions{Method: f.method}, 0.0
	if options.Node, err = nodeFlag(s, f.node); err != nil {
		return err
	}
	if options.At, err = timeFlag(s, f.at); err != nil {
		return err
	}
	if f.limit != "" {
		if limit, err = positiveDuration(s, "--limit", f.limit); err != nil {
			return err
		}
	}
	var finish func()
	options.Options, finish = f.options(cmd)
	result, err := engine.Sojourn(cmd.Context(), s, options)
	finish()
	if err != nil {
		return err
	}
	warn(cmd, result.Notes...)
	return f.write(cmd, sojournAnswer(s, result, limit, f.seed))
}

// sojournAnswer leaves out the chance of exceeding a limit of zero.
func sojournAnswer(s *model.Scenario, r *engine.Sojourns, limit float64, seed uint64) answer {
	details := []detail{
		{"scenario", s.Name}, {"method", r.Method}, {"node", s.Nodes[r.Node].Name}, {"at", jsonNumber(r.At)}, {"seed", seed},
		{"mean", jsonNumber(r.Mean)}, {"stderr", jsonNumber(r.StdErr)},
		{"median", jsonNumber(r.Quantile(0.5))}, {"p90", jsonNumber(r.Quantile(0.9))}, {"p95", jsonNumber(r.Quantile(0.95))},
		{"abandoned_share", jsonNumber(r.Abandoned)}, {"never_served_share", jsonNumber(r.NeverServed)},
	}
	if r.Step > 0 {
		details = append(details, detail{"step", jsonNumber(r.Step)})
	}
	if limit > 0 {
		details = append(details, detail{"limit", jsonNumber(limit)}, detail{"p_exceeds", jsonNumber(r.Exceeds(limit))})
	}
	if len(r.Notes) > 0 {
		details = append(details, detail{"notes", r.Notes})
	}
	return answer{
		columns: []string{"sojourn", "outcome"}, details: details,
		rows: func(yield func([]cell) bool) {
			for _, draw := range r.Draws {
				outcome := "served"
				if draw.Abandoned {
					outcome = "abandoned"
				} else if !isDefined(draw.Time) {
					outcome = "never"
				}
				if !yield([]cell{numberCell(draw.Time), textCell(outcome)}) {
					return
				}
			}
		},
		summary: func(w io.Writer) { printSojourns(w, s, r, limit) },
	}
}

func printSojourns(w io.Writer, s *model.Scenario, r *engine.Sojourns, limit float64) {
	method := string(r.Method)
	if r.Step > 0 {
		method += ", h = " + s.FormatDuration(r.Step)
	}
	printParagraph(w, fmt.Sprintf("%s: time in the network from reaching %s at %s (%s, %s draws)",
		s.Name, s.Nodes[r.Node].Name, s.FormatTime(r.At), method, model.FormatNumber(float64(len(r.Draws)))))
	fmt.Fprintln(w)
	if r.NeverServed == 1 {
		fmt.Fprintln(w, "Nobody who arrives then ever leaves.")
		return
	}
	duration := func(d float64) string {
		if math.IsInf(d, 1) {
			return "never"
		}
		return s.FormatDuration(d)
	}
	table := [][]string{{"mean", duration(r.Mean), ""}, {"median", duration(r.Quantile(0.5)), ""}}
	if isDefined(r.StdErr) {
		table[0][2] = "standard error " + duration(r.StdErr)
	}
	for _, p := range [...]float64{90, 95, 99} {
		table = append(table, []string{fmt.Sprintf("%.0fth percentile", p), duration(r.Quantile(p / 100)), ""})
	}
	if limit > 0 {
		table = append(table, []string{"over " + duration(limit), sojournShare(r.Exceeds(limit)), ""})
	}
	if r.Abandoned > 0 {
		table = append(table, []string{"give up", sojournShare(r.Abandoned), ""})
	}
	if r.NeverServed > 0 {
		table = append(table, []string{"never leave", sojournShare(r.NeverServed), ""})
	}
	printTable(w, "lrl", table)
	fmt.Fprintln(w)
	printSojournHistogram(w, s, r)
}

func sojournShare(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// printSojournHistogram covers all but the longest hundredth of those who leave,
// in round bins, with one more for the rest.
func printSojournHistogram(w io.Writer, s *model.Scenario, r *engine.Sojourns) {
	const bins, barWidth = 16, 40
	low, high := max(0, r.Sorted[0]-r.Step/2), r.Quantile(0.99*(1-r.NeverServed))+r.Step/2
	if high-low <= 1e-6*high {
		return
	}
	width := s.RoundUp(max(r.Step, (high-low)/bins, high/500)) // labels have three figures
	var edges []float64
	for k := math.Floor(low / width); len(edges) == 0 || edges[len(edges)-1] <= high; k++ {
		edges = append(edges, k*width)
	}
	shares := r.Histogram(append(edges, math.Inf(1)))
	var table [][]string
	for k, share := range shares {
		upTo := "and over"
		if k+1 < len(edges) {
			upTo = "to " + s.FormatDuration(edges[k+1])
		} else if share == 0 {
			break
		}
		bar := strings.Repeat("█", int(math.Round(share/slices.Max(shares)*barWidth)))
		table = append(table, []string{s.FormatDuration(edges[k]), upTo, sojournShare(share), bar})
	}
	printTable(w, "rlrl", table)
}
