// Package variate draws exact random variates from keyed streams.
package variate

// Purpose separates the streams of one node in one replication.
type Purpose uint64

// What a stream is drawn for.
const (
	ForDay Purpose = iota + 1 // the day_cv factor
	ForArrivals
	ForService
	ForPatience
	ForRetry
	ForRouting
	ForTagging // a followed customer's place and fate
	ForNoise   // Brownian paths of a diffusion limit
	ForDraw    // one steady-state draw
)

// Stream is a SplitMix64 generator (Steele, Lea and Flood, 2014). One word of
// state lets every node of every replication own its streams. *Stream is a
// math/rand/v2 Source.
type Stream uint64

const golden = 0x9e3779b97f4a7c15

// NewStream keys a stream, so that results depend on neither the order of work
// nor the number of workers.
func NewStream(seed uint64, replication, node int, purpose Purpose) Stream {
	return Stream(mix(seed + golden)).Fork(uint64(replication)).Fork(uint64(node)).Fork(uint64(purpose))
}

// Fork derives an unrelated stream for the key, and leaves s as it is.
func (s Stream) Fork(key uint64) Stream {
	return Stream(mix(uint64(s) ^ mix((key+1)*golden)))
}

func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	*s += golden
	return mix(uint64(*s))
}

// Uniform returns a number strictly between 0 and 1.
func (s *Stream) Uniform() float64 {
	return (float64(int64(s.Uint64()>>12)) + 0.5) * 0x1p-52
}

// At returns the bits that the n-th call of Uint64 would, and leaves s as it is.
func (s Stream) At(n uint64) uint64 { return mix(uint64(s.Skip(n))) }

// Skip returns the stream as it will be after n calls of Uint64.
func (s Stream) Skip(n uint64) Stream { return s + Stream(n*golden) }
