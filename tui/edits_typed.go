package tui

import (
	"fmt"
	"strings"

	"github.com/qscope/qscope/model"
)

func (e *explorer) askChange() {
	p := newPrompt("Change", "tab complete  enter apply  esc cancel", "")
	p.advice = "NODE.FIELD OP VALUE [@ FROM[..TO]], such as " + e.exampleChange()
	p.suggest = func(typed string) []choice { return completeChange(e.scenario(), typed) }
	if wanted := e.wantedChange(); wanted != "" {
		p.advice, p.suggest = "The lesson asks for "+wanted, func(typed string) []choice { return matching([]choice{{value: wanted}}, typed) }
	}
	p.submit = e.applyTyped
	e.dialog = p
}

func (e *explorer) exampleChange() string {
	s := e.scenario()
	c := e.change(max(0, e.selection.place().Node), model.FieldServers, model.Add, 2)
	stride := s.RoundUp(s.Horizon / 20)
	c.From, c.To = 4*stride, 8*stride
	return s.FormatChange(c)
}

// applyTyped starts a change that names no time at the playhead, like any other
// edit; one that a lesson asks for covers the day. So does scaling a population,
// which runs the day afresh.
func (e *explorer) applyTyped(text string) error {
	c, err := e.scenario().ParseChange(text)
	if err != nil {
		return err
	}
	if !strings.Contains(strings.Replace(text, c.Node, "", 1), "@") && c.Field != model.FieldPopulation && e.wantedChange() == "" {
		c.From = e.editTime()
	}
	if c.From >= e.scenario().Horizon {
		return fmt.Errorf("that starts at %s, and the day ends at %s; give an earlier time", e.when(c.From), e.when(e.scenario().Horizon))
	}
	if err := e.edit(c); err != nil {
		return err
	}
	// A change of demand is felt everywhere; any other is first felt at its own node.
	demand := c.Field == model.FieldArrivals || c.Field == model.FieldProfile || c.Field == model.FieldPopulation
	if node, err := e.scenario().NodeIndex(c.Node); err == nil && !demand && e.selection.place().Node >= 0 {
		e.selection.choose(node)
	}
	e.tell("Applied: " + e.scenario().FormatChange(c))
	if c.Field == model.FieldPopulation {
		e.newPath()
	} else if c.From < e.editTime() {
		e.tellf("Applied: %s. The live run keeps its past; r replays it.", e.scenario().FormatChange(c))
	}
	return nil
}

// completeChange suggests the node, then the field, then a profile's name.
func completeChange(s *model.Scenario, typed string) []choice {
	const most = 50
	var choices []choice
	offer := func(value, note string) {
		if len(choices) < most && value != typed && strings.HasPrefix(strings.ToLower(value), strings.ToLower(typed)) {
			choices = append(choices, choice{value: value, note: note})
		}
	}
	for i := range s.Nodes {
		prefix := s.Nodes[i].Name + "."
		if !strings.HasPrefix(typed, prefix) {
			offer(prefix, "")
			continue
		}
		offer(prefix+"servers ", "= += -= or *= a number")
		offer(prefix+"arrivals ", "a rate, or *= a factor")
		offer(prefix+"service.mean ", "a duration, or *= a factor")
		offer(prefix+"service.rate ", "a rate, or *= a factor")
		offer(prefix+"profile = ", "another shape of day, at the same volume")
		if s.Nodes[i].Arrivals.Kind == model.Population {
			offer(prefix+"population *= ", "scale the jobs and all service rates together")
		}
		if strings.HasPrefix(typed, prefix+"profile =") {
			for _, name := range model.ProfileNames() {
				offer(prefix+"profile = "+name, "")
			}
		}
	}
	return choices
}
