// Package tally holds what every simulator produces, the Frame, and sums frames
// over replications.
package tally

import (
	"context"
	"slices"
)

// Simulator runs a batch of replications side by side.
type Simulator interface {
	// Advance runs on to time t, which may lie past the horizon, and returns the
	// state there. A stepping scheme stops at its first boundary at or after t.
	// The frame is valid until the next call.
	Advance(ctx context.Context, t float64) (*Frame, error)
}

// Frame is the state of a batch of replications, its lanes, at one time. Counts
// are indexed by node*Lanes + lane. A one-lane frame can start a new simulator.
type Frame struct {
	Time     float64
	Lanes    int
	Present  []int64 // waiting or in service
	Retrying []int64 // in the node's retry pool; nil if no node has one
	Looping  []int64 // forward scheme: on a loop-closing route to this node; else nil
	Flows    []Flow  // by node, summed over the lanes
}

// Flow counts what has passed through a node since time 0. Those present at
// time 0 are not arrivals.
type Flow struct {
	Outside   int64 // arrived from outside the network
	Arrived   int64 // arrived from anywhere: outside, routes and the retry pool
	Served    int64
	Exited    int64 // served, and left the network
	Abandoned int64
	Pooled    int64 // abandoned, and joined the retry pool
}

// Clone returns a copy that outlives the next Advance.
func (f *Frame) Clone() *Frame {
	return &Frame{
		Time:     f.Time,
		Lanes:    f.Lanes,
		Present:  slices.Clone(f.Present),
		Retrying: slices.Clone(f.Retrying),
		Looping:  slices.Clone(f.Looping),
		Flows:    slices.Clone(f.Flows),
	}
}
