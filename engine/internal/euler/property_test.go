package euler

import (
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/qscope/qscope/engine/internal/euler/internal/departure"
	"github.com/qscope/qscope/engine/internal/tally"
	"github.com/qscope/qscope/model"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
	m.Run()
}

func pick[T any](t *rapid.T, choices ...T) T { return rapid.SampledFrom(choices).Draw(t, "choice") }

func randomProfile(t *rapid.T, level float64) string {
	return pick(t,
		fmt.Sprint(level), fmt.Sprint(level),
		fmt.Sprintf("{steps: [[0, %g], [0.73, 0], [1.2, %g]], period: 1.9}", level, level/2),
		fmt.Sprintf("{linear: [[0, 0], [1.11, %g], [2.5, 0]]}", level),
		fmt.Sprintf("{sine: {mean: %g, amplitude: %g, period: 2, peak: 1}}", level/2, level/2))
}

func randomNode(t *rapid.T, i, nodes int) string {
	fields := []string{
		fmt.Sprintf("name: n%d", i),
		"servers: " + pick(t, "1", "3", "40", "900", "0", "infinite", "1000000000", "{steps: [[0, 5], [0.5, 0], [1.37, infinite], [2, 2]]}"),
		"service: {rate: " + randomProfile(t, pick(t, 0.5, 2, 30)) + "}",
		"initial: " + pick(t, "0", "0", "7", "2000", "3000000000"),
	}
	rate := randomProfile(t, pick(t, 1.0, 30, 3000, 1e10))
	arrivals := []string{rate, "{rate: " + rate + ", day_cv: 0.4}", "{population: 500, shape: " + rate + "}"}
	if i > 0 {
		arrivals = append(arrivals, "{with: n0}", "", "", "")
	}
	if text := pick(t, arrivals...); text != "" {
		fields = append(fields, "arrivals: "+text)
	}
	if pick(t, false, true) {
		fields = append(fields, "patience: {rate: "+randomProfile(t, pick(t, 0.3, 20))+"}")
		if pick(t, false, true) {
			fields = append(fields, "retry: {probability: "+randomProfile(t, pick(t, 0.5, 1))+", delay: {rate: "+randomProfile(t, 2)+"}}")
		}
	}
	if first := pick(t, i+1, i+1, 0); first < nodes {
		targets := rapid.SliceOfNDistinct(rapid.IntRange(first, nodes-1), 0, 6, rapid.ID).Draw(t, "targets")
		routes, kept := make([]string, len(targets)), pick(t, 1, 0.7)
		for k, to := range targets {
			routes[k] = fmt.Sprintf("n%d: %g", to, kept/float64(len(targets)))
		}
		fields = append(fields, "routes: {"+strings.Join(routes, ", ")+"}")
	}
	return "  - {" + strings.Join(fields, ", ") + "}\n"
}

