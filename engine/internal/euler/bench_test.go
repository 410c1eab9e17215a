package euler

import (
	"flag"
	"testing"

	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/presets"
)

var (
	benchScenario     = flag.String("scenario", "", "a file for BenchmarkNetworks to run in place of the presets")
	benchReplications = flag.Int("replications", 256, "replications in BenchmarkNetworks")
)

// BenchmarkNetworks includes making the plan and its tables, as a forecast does after each edit.
func BenchmarkNetworks(b *testing.B) {
	if *benchScenario != "" {
		s, err := model.Load(*benchScenario)
		if err != nil {
			b.Fatal(err)
		}
		benchNetwork(b, s, false)
		return
	}
	for _, name := range []string{"emergency", "hospital", "call-centre", "data-centre", "factory"} {
		s, err := presets.Load(name)
		if err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) { benchNetwork(b, s, true) })
	}
}

func benchNetwork(b *testing.B, s *model.Scenario, paired bool) {
	const stops = 50
	config := Config{Step: s.Step, Replications: *benchReplications, Paired: paired}
	if config.Step == 0 {
		config.Step = DefaultStep(s, 0.1)
	}
	for b.Loop() {
		p := plan(b, s, config)
		for first := 0; first < config.Replications; first += p.Lanes() {
			sim := p.Start(Backward, first, min(p.Lanes(), config.Replications-first), nil)
			for stop := range stops {
				advance(b, sim, s.Horizon*float64(stop+1)/stops)
			}
		}
	}
	nodeSteps := float64(len(s.Nodes)) * s.Horizon / config.Step
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*config.Replications)/nodeSteps, "ns/node-step")
	b.ReportMetric(Cost(s, config.Step, paired)/nodeSteps, "estimate")
}
