package model

import "math"

// segment is one smooth piece of a profile. At u after its start it has the value
// level + slope·u + amplitude·cos(omega·u + phase). A piece is never both sloped and wavy.
type segment struct {
	from                    float64
	level, slope            float64
	amplitude, omega, phase float64
	before                  float64 // the profile's integral up to from
}

func (s *segment) flat() bool { return s.slope == 0 && s.amplitude == 0 }

func (s *segment) value(u float64) float64 {
	switch {
	case s.amplitude != 0:
		return max(0, s.level+s.amplitude*math.Cos(s.omega*u+s.phase))
	case s.slope != 0:
		return max(0, s.level+s.slope*u)
	default:
		return s.level
	}
}

// area integrates over [u, u+width]. An infinite level counts as zero, so that
// running sums stay finite.
func (s *segment) area(u, width float64) float64 {
	switch {
	case s.amplitude != 0:
		// The product form of sin b − sin a keeps its precision on short intervals.
		wave := 2 * math.Cos(s.omega*(u+width/2)+s.phase) * math.Sin(s.omega*width/2) / s.omega
		return max(0, s.level*width+s.amplitude*wave)
	case s.slope != 0:
		return max(0, (s.level+s.slope*(u+width/2))*width)
	case s.level == 0 || math.IsInf(s.level, 1):
		return 0
	default:
		return s.level * width
	}
}

// widthFor inverts area: how long after u it takes to gather amount, or +Inf.
// The segment ends room after u.
func (s *segment) widthFor(u, amount, room float64) float64 {
	switch {
	case amount <= 0:
		return 0
	case s.amplitude != 0:
		return s.waveWidthFor(u, amount, room)
	case s.slope != 0:
		rate := s.value(u)
		return 2 * amount / (rate + math.Sqrt(max(0, rate*rate+2*s.slope*amount)))
	default:
		return amount / s.level
	}
}

// waveWidthFor is Newton's method, falling back on bisection near a trough.
func (s *segment) waveWidthFor(u, amount, room float64) float64 {
	swing := 2 * math.Abs(s.amplitude) / s.omega
	low, high := max(0, amount-swing)/s.level, (amount+swing)/s.level
	if s.level < math.Abs(s.amplitude) { // the crest of a wave that is cut off at zero
		low, high = 0, room
	}
	width := amount / s.value(u)
	for range 200 {
		if !(width >= low && width <= high) {
			width = (low + high) / 2
		}
		excess := s.area(u, width) - amount
		if math.Abs(excess) <= 1e-12*amount || high-low <= 1e-15*high {
			break
		}
		if excess > 0 {
			high = width
		} else {
			low = width
		}
		width -= excess / s.value(u+width)
	}
	return width
}

// extremes gives the least and greatest value on [u, v].
func (s *segment) extremes(u, v float64) (low, high float64) {
	if s.flat() {
		return s.level, s.level
	}
	low, high = s.value(u), s.value(u)
	if !math.IsInf(v, 1) {
		low, high = min(low, s.value(v)), max(high, s.value(v))
	}
	if s.amplitude != 0 {
		turn := math.Ceil((s.omega*u + s.phase) / math.Pi)
		for _, k := range [2]float64{turn, turn + 1} {
			if at := (k*math.Pi - s.phase) / s.omega; at <= v {
				low, high = min(low, s.value(at)), max(high, s.value(at))
			}
		}
	}
	return low, high
}
