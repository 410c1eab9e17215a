package transitory

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/qscope/qscope/engine/internal/reference"
	"github.com/qscope/qscope/model"
)

// phases lists a scenario's bottleneck spells as "node,state" and three figures.
func phases(t testing.TB, s *model.Scenario) (labels []string, figures [][3]float64) {
	t.Helper()
	survey, err := Bottlenecks(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	for i, node := range survey.Nodes {
		for _, spell := range node.Spells {
			if spell.State != Underloaded {
				labels = append(labels, s.Nodes[i].Name+[...]string{Critical: ",critical", Overloaded: ",overloaded"}[spell.State])
				figures = append(figures, [3]float64{spell.From, spell.To, spell.Peak})
			}
		}
	}
	return labels, figures
}

func checkPhases(t *testing.T, name string, s *model.Scenario, rows []string, slack float64) {
	t.Helper()
	labels, figures := phases(t, s)
	if len(labels) != len(rows) {
		t.Errorf("%s: got %v %v, want %v", name, labels, figures, rows)
		return
	}
	for k, row := range rows {
		var from, to, peak float64
		if _, err := fmt.Sscanf(row, labels[k]+",%g,%g,%g", &from, &to, &peak); err != nil {
			t.Errorf("%s: got %s, want %s", name, labels[k], row)
			continue
		}
		near(t, name+" "+row+" from", figures[k][0], from, slack)
		near(t, name+" "+row+" to", figures[k][1], to, slack)
		near(t, name+" "+row+" peak", figures[k][2], peak, 0.005*peak)
	}
}

func TestReferencePhases(t *testing.T) {
	for _, name := range []string{"surge", "split"} {
		rows := strings.Fields(string(reference.File(t, name+"-phases.csv")))[1:]
		checkPhases(t, name, parse(t, string(reference.File(t, name+".yaml"))), rows, 0.001)
	}
}

func TestPhasesWithClosedForms(t *testing.T) {
	// With λ = 150, μ = 1 and m = 100, z(t) = 150(1 − e^−t), and z + √z = 100.5 at z = 90.96.
	filling, full := -math.Log(1-90.96/150), math.Log(3)
	cases := []struct {
		name, nodes string
		rows        []string
	}{
		{"many servers", `{name: a, servers: 100, arrivals: 150, service: {rate: 1}}`,
			[]string{fmt.Sprintf("a,overloaded,%g,6,%g", full, 50*(6-full))}},
		{"impatient", `{name: a, servers: 100, initial: 100, arrivals: 150, service: {rate: 1}, patience: {rate: 2}}`,
			[]string{"a,overloaded,0,6,25"}},
		{"light", `{name: a, servers: 100, arrivals: 80, service: {rate: 1}}`, nil},
		{"clockwork", `{name: a, servers: 10, arrivals: {gap: {law: deterministic, rate: 90}}, service: {law: deterministic, rate: 10}}`, nil},
		{"closed and empty", `{name: a, servers: 0, service: {rate: 1}}`, nil},
		{"closed hours", `{name: a, servers: {steps: [[0, 1], [2, 0], [3, 1]]}, arrivals: 100, service: {rate: 200}}`,
			[]string{"a,overloaded,2,4,100"}},
		{"one server at load 0.9", `{name: a, servers: 1, arrivals: 9000, service: {rate: 10000}}`, []string{"a,critical,0,6,0"}},
		{"closed loop", `{name: a, servers: 1, initial: 50, service: {rate: 10000}, routes: {b: 1}},
			{name: b, servers: 1, service: {rate: 1000}, routes: {a: 1}}`, []string{"a,overloaded,0,0.005,49", "b,overloaded,0,6,48.9"}},
		{"mixed", `{name: gate, servers: 1, arrivals: {population: 12000, shape: {steps: [[0, 1], [1, 0]]}}, service: {rate: 6000}, routes: {hall: 1}},
			{name: hall, servers: infinite, service: {rate: 1}}`, []string{"gate,overloaded,0,2,6000"}},
	}
	cases[0].rows = slices.Insert(cases[0].rows, 0, fmt.Sprintf("a,critical,%g,%g,0", filling, full))
	for _, c := range cases {
		checkPhases(t, c.name, parse(t, "{horizon: 6, nodes: ["+c.nodes+"]}"), c.rows, 0.003)
	}
}

func TestABriefBurstIsKeptAndFlickerIsNot(t *testing.T) {
	burst := parse(t, `{horizon: 1000, nodes: [{name: a, servers: 50, service: {rate: 1}, arrivals: {steps: [[0, 10], [500, 1000], [500.2, 10]]}}]}`)
	if labels, _ := phases(t, burst); !slices.Equal(labels, []string{"a,overloaded"}) {
		t.Errorf("a burst gives %v", labels)
	}
	ripple := parse(t, `{horizon: 200, nodes: [{name: a, servers: 100, service: {rate: 1}, arrivals: {sine: {mean: 94, amplitude: 22, period: 2}}}]}`)
	if labels, _ := phases(t, ripple); !slices.Equal(labels, []string{"a,critical"}) {
		t.Errorf("a ripple gives %v", labels)
	}
}

// layered has ten layers and four routes from each node. A wave overloads part
// of it, and the last layer may send a tenth back to the first.
func layered(b *testing.B, count, servers int, feedback bool) *model.Scenario {
	var text strings.Builder
	text.WriteString("horizon: 100\nnodes:\n")
	width := count / 10
	for i := range count {
		fmt.Fprintf(&text, "- {name: n%d, servers: %d, service: {rate: %g}", i, servers, (200+float64(i*37%61))/float64(servers))
		if i < width {
			text.WriteString(", arrivals: {sine: {mean: 170, amplitude: 60, period: 50}}")
		}
		var routes []string
		if next := (i/width + 1) * width; next < count {
			for k := range min(4, width) {
				routes = append(routes, fmt.Sprintf("n%d: %g", next+(i+k)%width, 1/float64(min(4, width))))
			}
		} else if feedback {
			routes = append(routes, fmt.Sprintf("n%d: 0.1", i%width))
		}
		fmt.Fprintf(&text, ", routes: {%s}}\n", strings.Join(routes, ", "))
	}
	return parse(b, text.String())
}

func BenchmarkBottlenecks(b *testing.B) {
	for _, c := range []struct {
		nodes, servers int
		feedback       bool
	}{{20, 200, false}, {1000, 1, false}, {1000, 200, false}, {1000, 200, true}, {10000, 1, false}, {10000, 200, false}} {
		b.Run(fmt.Sprintf("nodes=%d/servers=%d/feedback=%v", c.nodes, c.servers, c.feedback), func(b *testing.B) {
			s := layered(b, c.nodes, c.servers, c.feedback)
			for b.Loop() {
				phases(b, s)
			}
		})
	}
}
