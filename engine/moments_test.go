package engine

import (
	"math"
	"slices"
	"testing"

	"github.com/qscope/qscope/engine/internal/reference"
	"github.com/qscope/qscope/model"
)

func momentScenario(t testing.TB, text string) *model.Scenario {
	t.Helper()
	s, err := model.Parse([]byte(text), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func solveMoments(t testing.TB, s *model.Scenario, method Method, intervals int) *Result {
	t.Helper()
	times := make([]float64, intervals+1)
	for k := range times {
		times[k] = s.Horizon * float64(k) / float64(intervals)
	}
	r, err := runMoments(t.Context(), s, method, times)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestMomentsMatchTheReferences(t *testing.T) {
	const printed = 1e-5 // the references have five decimals
	for _, c := range []struct {
		method    Method
		rows      string
		tolerance float64
	}{{Adjusted, "adjusted", 0.003}, {Diffusion, "diffusion", 0.02}, {Fluid, "diffusion", 0.02}} {
		for _, name := range reference.Markov() {
			s := momentScenario(t, string(reference.File(t, name+".yaml")))
			r, worst := solveMoments(t, s, c.method, int(s.Horizon)), 0.0
			for _, row := range reference.Rows(t, name, c.rows) {
				series := r.Series[slices.IndexFunc(r.Series, func(s Series) bool { return s.Name == row.Node })]
				check := func(what string, values []float64, want float64) {
					got := values[r.Nearest(row.Time)]
					worst = max(worst, (math.Abs(got-want)-printed)/(want+printed))
					if !(math.Abs(got-want) <= c.tolerance*want+printed) {
						t.Errorf("%s %s: %s of %s at %g is %g, want %g", name, c.method, what, row.Node, row.Time, got, want)
					}
				}
				if check("mean", series.Mean, row.Mean); c.method != Fluid {
					check("sd", series.SD, row.SD)
				}
			}
			t.Logf("%s %s: worst error %.2g", name, c.method, worst)
		}
	}
}
