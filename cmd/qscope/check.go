package main

import (
	"errors"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

func newCheckCommand() *cobra.Command {
	var flags commonFlags
	cmd := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Say a scenario back in words, with its loads and the methods that apply",
		Long: `Read a scenario and say back what was understood: each node's servers, arrivals,
laws and routes, with every mean beside its rate; the changes; the mean and peak
loads; the step h; and which methods apply, or why not. Nothing is simulated.

A faulty scenario gets all its faults at once, and exit status 2.`,
		Example: `  qscope check emergency
  qscope check emergency --set 'doctors.servers += 2 @ 10:00..14:00'
  qscope check data-centre --format csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := flags.load(cmd, args[0])
			if err != nil {
				return err
			}
			loads, err := engine.Loads(cmd.Context(), s)
			if refusal := new(engine.RefusedError); errors.As(err, &refusal) {
				warn(cmd, "there are no loads, as "+refusal.Reason)
				loads = unknownLoads(s)
			} else if err != nil {
				return err
			}
			return flags.write(cmd, checkAnswer(s, loads))
		},
	}
	flags.attach(cmd)
	return cmd
}

func unknownLoads(s *model.Scenario) *engine.OfferedLoads {
	nan := math.NaN()
	loads := &engine.OfferedLoads{Nodes: make([]engine.OfferedLoad, len(s.Nodes))}
	for i := range loads.Nodes {
		loads.Nodes[i] = engine.OfferedLoad{Rate: nan, Mean: nan, Peak: nan, PeakAt: nan}
	}
	return loads
}

// methodVerdict says whether a method of run applies.
type methodVerdict struct {
	Method  engine.Method `json:"method"`
	Applies bool          `json:"applies"`
	Reason  string        `json:"reason,omitempty"`
}

func methodVerdicts(s *model.Scenario) []methodVerdict {
	var verdicts []methodVerdict
	for _, method := range engine.Methods() {
		if err := engine.Applies(s, method); err != nil {
			verdicts = append(verdicts, methodVerdict{method, false, err.Error()})
		} else if method != engine.Auto {
			verdicts = append(verdicts, methodVerdict{Method: method, Applies: true})
		}
	}
	return verdicts
}

func checkAnswer(s *model.Scenario, loads *engine.OfferedLoads) answer {
	rows := func(yield func([]cell) bool) {
		for i := range s.Nodes {
			n, load := &s.Nodes[i], &loads.Nodes[i]
			fewest, most := n.Servers.Range(0, s.Horizon)
			rate, patience := meanRate(s, &n.Service.Rate), math.NaN()
			if n.Patience != nil {
				patience = 1 / meanRate(s, &n.Patience.Rate)
			}
			if !yield([]cell{
				textCell(n.Name), numberCell(fewest), numberCell(most), textCell(arrivalKind(&n.Arrivals)),
				numberCell(meanRate(s, &n.Arrivals.Rate)), numberCell(load.Rate),
				textCell(string(n.Service.Kind)), numberCell(1 / rate), numberCell(rate), numberCell(n.Service.CV), numberCell(patience),
				numberCell(n.ExitShare()), numberCell(load.Mean), numberCell(load.Peak), numberCell(load.PeakAt),
			}) {
				return
			}
		}
	}
	verdicts, changes := methodVerdicts(s), make([]string, len(s.Changes))
	for i, change := range s.Changes {
		changes[i] = s.FormatChange(change)
	}
	return answer{
		columns: []string{
			"node", "min_servers", "max_servers", "arrivals", "outside_rate", "offered_rate",
			"service_law", "service_mean", "service_rate", "service_cv", "patience_mean",
			"exit_share", "mean_load", "peak_load", "peak_at",
		},
		rows: rows,
		details: []detail{
			{"scenario", s.Name}, {"unit", s.Unit.String()}, {"horizon", jsonNumber(s.Horizon)}, {"step", jsonNumber(engine.Step(s))},
			{"changes", changes}, {"warnings", append([]string{}, s.Warnings...)},
			{"methods", verdicts}, {"auto", engine.Resolve(s, engine.Auto)},
		},
		summary: func(w io.Writer) { printCheck(w, s, loads, changes, verdicts) },
	}
}

func meanRate(s *model.Scenario, p *model.Profile) float64 {
	if p.IsConstant() {
		return p.At(0)
	}
	return p.Integral(0, s.Horizon) / s.Horizon
}

func arrivalKind(a *model.Arrivals) string {
	return map[model.ArrivalKind]string{
		model.NoArrivals: "none", model.Poisson: "poisson", model.Population: "population",
		model.Simultaneous: "with", model.Renewal: "renewal", model.Replay: "replay",
	}[a.Kind]
}
