package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

func (p *Page) verdict() string {
	c, s := p.Comparison, p.Baseline
	if !p.alone() {
		return c.Verdict
	}
	value := func(m engine.Measure) string { return m.Format(s, c.Total().Row(m).Baseline) }
	var sentence string
	switch wait := c.Total().Row(engine.MeanWait).Baseline; {
	case math.IsNaN(wait):
		return "Nobody comes, so there are no waits to report."
	case math.IsInf(wait, 1):
		sentence = "Some customers are never served"
	default:
		sentence = "The mean wait is " + value(engine.MeanWait)
	}
	sentence += fmt.Sprintf(", and %s are %s", value(engine.ServiceLevel), engine.ServiceLevel.Label(s, c.Within))
	if c.Bottleneck.Baseline != "" && len(s.Nodes) > 1 {
		sentence += "; the bottleneck is " + c.Bottleneck.Baseline
	}
	waiting := c.Baseline.Series[len(c.Baseline.Series)-1].Waiting
	if peak := slices.Max(waiting); peak >= 0.5 {
		grain, offset := s.RoundUp(s.Horizon/100), s.Start/float64(max(1, s.Unit))
		when := math.Round((c.Baseline.Times[slices.Index(waiting, peak)]+offset)/grain)*grain - offset
		sentence += fmt.Sprintf("; the mean queue peaks at %s around %s", model.FormatNumber(peak), timeText(s, min(s.Horizon, max(0, when))))
	}
	return sentence + "."
}

func timeText(s *model.Scenario, t float64) string {
	switch {
	case s.HasClock:
		return s.FormatTime(t)
	case s.Unit == model.NoUnit:
		return "time " + s.FormatTime(t)
	}
	return s.FormatDuration(t)
}

// changes says how the what-if differs from the baseline.
func (p *Page) changes() (lines []string) {
	before, after := p.Baseline, p.WhatIf
	if before.Path() != after.Path() || before.Name != after.Name {
		lines = append(lines, fmt.Sprintf("The what-if is a separate scenario, “%s”.", after.Name))
	}
	shared := 0
	for shared < min(len(before.Changes), len(after.Changes)) && before.Changes[shared] == after.Changes[shared] {
		shared++
	}
	lines = append(lines, changesInWords(after, after.Changes[shared:], "")...)
	return append(lines, changesInWords(before, before.Changes[shared:], "In the baseline only, ")...)
}

func changesInWords(s *model.Scenario, changes []model.Change, prefix string) (lines []string) {
	const mostLines, mostSteps = 10, 4
	for len(changes) > 0 && len(lines) < mostLines {
		first, run := changes[0], 0
		for run < len(changes) && changes[run].Node == first.Node && changes[run].Field == model.FieldServers && changes[run].Op == model.Set {
			run++
		}
		text := changeInWords(s, first)
		if run > mostSteps {
			low, high := first.Value, first.Value
			for _, c := range changes[:run] {
				low, high = min(low, c.Value), max(high, c.Value)
			}
			text = fmt.Sprintf("a new roster of %s to %s servers, in %d steps", model.FormatNumber(low), model.FormatNumber(high), run)
		} else {
			run = 1
		}
		lines, changes = append(lines, prefix+first.Node+": "+text), changes[run:]
	}
	if len(changes) > 0 {
		lines = append(lines, fmt.Sprintf("and %s more changes", model.FormatNumber(float64(len(changes)))))
	}
	return lines
}

func changeInWords(s *model.Scenario, c model.Change) string {
	subject, value := string(c.Field), model.FormatNumber(c.Value)
	switch c.Field {
	case model.FieldArrivals:
		value = s.FormatRate(c.Value)
	case model.FieldServiceRate:
		subject, value = "speed of service", s.FormatRate(c.Value)
	case model.FieldServiceMean:
		subject, value = "mean service time", s.FormatDuration(c.Value)
	case model.FieldProfile:
		subject, value = "pattern of arrivals", "“"+c.Profile+"”"
	case model.FieldPopulation:
		subject = "population, with all service speeds,"
	}
	text := subject + " set to " + value
	switch {
	case c.Op == model.Add:
		text = subject + " up by " + value
	case c.Op == model.Subtract:
		text = subject + " down by " + value
	case c.Op == model.Multiply && c.Value >= 1:
		text = subject + " up by " + model.FormatNumber(100*(c.Value-1)) + "%"
	case c.Op == model.Multiply:
		text = subject + " down by " + model.FormatNumber(100*(1-c.Value)) + "%"
	}
	switch {
	case !math.IsInf(c.To, 1):
		return fmt.Sprintf("%s from %s to %s", text, timeText(s, c.From), timeText(s, c.To))
	case c.From > 0:
		return fmt.Sprintf("%s from %s on", text, timeText(s, c.From))
	}
	return text
}

// cautions are the reasons found on the way to doubt the figures.
func (p *Page) cautions() (cautions []string) {
	for _, caution := range slices.Concat(p.Comparison.Notes, p.Baseline.Warnings, p.WhatIf.Warnings) {
		echo := p.alone() && strings.HasPrefix(caution, "In the what-if")
		if !echo && !slices.Contains(cautions, caution) {
			cautions = append(cautions, caution)
		}
	}
	return cautions
}
