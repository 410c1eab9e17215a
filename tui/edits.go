package tui

import (
	"fmt"
	"math"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
)

// editTime is when an edit made now starts. Once the day is over, it covers the whole day.
func (e *explorer) editTime() float64 {
	if e.atEnd() {
		return 0
	}
	return e.now()
}

func (e *explorer) change(node int, field model.Field, op model.Op, value float64) model.Change {
	return model.Change{Node: e.scenario().Nodes[node].Name, Field: field, Op: op, Value: value, From: e.editTime(), To: math.Inf(1)}
}

// edit applies changes as one step of undo.
func (e *explorer) edit(changes ...model.Change) error {
	if err := e.doc.apply(changes); err != nil {
		return err
	}
	e.switchPath()
	return nil
}

// editFromNow applies changes that start at editTime, and says what they did.
func (e *explorer) editFromNow(outcome func() string, changes ...model.Change) {
	if err := e.edit(changes...); err != nil {
		e.warn(err.Error())
		return
	}
	since := "for the whole day"
	if from := e.editTime(); from > 0 {
		since = "from " + e.when(from)
	}
	e.tellf("%s %s.", outcome(), since)
}

// selectedNode is the node that an edit acts on. It complains if the total is selected.
func (e *explorer) selectedNode() (int, bool) {
	node := e.selection.place().Node
	if len(e.scenario().Nodes) == 1 {
		node = 0
	}
	if node < 0 {
		e.warn("Choose a station first, with ↑↓, or b for the bottleneck.")
	}
	return node, node >= 0
}

func (e *explorer) changeServers(op model.Op) {
	node, ok := e.selectedNode()
	if !ok {
		return
	}
	name, servers := e.scenario().Nodes[node].Name, e.scenario().Nodes[node].Servers.At(e.editTime())
	switch {
	case math.IsInf(servers, 1):
		e.warn(fmt.Sprintf("%s has unlimited servers. Press : and type %s.servers = 10 to set a number.", name, name))
		return
	case servers == 0 && op == model.Subtract:
		e.warn(name + " has no servers left to take away.")
		return
	}
	by := 1.0
	if servers > 100 {
		by = math.Round(0.05 * servers)
	}
	e.editFromNow(func() string {
		roster := &e.scenario().Nodes[node].Servers
		text := fmt.Sprintf("%s: %s → %s servers", name, whole(servers), whole(roster.At(e.editTime())))
		if roster.NextBreak(e.editTime()) < e.scenario().Horizon {
			text += ", and later shifts likewise,"
		}
		return text
	}, e.change(node, model.FieldServers, op, by))
}

func (e *explorer) scaleService(factor float64) {
	node, ok := e.selectedNode()
	if !ok {
		return
	}
	e.editFromNow(func() string {
		n := &e.scenario().Nodes[node]
		mean := e.scenario().FormatDuration(1 / n.Service.Rate.At(e.editTime()))
		return fmt.Sprintf("%s: service speed %s, to a mean time of %s,", n.Name, percentChange(factor), mean)
	}, e.change(node, model.FieldServiceRate, model.Multiply, factor))
}

func percentChange(factor float64) string { return fmt.Sprintf("%+.0f%%", 100*(factor-1)) }

// entryNodes returns the nodes that arrival keys act on, and how to refer to them.
func (e *explorer) entryNodes() (nodes []int, subject string) {
	s, selected := e.scenario(), e.selection.place()
	for i := range s.Nodes {
		if kind := s.Nodes[i].Arrivals.Kind; kind != model.NoArrivals && kind != model.Simultaneous {
			nodes = append(nodes, i)
		}
	}
	switch {
	case len(nodes) == 0:
		e.warn("Nobody arrives from outside. Press : and type NODE.arrivals = RATE.")
		return nil, ""
	case slices.Contains(nodes, selected.Node):
		return []int{selected.Node}, s.Nodes[selected.Node].Name + ":"
	}
	subject = fmt.Sprintf("at all %d entry nodes,", len(nodes))
	if len(nodes) == 1 {
		subject = "at " + s.Nodes[nodes[0]].Name + ", the entry node,"
	}
	return nodes, selected.Name + " has no arrivals of its own: " + subject
}

