//go:build !purego

package variate

import "golang.org/x/sys/cpu"

// vectorWords does what it can of Words eight at a time, and returns how many.
func vectorWords(words, counters []uint64, key Stream) int {
	n := len(counters) &^ 7
	switch {
	case n == 0 || !cpu.X86.HasAVX2:
		return 0
	case cpu.X86.HasAVX512DQ:
		wordsAVX512(&words[0], &counters[0], n, key)
	default:
		wordsAVX2(&words[0], &counters[0], n, key)
	}
	return n
}

//go:noescape
func wordsAVX2(words, counters *uint64, n int, key Stream)

//go:noescape
func wordsAVX512(words, counters *uint64, n int, key Stream)
