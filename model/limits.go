package model

import (
	"errors"
	"fmt"
	"math"
)

const (
	formatVersion = 1

	maxFileBytes  = 64 << 20
	maxNodes      = 100_000
	maxRoutes     = 1_000_000
	maxServers    = 1e9
	maxSteps      = 1e8
	maxNameLength = 200
	// maxNumber keeps counts exact in a float64, and products of inputs finite.
	maxNumber = 1e15
	// maxPieces bounds the memory of one profile, and maxBreaks the time it takes to walk it.
	maxPieces = 1_000_000
	maxBreaks = 1e7

	maxFaults   = 30
	maxWarnings = 30
)

var (
	errTooManyPieces  = errors.New("the profile would need more than 1,000,000 pieces, the limit; use a longer period or an earlier time")
	errTooManyServers = errors.New("more than 1,000,000,000 servers, the limit; write infinite for no limit")
	errTooLarge       = errors.New("larger than 1e15, the limit; check the number and its unit")
)

func checkSteps(horizon, step float64) error {
	if step > 0 && horizon/step > maxSteps*(1+1e-12) {
		return fmt.Errorf("the horizon would take %.3g steps, and the limit is 100,000,000; use a longer step or a shorter horizon", horizon/step)
	}
	return nil
}

// checkBreaks refuses a profile that turns too often for any method to follow.
func (p *Profile) checkBreaks(horizon float64) error {
	turns := 0.0
	if p.period > 0 {
		turns = horizon / p.period * float64(len(p.segments)-p.cycle)
	}
	for i := range p.segments {
		if s := &p.segments[i]; s.amplitude != 0 {
			turns = max(turns, horizon*s.omega/math.Pi)
		}
	}
	if turns > maxBreaks {
		return fmt.Errorf("the profile turns %.3g times within the horizon, and the limit is 10,000,000; use a longer period or a shorter horizon", turns)
	}
	return nil
}
