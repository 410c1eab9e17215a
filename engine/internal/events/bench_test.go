package events

import (
	"fmt"
	"strings"
	"testing"

	"github.com/qscope/qscope/engine/internal/reference"
	"github.com/qscope/qscope/model"
)

// layered is ten layers of nodes at a load of 0.82, each feeding four of the next.
func layered(nodes, servers int, horizon float64) string {
	var text strings.Builder
	fmt.Fprintf(&text, "horizon: %g\nnodes:\n", horizon)
	width := nodes / 10
	for i := range nodes {
		fmt.Fprintf(&text, "- {name: n%d, servers: %d, service: {rate: 1.34}", i, servers)
		if i < width {
			fmt.Fprintf(&text, ", arrivals: %g", 1.1*float64(servers))
		}
		if next := (i/width + 1) * width; next < nodes {
			fmt.Fprintf(&text, ", routes: {n%d: 0.25, n%d: 0.25, n%d: 0.25, n%d: 0.25}",
				next+i%width, next+(i+1)%width, next+(i+2)%width, next+(i+3)%width)
		}
		text.WriteString("}\n")
	}
	return text.String()
}

func benchmarkEngine(b *testing.B, engine string) {
	run := func(name string, s *model.Scenario) {
		b.Run(name, func(b *testing.B) {
			p, events := engines(b, s)[engine], int64(0)
			for r := 0; b.Loop(); r++ {
				for _, flow := range advance(b, p.Start(r, nil), s.Horizon).Flows {
					events += flow.Outside + flow.Served + flow.Abandoned + flow.Pooled
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(events), "ns/event")
			b.ReportMetric(map[string]float64{"counts": p.workload.chainCost(), "customers": p.Cost()}[engine], "estimated-ns/op")
		})
	}
	run("layered-100x200", parse(b, layered(100, 200, 100)))
	run("layered-1000x20", parse(b, layered(1000, 20, 50)))
	for _, name := range []string{"station", "retrials", "split"} {
		run(name, parse(b, string(reference.File(b, name+".yaml"))))
	}
	run("call-centre", parse(b, `{horizon: 800, nodes: [{name: agents, servers: 260, arrivals: 65, service: {mean: 4},
		patience: {mean: 6}, retry: {probability: 0.4, delay: {mean: 20}}}]}`))
	run("stiff", parse(b, `{horizon: 1000, nodes: [
		{name: gate, servers: 1, arrivals: 50, service: {rate: 1e9}, routes: {ward: 1}},
		{name: ward, servers: infinite, service: {rate: 0.1}}]}`))
}

func BenchmarkCounts(b *testing.B)    { benchmarkEngine(b, "counts") }
func BenchmarkCustomers(b *testing.B) { benchmarkEngine(b, "customers") }
