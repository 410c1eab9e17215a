package model

// LawKind names a family of distributions.
type LawKind string

// The families a scenario may use.
const (
	Exponential      LawKind = "exponential"
	Deterministic    LawKind = "deterministic"
	Erlang           LawKind = "erlang"
	Gamma            LawKind = "gamma"
	Lognormal        LawKind = "lognormal"
	Hyperexponential LawKind = "hyperexponential" // two phases with balanced means
	Pareto           LawKind = "pareto"           // type I: no value lies below the scale
	Uniform          LawKind = "uniform"
)

// Law is the distribution of a duration: an amount of work with mean 1, done at
// the speed Rate. At a constant rate the mean duration is 1/Rate.
type Law struct {
	Kind LawKind
	Rate Profile
	// CV is the work's standard deviation. It fixes the member of every family
	// but Pareto, for which it is +Inf when Shape is at most 2.
	CV float64
	// Shape is Pareto's tail index.
	Shape float64
}

// Memoryless reports whether the law is exponential, under whatever name.
func (l *Law) Memoryless() bool {
	switch l.Kind {
	case Exponential:
		return true
	case Erlang, Gamma, Hyperexponential:
		return l.CV == 1
	default:
		return false
	}
}
