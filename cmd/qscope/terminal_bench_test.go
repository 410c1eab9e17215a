//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// cpuTime sums the time that the process's threads have run.
func (s *terminal) cpuTime() (total time.Duration) {
	paths, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", s.cmd.Process.Pid))
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		field, _, _ := strings.Cut(string(text), " ")
		nanoseconds, _ := strconv.Atoi(field)
		total += time.Duration(nanoseconds)
	}
	return total
}

// The real program at 200×60 on 1,000 nodes: frames and keys while the forecast
// has every core, and then the CPU that it uses when paused and settled.
func BenchmarkExplorerOnATerminal(b *testing.B) {
	network, err := exec.Command("go", "run", "../qscope-bench", "layered", "1000", "200").Output()
	path := filepath.Join(b.TempDir(), "layered.yaml")
	if err != nil || os.WriteFile(path, network, 0o644) != nil {
		b.Fatal("cannot write the network", err)
	}
	for b.Loop() {
		s := launch(b, false, path)
		s.send("", "Stations")
		s.resize(200, 60)
		s.send("F", "2×") // fast enough for the header's clock to change at every frame

		const edits, pause = 10, 500 * time.Millisecond
		frames, began, waited := strings.Count(s.received(), "qscope"), time.Now(), time.Duration(0)
		for edit := range edits {
			pressed, wanted := time.Now(), fmt.Sprint("seed ", edit+2)
			if _, err := s.master.WriteString("n"); err != nil {
				b.Fatal(err)
			}
			s.until(wanted, func() bool { return strings.Contains(s.received(), fmt.Sprint("Seed ", edit+2, ":")) })
			waited += time.Since(pressed)
			time.Sleep(pause)
		}
		b.ReportMetric(float64(strings.Count(s.received(), "qscope")-frames)/time.Since(began).Seconds(), "frames/s")
		b.ReportMetric(waited.Seconds()*1000/edits, "key-to-screen-ms")

		s.send(" ", "‖")
		time.Sleep(15 * time.Second)
		before, idle := s.cpuTime(), 5*time.Second
		time.Sleep(idle)
		b.ReportMetric(100*(s.cpuTime()-before).Seconds()/idle.Seconds(), "idle-%core")
	}
}
