package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"

	"github.com/qscope/qscope/model"
)

type table struct {
	name, title string
	print       func(*bench, context.Context)
}

func tables() []table {
	return []table{
		{"targets", "Targets", (*bench).printTargets},
		{"grid", "Average against exact, h = 0.15, 8 replications, one core", (*bench).printGrid},
		{"crossover", "Where exact is faster, 512 replications, one core", (*bench).printCrossover},
	}
}

func (b *bench) row(cells ...string) {
	if b.err == nil {
		fmt.Fprintln(b.out, "|", strings.Join(cells, " | "), "|")
	}
}

func (b *bench) header(cells ...string) {
	b.row(cells...)
	fmt.Fprintln(b.out, strings.Repeat("|---", len(cells))+"|")
}

// figure is a number with its unit, or a dash where it was not measured.
func figure(x float64, unit string) string {
	if math.IsNaN(x) {
		return "–"
	}
	return model.FormatNumber(x) + unit
}

// target is a limit on a ratio.
type target struct {
	limit   float64
	atLeast bool
}

func atLeast(limit float64) target { return target{limit, true} }
func atMost(limit float64) target  { return target{limit, false} }

// judge words the target, and says whether the ratio meets it.
func (t target) judge(ratio float64) string {
	words, met := fmt.Sprintf("at most %g×", t.limit), ratio <= t.limit
	if t.atLeast {
		words, met = fmt.Sprintf("at least %g×", t.limit), ratio >= t.limit
	}
	switch {
	case math.IsNaN(ratio):
		return words + ": not measured"
	case met:
		return words + ": met"
	default:
		return words + ": **missed**"
	}
}

// compare prints a run against another's seconds: how many times faster for a
// target of at least, and how many times as long otherwise.
func (b *bench) compare(work string, t timing, against float64, goal target) {
	ratio := t.seconds / against
	if goal.atLeast {
		ratio = against / t.seconds
	}
	b.row(work, figure(t.seconds, " s"), figure(t.megabytes, " MB"), figure(against, " s"), figure(ratio, "×"), goal.judge(ratio))
}

func (b *bench) printTargets(ctx context.Context) {
	longer := newLayered(100, 200)
	longer.horizon *= 10
	largest := newLayered(1000, 200)
	largest.horizon = 500
	usual, large := b.file(newLayered(100, 200)), b.file(largest)
	backward := func(scenario string, replications int) timing {
		return b.simulate(ctx, scenario, "backward", replications, 1)
	}
	many, one := backward(usual, 256), backward(large, 1)

	b.header("Work", "Time", "Memory", "Against", "Ratio", "Target")
	b.compare("Backward, `100 200`, 256 replications: speed over the baseline's", many, b.baselineSeconds(ctx, usual, 256), atLeast(15))
	b.compare("Backward, `1000 200 500`, one replication: speed over the baseline's", one, b.baselineSeconds(ctx, large, 1), atLeast(4))
	b.compare("Exact, `100 200`, 16 replications: time over the baseline's", b.simulate(ctx, usual, "exact", 16, 1), b.baselineSeconds(ctx, usual, 16), atMost(2))
	b.compare("Forward: time over the first row's", b.simulate(ctx, usual, "forward", 256, 1), many.seconds, atMost(1.2))
	b.compare("13,800 servers a node: time over the first row's", backward(b.file(newLayered(100, 13800)), 256), many.seconds, atMost(3))
	b.compare("Ten times the nodes", backward(b.file(newLayered(1000, 200)), 256), many.seconds, atMost(12))
	b.compare("Ten times the steps", backward(b.file(longer), 256), many.seconds, atMost(12))
	b.compare("Ten times the replications", backward(usual, 2560), many.seconds, atMost(12))
	if runtime.NumCPU() > 1 {
		b.compare("Two cores, 2,560 replications: speed over one's", b.simulate(ctx, usual, "backward", 2560, 2), backward(usual, 2560).wall, atLeast(1.7))
		t := b.simulate(ctx, large, "backward", 1, 2)
		b.row("Two cores, one replication of `1000 200 500`", figure(t.seconds, " s"), figure(t.megabytes, " MB"),
			figure(one.wall, " s"), figure(one.wall/t.seconds, "×"), "none")
	}
	t := backward(b.file(newLayered(100_000, 200)), 1)
	b.row("`100000 200`, one replication: memory over 1 GB", figure(t.seconds, " s"), figure(t.megabytes, " MB"),
		"1,000 MB", figure(t.megabytes/1000, "×"), atMost(1).judge(t.megabytes/1000))
}

// printGrid has the sizes, step and horizon of Table 2 in the Euler paper.
func (b *bench) printGrid(ctx context.Context) {
	b.header("Nodes", "Servers", "Average", "Exact", "Speed-up")
	for _, nodes := range []int{100, 1000} {
		for _, servers := range []int{20, 200, 1000} {
			network := newLayered(nodes, servers)
			network.step = 0.15
			average, exact := b.simulate(ctx, b.file(network), "average", 8, 1), b.simulate(ctx, b.file(network), "exact", 8, 1)
			b.row(strconv.Itoa(nodes), strconv.Itoa(servers), figure(average.seconds, " s"), figure(exact.seconds, " s"), figure(exact.seconds/average.seconds, "×"))
		}
	}
}

func (b *bench) printCrossover(ctx context.Context) {
	const replications = 512
	b.header("Scenario", "Average", "Exact", "Faster", "`auto` picks")
	try := func(name, scenario string) {
		average, exact := b.simulate(ctx, scenario, "average", replications, 1), b.simulate(ctx, scenario, "exact", replications, 1)
		faster := average
		if exact.seconds < average.seconds {
			faster = exact
		}
		margin := max(average.seconds, exact.seconds) / faster.seconds
		b.row(name, figure(average.seconds, " s"), figure(exact.seconds, " s"),
			faster.method+", "+figure(margin, "×"), b.simulate(ctx, scenario, "auto", 1, 1).method)
	}
	for _, servers := range []int{1, 5, 10, 15, 20, 50} {
		try(fmt.Sprintf("`layered 100 %d`", servers), b.file(newLayered(100, servers)))
	}
	for _, preset := range []string{"emergency", "hospital", "call-centre", "single", "factory"} {
		try("`"+preset+"`", preset)
	}
}