func randomPlan(t *rapid.T) (*model.Scenario, Config) {
	text, nodes := "horizon: 3\nnodes:\n", rapid.IntRange(1, 8).Draw(t, "nodes")
	for i := range nodes {
		text += randomNode(t, i, nodes)
	}
	t.Log(text)
	s, err := model.Parse([]byte(text), "random.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s, Config{Step: pick(t, 0.05, 0.25, 0.7, 10), Seed: 1, Replications: pick(t, 1, 1000), Paired: pick(t, false, true)}
}

func sum(counts []int64) (total int64) {
	for _, x := range counts {
		total += x
	}
	return total
}

// checkBooks compares the counts with the flows. Anyone a route loses or invents shows in the network's balance.
func checkBooks(t *rapid.T, s *model.Scenario, f *tally.Frame) {
	var held int64
	for i, flow := range f.Flows {
		initial := s.Nodes[i].Initial * int64(f.Lanes)
		held += initial + flow.Outside - flow.Exited - flow.Abandoned + flow.Pooled
		if sum(lanes(f, i)) != initial+flow.Arrived-flow.Served-flow.Abandoned ||
			min(flow.Outside, flow.Exited, flow.Pooled, flow.Arrived-flow.Outside, flow.Served-flow.Exited, flow.Abandoned-flow.Pooled) < 0 {
			t.Fatalf("at %g, node %d has %d present and flows %+v", f.Time, i, sum(lanes(f, i)), flow)
		}
	}
	if counts := slices.Concat(f.Present, f.Retrying, f.Looping); slices.Min(counts) < 0 || sum(counts) != held {
		t.Fatalf("at %g the flows leave %d in the network, but the counts are %v", f.Time, held, counts)
	}
}

func TestCustomersAreConserved(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		s, config := randomPlan(r)
		p, width := plan(t, s, config), pick(r, 1, 9)
		sim := p.Start(pick(r, Backward, Forward), 0, width, nil)
		for _, to := range []float64{0, 0.01, 0.73, 1.3, 2.2, 3, 4.1} {
			before := advance(t, sim, 0).Time
			frame := advance(t, sim, to)
			if before < to && frame.Time != p.Boundary(to) {
				r.Fatalf("advancing to %g stopped at %g, not at the boundary %g", to, frame.Time, p.Boundary(to))
			}
			checkBooks(r, s, frame)
			if width == 1 && pick(r, false, true) {
				config.Step = pick(r, 0.05, 0.3)
				p = plan(t, s, config)
				sim = p.Start(pick(r, Backward, Forward), 0, 1, frame)
			}
		}
		for i, flow := range advance(t, sim, 4.1).Flows {
			if a := &s.Nodes[i].Arrivals; a.Kind == model.Population && flow.Outside != a.Count*int64(width) {
				r.Fatalf("%d of a population of %d came in %d lanes", flow.Outside, a.Count, width)
			}
		}
	})
}

func TestBatchesStopsAndTablesChangeNothing(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		const width = 9
		s, config := randomPlan(r)
		scheme := pick(r, Backward, Forward)
		together := advance(t, plan(t, s, config).Start(scheme, 0, width, nil), 3.5)

		bare := plan(t, s, config)
		bare.shelf = departure.NewShelf(pick[int64](r, 0, 30_000))
		lane := rapid.IntRange(0, width-1).Draw(r, "lane")
		sim := bare.Start(scheme, lane, 1, nil)
		alone := advance(t, sim, 0)
		for stride := pick(r, 0.001, 0.4); alone.Time < 3.5; {
			alone = advance(t, sim, min(3.5, alone.Time+stride))
		}
		for i, present := range alone.Present {
			if present != lanes(together, i)[lane] {
				r.Fatalf("node %d has %d alone and %d in a batch", i, present, lanes(together, i)[lane])
			}
		}
	})
}

func TestWorkersChangeNothing(t *testing.T) {
	text := "horizon: 30\nstep: 0.1\nnodes:\n"
	const nodes, width = 300, 50
	for i := range nodes {
		var routes string
		if next := (i/width + 1) * width; next < nodes {
			routes = fmt.Sprintf(", routes: {n%d: 0.1, n%d: 0.4, n%d: 0.3, n%d: 0.2}", i/2*2, next+i%width, next+(i+7)%width, nodes-1-i%3*10)
			if next+width == nodes || i%10 > 1 {
				routes = fmt.Sprintf(", routes: {n%d: 0.5, n%d: 0.3}", next+i%width, next+(i+7)%width)
			}
		}
		text += fmt.Sprintf("  - {name: n%d, servers: 30, arrivals: 4, service: {rate: 1}%s}\n", i, routes)
	}
	s := parse(t, text)
	for _, scheme := range []Scheme{Backward, Forward} {
		var frames [2]*tally.Frame
		for k := range frames {
			p := plan(t, s, Config{Seed: 4, Paired: true})
			p.config.Workers = 1 + 2*k
			sim := p.Start(scheme, 0, 1, nil)
			advance(t, sim, 0.2)
			advance(t, sim, 29.9)
			frames[k] = advance(t, sim, 30)
			if used := len(sim.(*simulator).workers); used != p.config.Workers {
				t.Fatalf("%d workers ran, not %d", used, p.config.Workers)
			}
		}
		if !reflect.DeepEqual(frames[0], frames[1]) {
			t.Errorf("scheme %d: three workers give another frame than one", scheme)
		}
	}
}
