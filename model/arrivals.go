package model

// ArrivalKind tells how customers from outside reach a node.
type ArrivalKind int

// The kinds of arrival process.
const (
	// NoArrivals marks a node that is fed only by routes.
	NoArrivals ArrivalKind = iota
	// Poisson arrivals come at Rate, times one gamma factor per replication if DayCV > 0.
	Poisson
	// Population arrivals are exactly Count jobs, at independent times with
	// density proportional to Rate over the horizon.
	Population
	// Simultaneous arrivals copy each outside arrival at node With.
	Simultaneous
	// Renewal arrivals are separated by independent draws of Gap.
	Renewal
	// Replay arrivals repeat one recorded day. Replication r takes Days[r mod len(Days)].
	// Between two Edges it gets that profile's integral, rounded at random if it
	// is not whole, at independent times with density proportional to the profile.
	Replay
)

// Arrivals describes the customers who reach a node from outside the network.
type Arrivals struct {
	Kind ArrivalKind
	// Rate is the expected arrival rate, for every kind.
	Rate Profile

	DayCV float64
	Count int64
	With  int // index of a node whose own kind is not Simultaneous
	Gap   Law
	Days  []Profile
	Edges []float64
}
