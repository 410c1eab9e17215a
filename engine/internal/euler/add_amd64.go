//go:build !purego

package euler

import "golang.org/x/sys/cpu"

// vectorAdd does what it can of add four at a time, and returns how many and their sum.
func vectorAdd(to, from []int64) (done int, sum int64) {
	n := len(from) &^ 3
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0, 0
	}
	return n, addAVX2(&to[0], &from[0], n)
}

//go:noescape
func addAVX2(to, from *int64, n int) int64
