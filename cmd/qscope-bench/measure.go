package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// bench runs and times commands. After the first error it does nothing more.
type bench struct {
	qscope, baseline, dir string
	runs                  int
	cpuTime               bool
	out                   io.Writer
	timed                 map[string]timing // by command line, as tables share runs
	err                   error
}

type timing struct {
	seconds, wall float64 // by the chosen clock, and by the wall
	megabytes     float64 // the peak resident, or NaN where the system does not say
	method        string  // the one that qscope says it used
}

// file writes a network's scenario, and returns its path.
func (b *bench) file(network layered) string {
	path := filepath.Join(b.dir, network.name()+".yaml")
	if _, err := os.Stat(path); err == nil || b.err != nil {
		return path
	}
	file, err := os.Create(path)
	if b.err = err; err == nil {
		b.err = network.write(file)
		if err := file.Close(); b.err == nil {
			b.err = err
		}
	}
	return path
}

// simulate times qscope on a scenario, on the given number of cores.
func (b *bench) simulate(ctx context.Context, scenario, method string, replications, cores int) timing {
	return b.time(ctx, cores, b.qscope, "run", scenario, "--method", method,
		"--reps", strconv.Itoa(replications), "--workers", strconv.Itoa(cores), "--format", "csv")
}

// baselineSeconds times the baseline, or gives NaN without one.
func (b *bench) baselineSeconds(ctx context.Context, scenario string, replications int) float64 {
	if b.baseline == "" {
		return math.NaN()
	}
	return b.time(ctx, 1, b.baseline, scenario, strconv.Itoa(replications)).seconds
}

func (b *bench) time(ctx context.Context, cores int, command ...string) timing {
	const enough = 5 * time.Second
	key := strings.Join(command, " ")
	if best, done := b.timed[key]; done {
		return best
	}
	best := timing{seconds: math.Inf(1), wall: math.Inf(1)}
	for run, began := 0, time.Now(); run < b.runs && b.err == nil && time.Since(began) < enough; run++ {
		t := b.once(ctx, cores, command)
		t.seconds, t.wall = min(t.seconds, best.seconds), min(t.wall, best.wall)
		best = t
	}
	b.timed[key] = best
	return best
}

func (b *bench) once(ctx context.Context, cores int, command []string) timing {
	var stdout head
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	began := time.Now()
	if err := cmd.Run(); err != nil {
		b.err = fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, &stderr)
		return timing{}
	}
	t := timing{wall: time.Since(began).Seconds(), megabytes: peakMegabytes(cmd.ProcessState)}
	if t.seconds = t.wall; b.cpuTime && cores == 1 {
		t.seconds = (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	_, firstRow, _ := strings.Cut(string(stdout), "\n")
	t.method, _, _ = strings.Cut(firstRow, ",")
	return t
}

// head keeps the start of what is written to it.
type head []byte

func (h *head) Write(data []byte) (int, error) {
	const kept = 512
	*h = append(*h, data[:min(len(data), kept-len(*h))]...)
	return len(data), nil
}
