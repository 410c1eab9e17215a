package variate

import "math"

// Gamma returns a gamma variate of scale 1 and the given positive shape
// (Marsaglia and Tsang, 2000).
func (s *Stream) Gamma(shape float64) float64 {
	if shape < 1 {
		return s.Gamma(shape+1) * math.Pow(s.Uniform(), 1/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		x := s.Normal()
		t := c * x
		if t <= -1 {
			continue
		}
		// With v = (1+t)³, this form of 1 − v + ln v stays precise for huge shapes.
		if u := s.Uniform(); u < 1-0.0331*x*x*x*x || math.Log(u) < x*x/2+d*(3*(math.Log1p(t)-t)-t*t*(3+t)) {
			return d * (1 + t) * (1 + t) * (1 + t)
		}
	}
}

// Beta returns a beta variate. Both shapes must be at least 1.
func (s *Stream) Beta(a, b float64) float64 {
	x := s.Gamma(a)
	return x / (x + s.Gamma(b))
}

// DayFactor is the gamma factor of mean 1 that scales a node's arrivals for one
// whole replication. Every simulator gives a replication the same factor.
func DayFactor(seed uint64, replication, node int, cv float64) float64 {
	if cv == 0 {
		return 1
	}
	stream := NewStream(seed, replication, node, ForDay)
	return stream.Gamma(1/(cv*cv)) * cv * cv
}
