//go:build !amd64 || purego

package variate

func vectorWords(_, _ []uint64, _ Stream) int { return 0 }
