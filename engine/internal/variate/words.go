package variate

// Words sets each word to the bits of the stream whose state is key plus its
// counter. Keys for the rows and counters for the columns so give a grid of
// streams that needs no state of its own.
func Words(words, counters []uint64, key Stream) {
	words = words[:len(counters)]
	for i := vectorWords(words, counters, key); i < len(counters); i++ {
		words[i] = mix(uint64(key) + counters[i])
	}
}
