package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

func scenarioInWords(s *model.Scenario) string {
	routes, volume := 0, 0.0
	for i := range s.Nodes {
		routes += len(s.Nodes[i].Routes)
		volume += s.Nodes[i].Arrivals.Rate.Integral(0, s.Horizon)
	}
	span := "a horizon of " + s.FormatDuration(s.Horizon)
	if s.HasClock {
		span = fmt.Sprintf("%s from %s to %s", s.FormatDuration(s.Horizon), s.FormatTime(0), s.FormatTime(s.Horizon))
	}
	unit, step := "Time has no unit.", "as given"
	if s.Unit != model.NoUnit {
		unit = fmt.Sprintf("Bare numbers are in %ss.", s.Unit)
	}
	if s.Step == 0 {
		step = "by default"
	} else if usual := s.FormatDuration(engine.DefaultStep(s, engine.DefaultTolerance)); usual != s.FormatDuration(s.Step) {
		step += "; the default would be " + usual
	}
	return fmt.Sprintf("%s and %s, over %s, with %s expected from outside. %s The step h is %s, %s.",
		quantity(float64(len(s.Nodes)), "node"), quantity(float64(routes), "route"), span, quantity(volume, "arrival"), unit, s.FormatDuration(engine.Step(s)), step)
}

func quantity(count float64, noun string) string {
	if text := model.FormatNumber(count); text != "1" {
		return text + " " + noun + "s"
	}
	return "1 " + noun
}

// nodeInWords gives a label and a description for each thing that the node has.
func nodeInWords(s *model.Scenario, n *model.Node) [][2]string {
	lines := [][2]string{{"servers", profileInWords(s, &n.Servers, serversText)}}
	add := func(label, text string) { lines = append(lines, [2]string{label, text}) }
	if n.Arrivals.Kind != model.NoArrivals {
		add("arrivals", arrivalsInWords(s, &n.Arrivals))
	}
	if n.Initial > 0 {
		add("initial", model.FormatNumber(float64(n.Initial))+" present at the start")
	}
	add("service", lawInWords(s, &n.Service, " per server"))
	if n.Patience != nil {
		add("patience", lawInWords(s, n.Patience, ""))
	}
	if n.Retry != nil {
		add("retry", fmt.Sprintf("%s of those who abandon come back; the delay is %s", rangeInWords(s, &n.Retry.Probability, shareText), lawInWords(s, &n.Retry.Delay, "")))
	}
	if n.Cost > 0 {
		add("cost", s.FormatRate(n.Cost)+" per server")
	}
	add("then", routesInWords(s, n))
	return lines
}

func serversText(count float64) string {
	if math.IsInf(count, 1) {
		return "infinite"
	}
	return model.FormatNumber(count)
}

func shareText(share float64) string {
	if !isDefined(share) {
		return model.FormatNumber(share)
	}
	return model.FormatNumber(100*share) + "%"
}

func rangeInWords(s *model.Scenario, p *model.Profile, format func(float64) string) string {
	low, high := p.Range(0, s.Horizon)
	if format(low) == format(high) {
		return format(low)
	}
	return format(low) + " to " + format(high)
}

// profileInWords spells out a few steps, so that the reading of clock times can
// be checked. Anything longer gets its range, its mean and a sparkline.
func profileInWords(s *model.Scenario, p *model.Profile, format func(float64) string) string {
	const mostSteps, width = 8, 24
	steps, t := []string{format(p.At(0))}, 0.0
	for p.FlatAt(t) && len(steps) <= mostSteps {
		if t = p.NextBreak(t); t >= s.Horizon {
			return strings.Join(steps, ", ")
		}
		steps = append(steps, format(p.At(t))+" from "+s.FormatTime(t))
	}
	mean, bins := meanRate(s, p), make([]float64, width)
	if math.IsInf(mean, 1) {
		return rangeInWords(s, p, format)
	}
	for i := range bins {
		bins[i] = p.Integral(s.Horizon*float64(i)/width, s.Horizon*float64(i+1)/width)
	}
	return fmt.Sprintf("%s, on average %s %s", rangeInWords(s, p, format), format(mean), sparkline(bins, width))
}

func arrivalsInWords(s *model.Scenario, a *model.Arrivals) string {
	rate, volume := profileInWords(s, &a.Rate, s.FormatRate), model.FormatNumber(a.Rate.Integral(0, s.Horizon))
	switch a.Kind {
	case model.Population:
		return fmt.Sprintf("exactly %s, at a rate of %s", quantity(float64(a.Count), "job"), rate)
	case model.Simultaneous:
		return fmt.Sprintf("one with each outside arrival at %s; %s expected", s.Nodes[a.With].Name, volume)
	case model.Renewal:
		return fmt.Sprintf("gaps are %s; about %s expected", lawInWords(s, &a.Gap, ""), volume)
	case model.Replay:
		return fmt.Sprintf("each run replays one of %s, at %s; %s expected", quantity(float64(len(a.Days)), "recorded day"), rate, volume)
	}
	text := fmt.Sprintf("Poisson at %s; %s expected", rate, volume)
	if a.DayCV > 0 {
		text += fmt.Sprintf("; the level of a whole run has an sd of %s", shareText(a.DayCV))
	}
	return text
}

// lawInWords gives both the mean and the rate, as mistaking one for the other is the commonest slip.
func lawInWords(s *model.Scenario, law *model.Law, each string) string {
	name := string(law.Kind)
	switch law.Kind {
	case model.Erlang:
		name = "Erlang with " + quantity(math.Round(1/(law.CV*law.CV)), "phase")
	case model.Pareto:
		name = "Pareto with shape " + model.FormatNumber(law.Shape)
	}
	slowest, fastest := law.Rate.Range(0, s.Horizon)
	mean, steady := s.FormatDuration(1/fastest), slowest == fastest && fastest > 0
	if slowest != fastest {
		mean += " to " + s.FormatDuration(1/slowest)
	}
	spread := ""
	switch half := math.Sqrt(3) * law.CV; {
	case law.Kind == model.Exponential || law.Kind == model.Deterministic:
	case math.IsInf(law.CV, 1):
		spread = ", infinite sd"
	case !steady:
		spread = ", sd " + shareText(law.CV) + " of the mean"
	case law.Kind == model.Uniform:
		least := math.Round((1-half)*1e12) / 1e12 // a lower end of 0 must not come back as 1e-16
		name += fmt.Sprintf(" from %s to %s", s.FormatDuration(least/fastest), s.FormatDuration((1+half)/fastest))
	default:
		spread = ", sd " + s.FormatDuration(law.CV/fastest)
	}
	return fmt.Sprintf("%s, mean %s%s (rate%s %s)", name, mean, spread, each, profileInWords(s, &law.Rate, s.FormatRate))
}

func routesInWords(s *model.Scenario, n *model.Node) string {
	const mostRoutes = 8
	if len(n.Routes) == 0 {
		return "all leave"
	}
	routes := make([]string, len(n.Routes))
	for i, route := range n.Routes {
		routes[i] = shareText(route.Share) + " to " + s.Nodes[route.To].Name
	}
	text := strings.Join(firstOf(routes, mostRoutes), ", ")
	if exit := n.ExitShare(); exit > 0 {
		text += "; " + shareText(exit) + " leave"
	}
	return text
}
