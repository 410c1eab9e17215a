package main

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

type sweepFlags struct {
	commonFlags
	steps     []string
	node      string
	tolerance float64
}

func newSweepCommand() *cobra.Command {
	var flags sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SCENARIO",
		Short: "Measure the Euler schemes' error against the step h",
		Long: `Run the backward, forward and average schemes at several steps, and compare the
time average of the number present with the truth: the steady-state formula where
it is exact, and exact simulation otherwise. Fit the slopes and recommend a step.

relative_error and stderr are both shares of the reference. seconds is measured,
so it alone differs between runs with the same seed.`,
		Example: `  qscope sweep single
  qscope sweep call-centre --steps 0.2,0.1,0.05 --node agents/retry
  qscope sweep emergency --steps 4m,2m,1m --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	flags.attach(cmd)
	cmd.Flags().StringSliceVar(&flags.steps, "steps", nil, "the steps to try, such as 0.2,0.1,0.05 (default: five round the scenario's own)")
	cmd.Flags().StringVar(&flags.node, "node", model.Total, "where to count: a node, NODE/retry or total")
	cmd.Flags().Float64Var(&flags.tolerance, "tolerance", engine.DefaultSweepTolerance, "the relative error that the recommended step may have")
	return cmd
}

func (f *sweepFlags) run(cmd *cobra.Command, name string) error {
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	if f.tolerance == 0 {
		return usagef("--tolerance is 0; give a share between 0 and 1, such as 0.01")
	}
	options := engine.SweepOptions{Tolerance: f.tolerance}
	if options.Place = slices.IndexFunc(engine.Places(s), func(p engine.Place) bool { return p.Name == f.node }); options.Place < 0 {
		if options.Place, err = nodeFlag(s, f.node); err != nil {
			return err
		}
	}
	for _, text := range f.steps {
		step, err := positiveDuration(s, "--steps", text)
		if err != nil {
			return err
		}
		options.Steps = append(options.Steps, step)
	}
	var finish func()
	options.Options, finish = f.options(cmd)
	study, err := engine.Sweep(cmd.Context(), s, options)
	finish()
	if err != nil {
		return err
	}
	warn(cmd, study.Notes...)
	return f.write(cmd, sweepAnswer(s, study, f.seed))
}

func sweepAnswer(s *model.Scenario, study *engine.ErrorStudy, seed uint64) answer {
	var rows [][]cell
	slopes := map[engine.Method]jsonNumber{}
	for k := range study.Curves[0].Points {
		for _, curve := range study.Curves {
			p := curve.Points[k]
			slopes[curve.Method] = jsonNumber(curve.Slope)
			rows = append(rows, []cell{
				numberCell(p.Step), textCell(string(curve.Method)), numberCell(p.Mean), numberCell(p.Reference),
				numberCell(p.RelativeError), numberCell(p.StdErr), numberCell(math.Round(p.Seconds*1e6) / 1e6),
			})
		}
	}
	return answer{
		columns: []string{"step", "method", "mean", "reference", "relative_error", "stderr", "seconds"},
		rows:    slices.Values(rows),
		details: []detail{
			{"scenario", s.Name}, {"node", study.Place.Name}, {"against", sweepReference(study)},
			{"from", jsonNumber(study.From)}, {"to", jsonNumber(study.To)}, {"seed", seed}, {"replications", study.Replications},
			{"slopes", slopes}, {"recommended_step", jsonNumber(study.Recommended)}, {"extrapolated", study.Extrapolated},
			{"summary", study.Summary}, {"notes", append([]string{}, study.Notes...)},
		},
		summary: func(w io.Writer) { printSweep(w, s, study) },
	}
}

func sweepReference(study *engine.ErrorStudy) string {
	if study.Formula {
		return "the steady-state formula"
	}
	return "exact simulation"
}

func printSweep(w io.Writer, s *model.Scenario, study *engine.ErrorStudy) {
	fmt.Fprintf(w, "%s: error against the step, %s\n", s.Name, quantity(float64(study.Replications), "run"))
	printParagraph(w, fmt.Sprintf("Mean present (%s) from %s to %s, against %s by %s.\n", study.Place.Name,
		s.FormatTime(study.From), s.FormatTime(study.To), model.FormatNumber(study.Reference), sweepReference(study)))
	table, slopes := [][]string{{"h", "backward", "forward", "average", "stderr", "seconds"}}, []string{"slope"}
	for k, average := range study.Curves[2].Points {
		row := []string{s.FormatDuration(average.Step)}
		for _, curve := range study.Curves {
			text := sweepPercent("%+.3f%%", curve.Points[k].RelativeError) + " "
			if !curve.Points[k].Resolved {
				text = "(" + text[:len(text)-1] + ")"
			}
			row = append(row, text)
		}
		table = append(table, append(row, sweepPercent("%.3f%%", average.StdErr), fmt.Sprintf("%.2f", average.Seconds)))
	}
	for _, curve := range study.Curves {
		slopes = append(slopes, model.FormatNumber(curve.Slope)+" ")
	}
	printTable(w, "rrrrrr", append(table, slopes))
	fmt.Fprint(w, "\nErrors in brackets are within noise, and left out of the slopes. stderr is the average's.\n")
	printParagraph(w, study.Summary)
}

func sweepPercent(format string, share float64) string {
	if !isDefined(share) {
		return model.FormatNumber(share)
	}
	return fmt.Sprintf(format, 100*share)
}
