package variate

import "math"

// Normal returns a standard normal variate, by Marsaglia's polar method.
func (s *Stream) Normal() float64 {
	for {
		x, y := 2*s.Uniform()-1, 2*s.Uniform()-1
		if r := x*x + y*y; r < 1 {
			return x * math.Sqrt(-2*math.Log(r)/r)
		}
	}
}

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
		v := 1 + c*x
		if v <= 0 {
			continue
		}
		v = v * v * v
		if u := s.Uniform(); u < 1-0.0331*x*x*x*x || math.Log(u) < x*x/2+d*(1-v+math.Log(v)) {
			return d * v
		}
	}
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
