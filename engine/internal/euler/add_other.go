//go:build !amd64 || purego

package euler

func vectorAdd(_, _ []int64) (done int, sum int64) { return 0, 0 }
