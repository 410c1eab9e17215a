package events

import (
	"math"

	"github.com/qscope/qscope/model"
)

// clock reads a profile at times that never go back. It remembers the present
// piece, so that a flat one costs no search.
type clock struct {
	profile *model.Profile
	until   float64 // the end of the remembered piece
	flat    bool
	level   float64
}

func (c *clock) seek(t float64) {
	c.until, c.flat, c.level = c.profile.NextBreak(t), c.profile.FlatAt(t), c.profile.At(t)
}

func (c *clock) at(t float64) float64 {
	if t >= c.until {
		c.seek(t)
	}
	if c.flat {
		return c.level
	}
	return c.profile.At(t)
}

// after returns when work begun at t is done, with the profile as its speed, or +Inf.
func (c *clock) after(t, work float64) float64 {
	if end := t + work/c.level; c.flat && end < c.until {
		return end
	}
	return c.reach(t, work)
}

func (c *clock) reach(t, work float64) float64 {
	if math.IsInf(t, 1) || math.IsInf(work, 1) {
		return math.Inf(1)
	}
	if t >= c.until {
		c.seek(t)
	}
	return c.profile.Reach(t, work)
}

// spent reports whether a profile is zero from t on.
func spent(p *model.Profile, t float64) bool {
	if p.At(t) > 0 {
		return false
	}
	_, high := p.Range(t, math.Inf(1))
	return high == 0
}
