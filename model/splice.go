package model

import (
	"math"
	"slices"
)

// startingAt returns the same curve as a segment that begins later, at t.
func (s segment) startingAt(t float64) segment {
	u := t - s.from
	s.from = t
	switch {
	case s.amplitude != 0:
		s.phase = math.Mod(s.phase+s.omega*u, 2*math.Pi)
	case s.slope != 0:
		s.level = s.value(u)
	}
	return s
}

// continues reports whether next merely carries on where s is going.
func (s *segment) continues(next *segment) bool {
	if s.slope != next.slope || s.amplitude != next.amplitude {
		return false
	}
	if s.flat() {
		return s.level == next.level
	}
	const roundingError = 1e-12
	later := s.startingAt(next.from)
	return s.omega == next.omega && math.Abs(later.level-next.level) <= roundingError*math.Abs(next.level) &&
		math.Abs(math.Remainder(later.phase-next.phase, 2*math.Pi)) <= roundingError
}

// extend adds a segment, dropping any that it hides and any needless break.
func extend(segments []segment, s segment) []segment {
	if s.flat() {
		s = segment{from: s.from, level: s.level}
	}
	for len(segments) > 0 && segments[len(segments)-1].from >= s.from {
		segments = segments[:len(segments)-1]
	}
	if n := len(segments); n > 0 && segments[n-1].continues(&s) {
		return segments
	}
	return append(segments, s)
}

// assemble makes a profile with no needless break from the segments that happen
// once and those, if any, that then repeat. The former were built by extend.
func assemble(once, repeating []segment, period float64) Profile {
	var lap []segment
	for _, s := range repeating {
		if s.from < repeating[0].from+period {
			lap = extend(lap, s)
		}
	}
	if len(lap) == 0 {
		return newProfile(once, 0, 0)
	}
	once = extend(once, lap[0])
	if len(lap) == 1 && lap[0].flat() {
		return newProfile(once, 0, 0)
	}
	// Starting the cycle at its second segment lets the first merge both ways.
	again := lap[0]
	again.from += period
	if len(lap) == 1 {
		return newProfile(append(once, again), len(once), period)
	}
	return newProfile(append(once, extend(lap[1:], again)...), len(once), period)
}

// rewrite appends to out what becomes of a segment that lasts until end.
type rewrite func(out []segment, s segment, end float64) []segment

func unchanged(out []segment, s segment, _ float64) []segment { return extend(out, s) }

func scaling(factor float64) rewrite {
	return func(out []segment, s segment, _ float64) []segment {
		s.level, s.slope, s.amplitude = s.level*factor, s.slope*factor, s.amplitude*factor
		return extend(out, s)
	}
}

// pieces appends the rewritten segments of [from, to), with the laps written out.
func (p *Profile) pieces(out []segment, from, to float64, edit rewrite) ([]segment, error) {
	switch {
	case from >= to:
		return out, nil
	case len(p.segments) == 0:
		return edit(out, segment{from: from}, to), nil
	case p.period > 0 && (to-p.segments[p.cycle].from)/p.period*float64(len(p.segments)-p.cycle) > maxPieces+2*float64(len(p.segments)):
		return nil, errTooManyPieces
	}
	for at := p.locate(from); p.start(at) < to; at = p.next(at) {
		s, end := p.segments[at.index], p.end(at)
		if s.from = p.start(at); s.from < from {
			s = s.startingAt(from)
		}
		if out = edit(out, s, min(end, to)); len(out) > maxPieces {
			return nil, errTooManyPieces
		}
		if end >= to {
			break
		}
	}
	return out, nil
}

// finish completes head with the rewritten profile from a time on, for ever.
func (p *Profile) finish(head []segment, from float64, edit rewrite) (Profile, error) {
	lapStart, period := math.Inf(1), p.period
	if period > 0 {
		lapStart = p.segments[p.cycle].from
		if from > lapStart {
			lapStart = p.start(place{p.cycle, p.locate(from).lap + 1})
		}
	}
	head, err := p.pieces(head, from, lapStart, edit)
	if err != nil {
		return Profile{}, err
	}
	if period == 0 {
		return assemble(head, nil, 0), nil
	}
	lap, err := p.pieces(nil, lapStart, p.start(place{p.cycle, p.locate(lapStart).lap + 1}), edit)
	if err != nil {
		return Profile{}, err
	}
	return assemble(head, lap, period), nil
}

// splice returns the profile with the rewritten inner in its place on [from, to).
func (p *Profile) splice(inner *Profile, from, to float64, edit rewrite) (Profile, error) {
	// Edits pile up in the past, so that part is copied in one go.
	past := 0
	if len(p.segments) > 0 {
		if past = p.locate(from).index; p.period > 0 && from >= p.segments[p.cycle].from {
			past = p.cycle
		}
	}
	head, resume := make([]segment, past, len(p.segments)+4), 0.0
	if copy(head, p.segments) > 0 {
		resume = p.segments[past].from
	}
	head, err := p.pieces(head, resume, from, unchanged)
	if err != nil {
		return Profile{}, err
	}
	if math.IsInf(to, 1) {
		return inner.finish(head, from, edit)
	}
	if head, err = inner.pieces(head, from, to, edit); err != nil {
		return Profile{}, err
	}
	return p.finish(head, to, unchanged)
}

// scaled returns the profile times a finite factor.
func (p *Profile) scaled(factor float64) Profile {
	if factor == 0 {
		return Constant(0)
	}
	segments := slices.Clone(p.segments)
	for i := range segments {
		s := &segments[i]
		s.level, s.slope, s.amplitude = s.level*factor, s.slope*factor, s.amplitude*factor
	}
	return newProfile(segments, p.cycle, p.period)
}

// stepped reports whether the profile is piecewise constant on [from, to).
func (p *Profile) stepped(from, to float64) bool {
	if len(p.segments) == 0 {
		return true
	}
	at := p.locate(from)
	for range len(p.segments) + 1 {
		if !p.segments[at.index].flat() {
			return false
		}
		if p.end(at) >= to {
			break
		}
		at = p.next(at)
	}
	return true
}

// cycled gives a sine that never ends as a cycle of finite segments, which a
// rewrite can cut up. Any other profile is returned as it is.
func (p *Profile) cycled() *Profile {
	last := len(p.segments) - 1
	if p.period > 0 || last < 0 || p.segments[last].amplitude == 0 {
		return p
	}
	cycled := newProfile(slices.Clone(p.segments), last, 2*math.Pi/p.segments[last].omega)
	return &cycled
}
