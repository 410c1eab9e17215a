package model

import (
	"math"
	"testing"
)

func mustParse(t testing.TB, text string) *Scenario {
	t.Helper()
	s, err := Parse([]byte(text), "")
	if err != nil {
		t.Fatalf("%v\nin:\n%s", err, text)
	}
	return s
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }

const clinic = `
name: Walk-in clinic
unit: minute
start: "06:00"
horizon: 18h
step: 30s
nodes:
  - name: triage
    servers: {steps: [["06:00", 2], ["10:00", 4], ["20:00", 2]]}
    arrivals: {sine: {mean: 30/h, amplitude: 12/h, period: 1d, peak: "14:00"}}
    service: {mean: 6m}
    patience: {mean: 45m}
    retry: {probability: 0.3, delay: {mean: 1h}}
    initial: 5
    cost: 40/h
    routes: {doctors: 0.7}
  - {name: doctors, servers: 8, service: {law: lognormal, mean: 20m, sd: 12m}}
changes:
  - doctors.servers += 2 @ 10:00..14:00
`

func TestClinicIsReadInItsUnit(t *testing.T) {
	s := mustParse(t, clinic)
	triage, doctors := &s.Nodes[0], &s.Nodes[1]
	for i, pair := range [][2]float64{
		{s.Horizon, 1080}, {s.Step, 0.5}, {s.Start, 21600},
		{triage.Servers.At(239), 2}, {triage.Servers.At(240), 4}, {triage.Servers.At(840), 2},
		{triage.Arrivals.Rate.At(480), 0.7}, {triage.Service.Rate.At(0), 1.0 / 6}, {triage.Patience.Rate.At(0), 1.0 / 45},
		{triage.Retry.Probability.At(0), 0.3}, {triage.Retry.Delay.Rate.At(0), 1.0 / 60},
		{float64(triage.Initial), 5}, {triage.Cost, 40.0 / 60}, {triage.ExitShare(), 0.3},
		{doctors.Service.CV, 0.6}, {doctors.Servers.At(239), 8}, {doctors.Servers.At(240), 10}, {doctors.Servers.At(480), 8},
	} {
		if !near(pair[0], pair[1]) {
			t.Errorf("figure %d is %v, want %v", i, pair[0], pair[1])
		}
	}
	if text := s.FormatChange(s.Changes[0]); text != "doctors.servers += 2 @ 10:00..14:00" {
		t.Errorf("the change reads back as %q", text)
	}
}