func (e *explorer) scaleArrivals(factor float64) {
	nodes, subject := e.entryNodes()
	if len(nodes) == 0 {
		return
	}
	changes := make([]model.Change, len(nodes))
	for i, node := range nodes {
		changes[i] = e.change(node, model.FieldArrivals, model.Multiply, factor)
	}
	e.editFromNow(func() string { return subject + " arrivals " + percentChange(factor) }, changes...)
}

func (e *explorer) cycleProfile(by int) {
	nodes, subject := e.entryNodes()
	if len(nodes) == 0 {
		return
	}
	names, current := model.ProfileNames(), 0
	for _, c := range e.scenario().Changes {
		if c.Field == model.FieldProfile && c.Node == e.scenario().Nodes[nodes[0]].Name {
			current = slices.Index(names, c.Profile)
		}
	}
	name := names[(current+by+len(names))%len(names)]
	changes := make([]model.Change, len(nodes))
	for i, node := range nodes {
		changes[i] = e.change(node, model.FieldProfile, model.Set, 0)
		changes[i].Profile = name
	}
	e.editFromNow(func() string { return fmt.Sprintf("%s the %s profile, same volume,", subject, name) }, changes...)
}

// travel undoes or redoes an edit.
func (e *explorer) travel(verb, past string, move func() ([]model.Change, error)) {
	changes, err := move()
	switch {
	case err != nil:
		e.warn(err.Error())
	case changes == nil:
		e.tellf("Nothing to %s.", verb)
	default:
		e.switchPath()
		e.tellf("%s: %s", past, e.describe(changes))
	}
}

func (e *explorer) describe(changes []model.Change) string {
	text := e.scenario().FormatChange(changes[0])
	if len(changes) > 1 {
		text += fmt.Sprintf(" and %d more", len(changes)-1)
	}
	return text
}

func (e *explorer) scaleStep(factor float64) {
	const fewestSteps, mostSteps = 8, 1e7
	s, h := e.scenario(), e.doc.step*factor
	switch {
	case !e.hasBand():
		e.warn("There is no h here: " + reason(e.doc.noBand))
	case factor > 1 && s.Horizon/h < fewestSteps:
		e.warn(fmt.Sprintf("h stays at %s: the day needs at least %d steps.", s.FormatDuration(e.doc.step), fewestSteps))
	case factor < 1 && s.Horizon/h > mostSteps:
		e.warn(fmt.Sprintf("h stays at %s: any smaller and exact simulation (s) is the better tool.", s.FormatDuration(e.doc.step)))
	default:
		e.setStep(h)
	}
}

func (e *explorer) setStep(h float64) {
	s, err := e.scenario().WithStep(h)
	if err != nil {
		e.warn(err.Error())
		return
	}
	e.tellf("h: %s → %s.", s.FormatDuration(e.doc.step), s.FormatDuration(h))
	e.doc.set(s)
	e.switchPath()
	e.markSetting('h')
}

func (e *explorer) nextScheme() {
	if !e.hasBand() {
		e.warn("Only the exact scheme applies: " + reason(e.doc.noBand))
		return
	}
	schemes := []engine.Method{engine.Backward, engine.Forward, engine.Average, engine.Exact}
	next := (slices.Index(schemes, e.scheme) + 1) % len(schemes)
	e.scheme = schemes[next]
	e.switchPath()
	e.markSetting('s')
	e.tellf("Scheme: %s, %s.", e.scheme, [...]string{
		"with each step's arrivals at its end", "with each step's arrivals at its start",
		"of backward and forward", "event by event",
	}[next])
}
