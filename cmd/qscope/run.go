package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

type runFlags struct {
	commonFlags
	method    engine.Method
	every     string
	tolerance float64
}

func newRunCommand() *cobra.Command {
	var flags runFlags
	cmd := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Follow the number present at every node over time",
		Long: `Follow the number present at every node, every retry pool and in total.

backward, forward and average are Euler schemes with step h; exact simulates
event by event; auto takes the cheaper of average and exact. fluid, diffusion
and adjusted solve moment equations. limit is the large-population limit.`,
		Example: `  qscope run emergency
  qscope run emergency --set 'doctors.servers += 2 @ 10:00..14:00'
  qscope run call-centre --method adjusted --every 1 --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	flags.attach(cmd)
	addChoiceFlag(cmd, &flags.method, "method", "how to compute it", engine.Methods()...)
	cmd.Flags().StringVar(&flags.every, "every", "", "time between the rows of CSV or JSON, such as 15m (default: a round part of the horizon)")
	cmd.Flags().Float64Var(&flags.tolerance, "tolerance", engine.DefaultTolerance,
		"choose h as this over the largest rate, in place of the scenario's step")
	return cmd
}

func (f *runFlags) run(cmd *cobra.Command, name string) error {
	s, err := f.load(cmd, name)
	if err != nil {
		return err
	}
	if s, err = f.applyTolerance(cmd, s); err != nil {
		return err
	}
	options := engine.RunOptions{Method: f.method}
	if f.every != "" {
		if options.Every, err = positiveDuration(s, "--every", f.every); err != nil {
			return err
		}
	}
	if f.chosenFormat(cmd) == "table" {
		options.Every = 0 // a summary's totals and peaks need the whole horizon
	}
	var finish func()
	options.Options, finish = f.options(cmd)
	result, err := engine.Run(cmd.Context(), s, options)
	finish()
	if err != nil {
		return err
	}
	if f.method == engine.Auto {
		if objection := engine.Applies(s, engine.Average); objection != nil {
			warn(cmd, "auto chose exact simulation, as "+strings.TrimSuffix(objection.Error(), "; use the exact method"))
		}
	}
	warn(cmd, result.Notes...)
	return f.write(cmd, runAnswer(s, result, f.seed))
}

func (f *runFlags) applyTolerance(cmd *cobra.Command, s *model.Scenario) (*model.Scenario, error) {
	switch {
	case !cmd.Flags().Changed("tolerance"):
		return s, nil
	case f.step != "":
		return nil, usagef("--step and --tolerance both set h; give only one")
	case !(f.tolerance > 0) || !isDefined(f.tolerance):
		return nil, usagef("--tolerance is %v; give a number above zero, such as 0.1", f.tolerance)
	}
	return s.WithStep(engine.DefaultStep(s, f.tolerance))
}

func runAnswer(s *model.Scenario, r *engine.Result, seed uint64) answer {
	columns := []string{"method", "time", "node", "mean", "sd", "stderr", "waiting", "servers", "p_wait", "arrived", "served", "abandoned"}
	if r.Method == engine.Limit {
		columns = append(columns, "workload", "idleness")
	}
	rows := func(yield func([]cell) bool) {
		var row []cell
		for k, t := range r.Times {
			for i := range r.Series {
				p := &r.Series[i]
				row = append(row[:0], textCell(string(r.Method)), numberCell(t), textCell(p.Name),
					cellAt(p.Mean, k), cellAt(p.SD, k), cellAt(p.StdErr, k), cellAt(p.Waiting, k),
					numberCell(p.Servers(s, t)), cellAt(p.PWait, k),
					cellAt(p.Arrived, k), cellAt(p.Served, k), cellAt(p.Abandoned, k),
					cellAt(p.Workload, k), cellAt(p.Idleness, k))
				if !yield(row[:len(columns)]) {
					return
				}
			}
		}
	}
	return answer{
		columns: columns, rows: rows, details: runDetails(s, r, seed),
		summary: func(w io.Writer) { printRunSummary(w, s, r) },
	}
}

// covarianceDetail is indexed like the "times" of the same JSON object.
type covarianceDetail struct {
	First  string       `json:"first"`
	Second string       `json:"second"`
	Values []jsonNumber `json:"values"`
}

func runDetails(s *model.Scenario, r *engine.Result, seed uint64) []detail {
	details := []detail{{"scenario", s.Name}, {"method", r.Method}}
	if r.Step > 0 {
		details = append(details, detail{"step", jsonNumber(r.Step)})
	}
	if r.Replications > 0 {
		details = append(details, detail{"seed", seed}, detail{"replications", r.Replications})
	}
	if len(r.Notes) > 0 {
		details = append(details, detail{"notes", r.Notes})
	}
	if len(r.Covariances) > 0 {
		covariances := make([]covarianceDetail, len(r.Covariances))
		for i, c := range r.Covariances {
			covariances[i] = covarianceDetail{r.Series[c.First].Name, r.Series[c.Second].Name, jsonNumbers(c.Values)}
		}
		details = append(details, detail{"times", jsonNumbers(r.Times)}, detail{"covariances", covariances})
	}
	return details
}
