package events

import (
	"math"

	"github.com/qscope/qscope/engine/internal/variate"
)

// ziggurat draws exponential variates with one word and no logarithm 98% of the
// time (Marsaglia and Tsang, 2000). The chain inlines that case.
type ziggurat struct {
	// Layer i is width[i] wide, and lies wholly under the density up to width[i+1].
	width  [zigguratLayers + 1]float64
	height [zigguratLayers + 1]float64 // the density at each width
}

const (
	zigguratLayers = 256
	zigguratTail   = 7.69711747013104972 // where the base layer's tail begins
)

func newZiggurat() *ziggurat {
	z := &ziggurat{}
	z.width[0], z.width[1], z.height[1] = zigguratTail+1, zigguratTail, math.Exp(-zigguratTail)
	area := z.width[0] * z.height[1]
	for i := 2; i < zigguratLayers; i++ {
		z.height[i] = z.height[i-1] + area/z.width[i-1]
		z.width[i] = -math.Log(z.height[i])
	}
	z.height[zigguratLayers] = 1
	return z
}

// propose turns a word into a variate, which stands if sure and else goes to settle.
func (z *ziggurat) propose(word uint64) (x float64, sure bool) {
	layer := word % zigguratLayers
	x = float64(int64(word>>11)) * 0x1p-53 * z.width[layer]
	return x, x < z.width[layer+1]
}

func (z *ziggurat) settle(word uint64, x float64, random *variate.Stream) float64 {
	layer := word % zigguratLayers
	if layer == 0 {
		return zigguratTail + random.Exponential()
	}
	if low, high := z.height[layer], z.height[layer+1]; low+random.Uniform()*(high-low) < math.Exp(-x) {
		return x
	}
	return random.Exponential()
}
