package engine

import (
	"math"
	"testing"

	"github.com/qscope/qscope/model"
)

func TestLoadsMatchHandCalculation(t *testing.T) {
	s, err := model.Parse([]byte(`
horizon: 10
nodes:
  - {name: wave, servers: {steps: [[0, 10], [5, 20]]}, arrivals: {sine: {mean: 4, amplitude: 2, period: 10, peak: 3}}, service: {rate: 1}, routes: {wave: 0.5, shut: 0.25}}
  - {name: shut, servers: {steps: [[0, 4], [7.123, 0], [7.124, 4]]}, service: {rate: 1}, routes: {trap: 1}}
  - {name: trap, servers: 1, service: {rate: 1}, routes: {trap: 1}}
  - {name: idle, servers: 0, service: {rate: 1}}
`), "")
	if err != nil {
		t.Fatal(err)
	}
	loads, err := Loads(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	inf := math.Inf(1)
	for i, want := range []OfferedLoad{{8, 8.0 / 15, 1.2, 3}, {2, 2 / 3.9996, inf, 7.123}, {inf, inf, inf, 0}, {}} {
		got := loads.Nodes[i]
		for _, pair := range [][2]float64{{got.Rate, want.Rate}, {got.Mean, want.Mean}, {got.Peak, want.Peak}, {got.PeakAt, want.PeakAt}} {
			if pair[0] != pair[1] && !(math.Abs(pair[0]-pair[1]) < 1e-9) {
				t.Errorf("%s: got %+v, want %+v", s.Nodes[i].Name, got, want)
			}
		}
	}
	if len(loads.ClosedLoops) != 1 || loads.ClosedLoops[0][0] != 2 {
		t.Errorf("closed loops: %v", loads.ClosedLoops)
	}
}
