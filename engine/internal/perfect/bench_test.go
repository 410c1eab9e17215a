package perfect

import (
	"fmt"
	"testing"
)

func BenchmarkDraw(b *testing.B) {
	run := func(name string, q Queue, untilEmpty bool) {
		b.Run(name, func(b *testing.B) {
			s, depth := plan(b, q, Options{Seed: 1, AtArrival: true, UntilEmpty: untilEmpty}).NewSampler(), 0
			for i := 0; b.Loop(); i++ {
				d, err := s.Draw(b.Context(), i)
				if err != nil {
					b.Fatal(err)
				}
				depth += d.Depth
			}
			b.ReportMetric(float64(depth)/float64(b.N), "arrivals/op")
		})
	}
	for _, c := range [][2]float64{{2, 0.5}, {2, 0.6}, {2, 0.7}, {2, 0.8}, {2, 0.9}, {2, 0.95}, {10, 0.5}, {10, 0.9}, {50, 0.8}} {
		run(fmt.Sprintf("MM%v-load%v", c[0], c[1]), queue(exponential, 1, exponential, c[0]*c[1], c[0]), false)
	}
	run("MM10-load0.5-until-empty", queue(exponential, 1, exponential, 5, 10), true)
	run("lognormal1-load0.7", queue(exponential, 1, lognormal(1.2), 0.7, 1), false)
	run("lognormal2-load0.71", queue(exponential, 0.7, lognormal(1.2), 1, 2), false)
	run("lognormal10-load0.8", queue(exponential, 1, lognormal(1.2), 8, 10), false)
	run("pareto2-load0.71", queue(exponential, 0.7, pareto(2.5), 1, 2), false)
	run("infinite-offered5", queue(erlang(2), 0.2, exponential, 1, infinite), false)
	run("infinite-offered100", queue(erlang(2), 0.01, exponential, 1, infinite), false)
	run("fork-join2-load0.7", queue(exponential, 1, exponential, 0.7, 2).under(ForkJoin), false)
}
