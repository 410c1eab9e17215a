package engine

import (
	"fmt"
	"math"
	"strconv"

	"github.com/qscope/qscope/model"
)

// SampledQueue says which queue stands for a node.
type SampledQueue struct {
	Kendall     string // such as "E2/E2/2"
	ArrivalRate float64
	ServiceRate float64
	Servers     float64
	Load        float64 // NaN for infinite servers
	// Exact is set when the queue's stationary law is the node's own in the long run.
	Exact bool
	// Description gives the queue's laws and rates. Verdict says whether it is exact
	// for the node, and if not why. Each is a sentence.
	Description, Verdict string
}

func (p *samplePlan) describe() SampledQueue {
	q := &p.queue
	servers, load := "∞", math.NaN()
	if !math.IsInf(q.Servers, 1) {
		servers, load = strconv.Itoa(int(q.Servers)), q.Load()
	}
	kendall := kendallLetter(&q.Gap) + "/" + kendallLetter(&q.Service) + "/" + servers
	return SampledQueue{
		Kendall: kendall, ArrivalRate: q.ArrivalRate, ServiceRate: q.ServiceRate, Servers: q.Servers, Load: load,
		Exact: !p.frozen && p.doubt == "", Description: p.description(kendall), Verdict: p.verdict(),
	}
}

func kendallLetter(law *model.Law) string {
	switch {
	case law.Memoryless():
		return "M"
	case law.CV == 0:
		return "D"
	case law.Kind == model.Erlang:
		return fmt.Sprintf("E%.0f", 1/(law.CV*law.CV))
	case law.Kind == model.Hyperexponential:
		return "H2"
	case law.Kind == model.Pareto:
		return "Pareto"
	}
	return string(law.Kind)
}

// moment names the time whose parameters are held.
func (p *samplePlan) moment() string {
	if p.scenario.HasClock {
		return p.scenario.FormatTime(p.options.At)
	}
	return "time " + p.scenario.FormatTime(p.options.At)
}

func (p *samplePlan) description(kendall string) string {
	s, q := p.scenario, &p.queue
	subject := p.node.Name
	if p.frozen {
		subject += ", with the parameters of " + p.moment() + ","
	}
	arrivals := "Poisson arrivals at rate " + s.FormatRate(q.ArrivalRate)
	if p.routed {
		arrivals += " (from the traffic equations)"
	} else if !q.Gap.Memoryless() {
		arrivals = p.durations(&q.Gap, "gaps", q.ArrivalRate)
	}
	order := map[Discipline]string{
		FIFO: "first come, first served", LIFO: "last come, first served",
		RandomOrder: "service in random order", ForkJoin: "fork-join with a branch for each server",
	}[p.options.Discipline]
	load := "load " + formatLoad(q.Load()) + ", " + order
	if math.IsInf(q.Servers, 1) {
		load = "a server for everyone"
	}
	return fmt.Sprintf("%s is taken as %s: %s, %s, %s.", subject, kendall, arrivals, p.durations(&q.Service, "service", q.ServiceRate), load)
}

// formatLoad keeps a stable load from being rounded to 1.
func formatLoad(load float64) string {
	if load < 0.999 {
		return model.FormatNumber(load)
	}
	return strconv.FormatFloat(load, 'f', 1+int(math.Ceil(-math.Log10(1-load))), 64)
}

func (p *samplePlan) durations(law *model.Law, what string, rate float64) string {
	mean := p.scenario.FormatDuration(1 / rate)
	switch {
	case law.Memoryless():
		return fmt.Sprintf("exponential %s of mean %s", what, mean)
	case law.CV == 0:
		return fmt.Sprintf("constant %s of %s", what, mean)
	case law.Kind == model.Pareto:
		return fmt.Sprintf("Pareto %s of mean %s and shape %g", what, mean, law.Shape)
	case law.Kind == model.Erlang:
		return fmt.Sprintf("Erlang-%.0f %s of mean %s", 1/(law.CV*law.CV), what, mean)
	}
	return fmt.Sprintf("%s %s of mean %s and sd %s", law.Kind, what, mean, p.scenario.FormatDuration(law.CV/rate))
}

func (p *samplePlan) verdict() string {
	const approximate = "The draws are exact for that queue, but only an approximation for the node: "
	switch {
	case p.doubt != "" && p.frozen:
		return approximate + p.doubt + ", and the parameters vary over time."
	case p.doubt != "":
		return approximate + p.doubt + "."
	case p.frozen:
		return "The draws are exact for where the node would settle if the parameters stayed so; as they vary, this is not its law at " + p.moment() + "."
	case p.options.Discipline != FIFO:
		return "The draws are exact for the node in the long run, were it served that way."
	case p.routed:
		return "The draws are exact for the node in the long run, as the network up to it has product form."
	}
	return "The draws are exact for the node in the long run."
}

func (p *samplePlan) sampleNotes() []string {
	var notes []string
	if law := &p.queue.Service; law.Kind == model.Pareto && law.Shape <= 3 {
		notes = append(notes, "with a Pareto shape of 3 or less the workload has no finite variance, so the intervals of the means are too narrow; those of the percentiles hold")
	}
	if p.options.SeenBy == SeenByTime && !p.queue.Gap.Memoryless() && !math.IsInf(p.queue.Servers, 1) {
		notes = append(notes, "waits are those of an extra customer at a random instant; real arrivals are not Poisson and wait differently (--seen-by arrival)")
	}
	if p.options.Algorithm == UntilEmpty && !p.Couples() {
		notes = append(notes, "fork-join and infinite servers need no wait for an empty system, so the algorithm makes no difference")
	}
	return notes
}

func (d *Draws) sentence(s *model.Scenario) string {
	who := "A random instant"
	if d.SeenBy == SeenByArrival {
		who = "An arrival"
	}
	text := fmt.Sprintf("%s finds %s present on average", who, model.FormatNumber(d.Measures[0].Mean.Value))
	switch {
	case d.PWait.Value == 0:
		text += " and no wait"
	case d.PWait.Value < 0.01:
		text += " and seldom a wait"
	default:
		text += " and a wait of " + s.FormatDuration(d.Measures[1].Mean.Value)
	}
	switch {
	case math.IsNaN(d.PValue):
		return text + "."
	case d.PValue < 0.01:
		return text + fmt.Sprintf("; the draws are unusually far from the %s (chi-square p = %.2g).", d.Formula, d.PValue)
	}
	return text + fmt.Sprintf("; the draws fit the %s (chi-square p = %.2f).", d.Formula, d.PValue)
}
