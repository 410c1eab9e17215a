package variate

import (
	"math"

	"github.com/qscope/qscope/model"
)

type family uint8

const (
	exponential family = iota
	deterministic
	gamma
	lognormal
	hyperexponential
	pareto
	uniform
)

// Work draws the amounts of work, of mean 1, that a law describes.
type Work struct {
	family family
	a, b   float64
}

// NewWork prepares the sampler for a checked law.
func NewWork(law *model.Law) Work {
	variance := law.CV * law.CV
	switch {
	case law.Memoryless():
		return Work{family: exponential}
	case variance == 0:
		return Work{family: deterministic}
	case law.Kind == model.Lognormal:
		logVariance := math.Log1p(variance)
		return Work{lognormal, -logVariance / 2, math.Sqrt(logVariance)}
	case law.Kind == model.Hyperexponential:
		// Balanced means: phase i is taken with chance pᵢ and lasts 1/(2pᵢ) on average.
		p := (1 + math.Sqrt((variance-1)/(variance+1))) / 2
		return Work{hyperexponential, p, 1 - p}
	case law.Kind == model.Pareto:
		return Work{pareto, 1 - 1/law.Shape, 1 / law.Shape}
	case law.Kind == model.Uniform:
		half := min(1, law.CV*math.Sqrt(3))
		return Work{uniform, 1 - half, 2 * half}
	default:
		return Work{gamma, 1 / variance, variance}
	}
}

// Draw returns one amount of work.
func (w *Work) Draw(s *Stream) float64 {
	switch w.family {
	case exponential:
		return s.Exponential()
	case gamma:
		return s.Gamma(w.a) * w.b
	case lognormal:
		return math.Exp(w.a + w.b*s.Normal())
	case hyperexponential:
		if s.Uniform() < w.a {
			return s.Exponential() / (2 * w.a)
		}
		return s.Exponential() / (2 * w.b)
	case pareto:
		return w.a * math.Exp(w.b*s.Exponential())
	case uniform:
		return w.a + w.b*s.Uniform()
	default:
		return 1
	}
}
