package variate

// Words sets each word to the bits of the stream whose state is key plus its
// counter. Keys for the rows and counters for the columns so give a grid of
// streams that needs no state of its own.
func Words(words []uint64, counters []Stream, key Stream) {
	words = words[:len(counters)]
	for i, counter := range counters {
		words[i] = mix(uint64(key + counter))
	}
}
