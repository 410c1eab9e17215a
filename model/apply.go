package model

import (
	"errors"
	"fmt"
	"math"
)

// apply makes a change in place, in a scenario that nobody else has seen yet.
// After an error that scenario must be thrown away.
func (s *Scenario) apply(c Change) error {
	if err := c.check(); err != nil {
		return err
	}
	if len(s.Changes) == maxChanges {
		return errTooManyChanges
	}
	index, found := s.source.find(c.Node)
	if !found {
		return s.source.unknown(c.Node)
	}
	node := &s.Nodes[index]
	if c.Node = node.Name; c.Field == FieldProfile {
		c.Value = 0
	} else {
		c.Profile = ""
	}
	var err error
	before := node.size()
	switch c.Field {
	case FieldServers:
		node.Servers, err = s.changeServers(&node.Servers, &c)
	case FieldServiceRate:
		node.Service.Rate, err = s.changeRate(&node.Service.Rate, &c)
	case FieldServiceMean:
		node.Service.Rate, err = s.changeMean(&node.Service.Rate, &c)
	case FieldPopulation:
		err = s.scalePopulation(index, &c)
	default:
		err = s.changeArrivals(index, &c)
	}
	if err == nil {
		err = s.grow(node.size() - before)
	}
	if err != nil {
		return err
	}
	if c.From >= s.Horizon {
		s.warnOf(&c, "it starts after the horizon ends, at "+s.FormatTime(s.Horizon))
	}
	s.Changes = append(s.Changes, c)
	return nil
}

func (s *Scenario) warnOf(c *Change, message string) {
	if len(s.Warnings) < maxWarnings {
		s.warn(Fault{Field: "change " + quote(s.FormatChange(*c)), Message: message})
	}
}

// edited applies a change's arithmetic to a profile, stopping at zero.
func (c *Change) edited(p *Profile) (Profile, error) {
	switch c.Op {
	case Set:
		level := Constant(c.Value)
		return p.splice(&level, c.From, c.To, unchanged)
	case Multiply:
		return p.splice(p, c.From, c.To, scaling(c.Value))
	case Add:
		return p.splice(p, c.From, c.To, shifting(c.Value))
	}
	inner := p
	if least, _ := p.Range(c.From, c.To); least < c.Value {
		inner = p.cycled()
	}
	return p.splice(inner, c.From, c.To, shifting(-c.Value))
}

// checkEdit refuses a subtraction that passes zero throughout, and warns of one that does at times.
func (s *Scenario) checkEdit(p *Profile, c *Change, format func(float64) string) error {
	if err := s.checkReach(p, c); err != nil || c.Op != Subtract {
		return err
	}
	const roundingError = 1e-12
	to := c.To
	if c.From < s.Horizon {
		to = min(to, s.Horizon)
	}
	least, most := p.Range(c.From, to)
	if most < c.Value*(1-roundingError) {
		return fmt.Errorf("the result would be negative, as the most there is in that time is %s; take away less", format(most))
	}
	if least < c.Value*(1-roundingError) {
		s.warnOf(c, fmt.Sprintf("at times there is only %s to take away, so it stops at zero", format(least)))
	}
	return nil
}

func (s *Scenario) changeServers(servers *Profile, c *Change) (Profile, error) {
	if err := s.checkEdit(servers, c, exactly); err != nil {
		return Profile{}, err
	}
	tooMany := false
	changed, err := servers.splice(servers, c.From, c.To, levelling(func(count float64) float64 {
		switch {
		case c.Op == Set || c.Op == Multiply && c.Value == 0:
			count = c.Value
		case c.Op == Multiply:
			count = math.Round(count * c.Value)
		case c.Op == Add:
			count += c.Value
		default:
			count = max(0, count-c.Value)
		}
		tooMany = tooMany || count > maxServers && !math.IsInf(count, 1)
		return count
	}))
	if tooMany {
		return Profile{}, fmt.Errorf("that makes %w", errTooManyServers)
	}
	return changed, err
}

func (s *Scenario) changeRate(rate *Profile, c *Change) (Profile, error) {
	if err := s.checkEdit(rate, c, s.FormatRate); err != nil {
		return Profile{}, err
	}
	changed, err := c.edited(rate)
	if err != nil {
		return Profile{}, err
	}
	return changed, checkRate(&changed, c)
}

func checkRate(rate *Profile, c *Change) error {
	_, most := rate.Range(c.From, c.To)
	if !(most <= maxNumber) {
		return fmt.Errorf("that makes a rate %w", errTooLarge)
	}
	if most > 0 && most < 1/(maxNumber*maxNumber) {
		return errors.New("that makes a rate smaller than 1e-30, the limit; set it to 0 or a larger value")
	}
	return nil
}

func (s *Scenario) changeMean(rate *Profile, c *Change) (changed Profile, err error) {
	if err := s.checkReach(rate, c); err != nil {
		return Profile{}, err
	}
	if c.Op == Set || c.Op == Multiply {
		inverse := *c
		inverse.Value = 1 / c.Value
		changed, err = inverse.edited(rate)
	} else {
		changed, err = shiftMean(rate, c)
	}
	if err != nil {
		return Profile{}, err
	}
	return changed, checkRate(&changed, c)
}

func shiftMean(rate *Profile, c *Change) (Profile, error) {
	if !rate.stepped(c.From, c.To) {
		return Profile{}, errors.New("the service rate follows a curve, so there is no one mean to shift; use *= or =")
	}
	shift := c.Value
	if c.Op == Subtract {
		const roundingError = 1e-12
		if _, fastest := rate.Range(c.From, c.To); fastest*c.Value >= 1-roundingError {
			return Profile{}, errors.New("the mean would fall to zero or below; take away less")
		}
		shift = -shift
	}
	return rate.splice(rate, c.From, c.To, levelling(func(rate float64) float64 { return rate / (1 + shift*rate) }))
}
