package variate

import "math"

const (
	// Below this mean a count is found by inversion; from it on, by rejection.
	rejectionMean = 10
	// LargestMean keeps every count that is drawn a whole number in floating point.
	LargestMean = 1 << 52
)

// Poisson returns a Poisson count in constant expected time. A mean that is not
// positive gives 0, and one above LargestMean is taken as LargestMean.
func (s *Stream) Poisson(mean float64) int64 {
	switch {
	case !(mean > 0):
		return 0
	case mean < rejectionMean:
		return s.invert(math.Exp(-mean), mean, 0)
	default:
		return s.rejectPoisson(min(mean, LargestMean))
	}
}

// Binomial returns the successes in n trials of chance p, in constant expected
// time. A chance outside 0 to 1 is taken as the nearer end, and NaN as 0.
func (s *Stream) Binomial(n int64, p float64) int64 {
	switch trials := float64(n); {
	case n <= 0 || !(p > 0):
		return 0
	case p > 0.5:
		return n - s.Binomial(n, 1-p)
	case trials*p < rejectionMean:
		odds := p / (1 - p)
		return min(n, s.invert(math.Exp(trials*math.Log1p(-p)), trials*odds, odds))
	default:
		return s.rejectBinomial(trials, p)
	}
}

// invert walks up a law with P(0) = first and P(k+1)/P(k) = (a − bk)/(k+1).
func (s *Stream) invert(first, a, b float64) int64 {
	for {
		u := s.Uniform()
		for k, term := 0.0, first; term > 0; k++ {
			if u < term {
				return int64(k)
			}
			u -= term
			term *= (a - b*k) / (k + 1)
		}
		// Rounding left the terms just short of u, so draw again.
	}
}

// rejectPoisson is algorithm PTRS (Hörmann, 1993).
func (s *Stream) rejectPoisson(mean float64) int64 {
	b := 0.931 + 2.53*math.Sqrt(mean)
	a := -0.059 + 0.02483*b
	sure := 0.9277 - 3.6224/(b-2)
	whole := math.Floor(mean)
	for {
		u, v := s.Uniform()-0.5, s.Uniform()
		margin := 0.5 - math.Abs(u)
		k := whole + math.Floor((2*a/margin+b)*u+(mean-whole)+0.43)
		if margin >= 0.07 && v <= sure {
			return int64(k)
		}
		if k < 0 || margin < 0.013 && v > margin {
			continue
		}
		if v*(1.1239+1.1328/(b-3.4)) <= (a/(margin*margin)+b)*PoissonChance(k, mean) {
			return int64(k)
		}
	}
}

// rejectBinomial is algorithm BTRS (Hörmann, 1993), for p ≤ ½.
func (s *Stream) rejectBinomial(n, p float64) int64 {
	mean := n * p
	sd := math.Sqrt(mean * (1 - p))
	b := 1.15 + 2.53*sd
	a := -0.0873 + 0.0248*b + 0.01*p
	sure := 0.92 - 4.2/b
	whole := math.Floor(mean)
	for {
		u, v := s.Uniform()-0.5, s.Uniform()
		margin := 0.5 - math.Abs(u)
		k := whole + math.Floor((2*a/margin+b)*u+(mean-whole)+0.5)
		if k < 0 || k > n {
			continue
		}
		if margin >= 0.07 && v <= sure || underBinomial(v*(2.83+5.1/b)*sd/(a/(margin*margin)+b), k, n, p) {
			return int64(k)
		}
	}
}

// underBinomial reports whether height ≤ P(k)/P(mode). Bounds on the log of that
// ratio (Kachitvichyanukul and Schmeiser, 1988) settle nearly every case.
func underBinomial(height, k, n, p float64) bool {
	mode, variance := math.Floor(n*p+p), n*p*(1-p)
	if d := math.Abs(k - mode); d < variance/2-1 {
		centre, doubt := binomialSqueeze(d, variance)
		if excess := math.Log(height) - centre; math.Abs(excess) > doubt {
			return excess < 0
		}
	}
	return height <= binomialRatio(k, mode, n, p)
}

func binomialSqueeze(d, variance float64) (centre, doubt float64) {
	scaled := d / variance
	return -d * scaled / 2, scaled * (((d/3+0.625)*d+1.0/6)/variance + 0.5)
}

// binomialRatio is P(k)/P(mode).
func binomialRatio(k, mode, n, p float64) float64 {
	const longestProduct = 20
	if math.Abs(k-mode) > longestProduct {
		// A binomial is a pair of Poisson counts, given their sum.
		mean, rest := n*p, n*(1-p)
		return PoissonChance(k, mean) / PoissonChance(mode, mean) * PoissonChance(n-k, rest) / PoissonChance(n-mode, rest)
	}
	above, below := 1.0, 1.0
	for i := min(k, mode); i < max(k, mode); i++ {
		above *= (n - i) * p / mode
		below *= (i + 1) * (1 - p) / mode
	}
	if k < mode {
		return below / above
	}
	return above / below
}

// PoissonChance is P(k) for a positive mean. It is written around Stirling's
// formula, as k ln(mean) − ln k! would lose every digit to a large mean.
func PoissonChance(k, mean float64) float64 {
	const stirlingFrom = 16
	if k < stirlingFrom {
		chance := math.Exp(-mean)
		for i := 1.0; i <= k; i++ {
			chance *= mean / i
		}
		return chance
	}
	r := 1 / (k * k)
	correction := (1.0/12 - r*(1.0/360-r*(1.0/1260-r*(1.0/1680-r/1188)))) / k
	return math.Exp(-correction-deviance(k, mean)) / math.Sqrt(2*math.Pi*k)
}

// deviance is k ln(k/mean) + mean − k, by the series for artanh where those terms cancel.
func deviance(k, mean float64) float64 {
	v := (k - mean) / (k + mean)
	if math.Abs(v) > 0.1 {
		return k*math.Log(k/mean) + mean - k
	}
	w := v * v
	series := 1.0/3 + w*(1.0/5+w*(1.0/7+w*(1.0/9+w*(1.0/11+w*(1.0/13+w*(1.0/15+w/17))))))
	return (k-mean)*v + 2*k*v*w*series
}
