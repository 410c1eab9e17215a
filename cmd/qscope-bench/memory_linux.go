package main

import (
	"math"
	"os"
	"syscall"
)

func peakMegabytes(state *os.ProcessState) float64 {
	if usage, ok := state.SysUsage().(*syscall.Rusage); ok {
		return float64(usage.Maxrss) * 1024 / 1e6
	}
	return math.NaN()
}
