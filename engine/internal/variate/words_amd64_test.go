//go:build !purego

package variate

import (
	"testing"

	"golang.org/x/sys/cpu"
)

// Words picks only one kernel on any machine, so the other is tried directly.
func TestWordsAVX2(t *testing.T) {
	if !cpu.X86.HasAVX2 {
		t.Skip("this processor has no AVX2")
	}
	key := NewStream(8, 0, 0, ForDraw)
	var counters, got, want [64]uint64
	for i := range counters {
		counters[i] = key.Uint64()
	}
	Words(want[:], counters[:], key)
	if wordsAVX2(&got[0], &counters[0], len(got), key); got != want {
		t.Errorf("got %x, want %x", got, want)
	}
}
