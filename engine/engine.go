// Package engine answers questions about a scenario: one function for each
// question, a background forecast, and a live path. It knows no terminal.
//
// Times, durations and rates are in the scenario's unit, nodes are indexes into
// Scenario.Nodes, and an undefined figure is NaN. The same seed gives the same
// figures for any number of workers.
package engine

import "fmt"

// Method names a way of computing how a network evolves.
type Method string

// The methods of Run.
const (
	Auto      Method = "auto"      // the cheaper of Average and Exact among those that apply
	Backward  Method = "backward"  // Euler steps, with arrivals at the end of each
	Forward   Method = "forward"   // Euler steps, with arrivals at the start of each
	Average   Method = "average"   // the average of those two schemes' statistics
	Exact     Method = "exact"     // simulation event by event
	Fluid     Method = "fluid"     // the many-server fluid mean
	Diffusion Method = "diffusion" // the fluid mean with its classical variance
	Adjusted  Method = "adjusted"  // the Gaussian-adjusted mean and variance
	Limit     Method = "limit"     // the reflected fluid of a large population
)

// Options are the settings that every question shares.
type Options struct {
	Seed         uint64
	Replications int // 0 leaves the number to the question
	Workers      int // 0 uses every core
	// Progress, if set, is told the share of the work done. It may be called
	// from any goroutine, but never from two at once.
	Progress func(share float64)
}

// RefusedError reports a question that cannot be answered as asked: the method
// does not apply, or the request is out of range. It says what to do instead.
type RefusedError struct{ Reason string }

func (e *RefusedError) Error() string { return e.Reason }

// refused marks a method package's objection as the user's to mend.
func refused(objection error) error {
	if objection == nil {
		return nil
	}
	return &RefusedError{Reason: objection.Error()}
}

func refusedf(format string, args ...any) error {
	return &RefusedError{Reason: fmt.Sprintf(format, args...)}
}
