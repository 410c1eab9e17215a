package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// origin returns what the scenario was read from. One that was put together in
// code stands for itself.
func (s *Scenario) origin() *source {
	if s.source != nil {
		return s.source
	}
	own := &source{nodes: s.Nodes, index: map[string]int{}, followers: map[int][]int{}, horizon: s.Horizon, step: s.Step}
	for i := range s.Nodes {
		own.names = append(own.names, s.Nodes[i].Name)
		own.index[norm.NFC.String(s.Nodes[i].Name)] = i
		if a := &s.Nodes[i].Arrivals; a.Kind == Simultaneous {
			own.followers[a.With] = append(own.followers[a.With], i)
		}
	}
	return own
}

// find looks a name up however its accents are composed.
func (src *source) find(name string) (int, bool) {
	index, found := src.index[name]
	if !found {
		index, found = src.index[norm.NFC.String(name)]
	}
	return index, found
}

func (src *source) unknown(name string) error {
	return fmt.Errorf("unknown node %s; %s", quote(name), suggest(name, src.names))
}

// NodeIndex returns the place of the named node in Nodes, or an error that suggests the nearest name.
func (s *Scenario) NodeIndex(name string) (int, error) {
	src, name := s.origin(), strings.TrimSpace(name)
	if index, found := src.find(name); found {
		return index, nil
	}
	return 0, badInput(src.unknown(name))
}

// derive returns a copy that can take new nodes, changes and warnings without touching s.
func (s *Scenario) derive() *Scenario {
	next := *s
	next.source = s.origin()
	next.Changes, next.Warnings = slices.Clip(s.Changes), slices.Clip(s.Warnings)
	return &next
}

func (s *Scenario) warn(about Fault) {
	if text := about.String(); len(s.Warnings) < maxWarnings && !slices.Contains(s.Warnings, text) {
		s.Warnings = append(s.Warnings, text)
	}
}

// With returns the scenario after some more changes. Whatever they leave alone is shared.
func (s *Scenario) With(changes ...Change) (*Scenario, error) {
	next := s.derive()
	next.Nodes = slices.Clone(s.Nodes)
	return next.applyAll(changes)
}

// WithChanges returns the scenario with these changes in place of all it has,
// those of its file included. A prefix of Changes undoes the rest.
func (s *Scenario) WithChanges(changes []Change) (*Scenario, error) {
	next := s.derive()
	var faults InputError
	next.layOut(func(node int, field string, err error) {
		if len(faults.Faults) < maxFaults {
			faults.Faults = append(faults.Faults, Fault{Node: s.Nodes[node].Name, Field: field, Message: err.Error()})
		}
	})
	if len(faults.Faults) > 0 {
		return nil, &faults
	}
	return next.applyAll(changes)
}

func (s *Scenario) applyAll(changes []Change) (*Scenario, error) {
	for _, change := range changes {
		if err := s.apply(change); err != nil {
			return nil, Fault{Field: "change " + quote(s.FormatChange(change)), Message: err.Error()}.asError()
		}
	}
	return s, nil
}

func checkLength(length float64) error {
	if !(length > 0) || math.IsInf(length, 1) {
		return errors.New("it must be finite and above 0")
	}
	_, err := checkRange(figures(length, 3), length)
	return err
}

// WithStep returns the scenario with another Euler step, or with 0 to leave it to the engine.
func (s *Scenario) WithStep(h float64) (*Scenario, error) {
	err := checkSteps(s.Horizon, h)
	if err == nil && h != 0 {
		err = checkLength(h)
	}
	if err != nil {
		return nil, Fault{Field: "step", Message: err.Error()}.asError()
	}
	next := s.derive()
	next.Step = h
	return next, nil
}

// WithHorizon returns the scenario as it would be had its file given this
// horizon: populations and reshaped profiles spread over the new one.
func (s *Scenario) WithHorizon(t float64) (*Scenario, error) {
	err := checkLength(t)
	if err == nil {
		err = checkSteps(t, s.Step)
	}
	if err != nil {
		return nil, Fault{Field: "horizon", Message: err.Error()}.asError()
	}
	next := s.derive()
	if next.source.text != "" { // tables and warnings depend on the horizon too
		if next, err = read(*s.source, t, tableSet{cache: s.source.read}); err != nil {
			return nil, err
		}
	}
	next.Horizon, next.Step = t, s.Step
	return next.WithChanges(s.Changes)
}

// layOut sets the nodes to the source's, unchanged, over the scenario's horizon.
func (s *Scenario) layOut(fail func(node int, field string, err error)) {
	s.Nodes, s.Changes, s.Warnings = slices.Clone(s.source.nodes), nil, slices.Clip(s.source.warnings)
	s.pieces = 0
	for i := 0; i < len(s.Nodes) && s.pieces <= maxAllPieces; i++ {
		n := &s.Nodes[i]
		before := n.size()
		if field, err := n.checkBreaks(s.Horizon); err != nil {
			fail(i, field, err)
		} else if n.Arrivals, err = s.originalArrivals(i); err != nil {
			fail(i, "arrivals", err)
		} else if err = s.grow(n.size() - before); err != nil {
			fail(i, "arrivals", err)
		}
	}
	for i := range s.Nodes {
		if arrivals := &s.Nodes[i].Arrivals; arrivals.Kind == Simultaneous {
			arrivals.Rate = s.Nodes[arrivals.With].Arrivals.Rate
		}
	}
}

// originalArrivals gives a node's arrivals before any change, with a population spread over the horizon.
func (s *Scenario) originalArrivals(node int) (Arrivals, error) {
	arrivals := s.source.nodes[node].Arrivals
	volume := arrivals.Rate.Integral(0, s.Horizon)
	if arrivals.Kind != Population {
		return arrivals, checkVolume(volume)
	}
	if arrivals.Count == 0 {
		arrivals.Rate = Constant(0)
		return arrivals, nil
	}
	if volume == 0 {
		return arrivals, errors.New("the shape is zero over the whole horizon, so the population has no time to arrive; raise the shape or lengthen the horizon")
	}
	var err error
	arrivals.Rate, err = new(Profile).splice(&arrivals.Rate, 0, s.Horizon, scaling(float64(arrivals.Count)/volume))
	return arrivals, err
}

func checkVolume(volume float64) error {
	if !(volume <= maxNumber) {
		return fmt.Errorf("%.3g customers would arrive, and the limit is 1e15; lower the rate or shorten the horizon", volume)
	}
	return nil
}

func (n *Node) checkBreaks(horizon float64) (field string, err error) {
	check := func(name string, p *Profile) {
		if err == nil {
			field, err = name, p.checkBreaks(horizon)
		}
	}
	check("servers", &n.Servers)
	check("arrivals", &n.Arrivals.Rate)
	check("service", &n.Service.Rate)
	if n.Patience != nil {
		check("patience", &n.Patience.Rate)
	}
	if n.Retry != nil {
		check("retry.probability", &n.Retry.Probability)
		check("retry.delay", &n.Retry.Delay.Rate)
	}
	return field, err
}
