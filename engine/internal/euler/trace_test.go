package euler

import (
	"reflect"
	"testing"

	"github.com/qscope/qscope/model"
)

func TestLegsAccountForEveryRoutedArrival(t *testing.T) {
	s, err := model.Parse([]byte(`{horizon: 20, nodes: [
		{name: a, servers: 30, arrivals: 20, service: {rate: 1}, routes: {a: 0.1, b: 0.2, c: 0.2, d: 0.2, e: 0.2}},
		{name: b, servers: 9, service: {rate: 1}, patience: {rate: 1}, routes: {c: 0.5, d: 0.5}},
		{name: c, servers: 9, service: {rate: 1}, routes: {a: 0.2, d: 0.3}},
		{name: d, servers: 20, service: {rate: 1}, routes: {e: 1}}, {name: e, servers: 20, service: {rate: 1}}]}`), "legs.yaml")
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(s, Config{Step: 0.25, Seed: 1, Replications: 100})
	if err != nil {
		t.Fatal(err)
	}
	for _, scheme := range []Scheme{Backward, Forward} {
		sim := plan.Start(scheme, 0, 1, nil)
		served, routed := make([]int64, len(s.Nodes)), make([]int64, len(s.Nodes))
		for step := 1; step <= 80; step++ {
			frame, err := sim.Advance(t.Context(), float64(step)/4)
			if err != nil {
				t.Fatal(err)
			}
			for i, flow := range frame.Flows {
				for _, leg := range Legs(nil, sim, i, flow.Served-served[i]) {
					routed[leg.To] += leg.Count
				}
				served[i] = flow.Served
			}
			for i, flow := range frame.Flows {
				want := flow.Arrived - flow.Outside
				if frame.Looping != nil {
					want += frame.Looping[i]
				}
				if routed[i] != want {
					t.Fatalf("scheme %d, step %d: the legs bring %d to node %d, but %d came", scheme, step, routed[i], i, want)
				}
			}
		}
	}
}

func TestRestartGivesWhatStartDoes(t *testing.T) {
	s, err := model.Parse([]byte(`{horizon: 9, nodes: [{name: a, servers: {steps: [[0, 3], [2.1, 9]]},
		arrivals: {population: 60, shape: 1}, service: {rate: 1}, routes: {a: 0.3}}]}`), "restart.yaml")
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(s, Config{Step: 0.25, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	reused := plan.Start(Backward, 0, 1, nil)
	for replication, scheme := range []Scheme{Backward, Forward, Backward} {
		Restart(reused, scheme, replication, nil)
		got, _ := reused.Advance(t.Context(), 5)
		if want, _ := plan.Start(scheme, replication, 1, nil).Advance(t.Context(), 5); got == nil || !reflect.DeepEqual(got, want) {
			t.Errorf("replication %d is %+v, want %+v", replication, got, want)
		}
	}
}
