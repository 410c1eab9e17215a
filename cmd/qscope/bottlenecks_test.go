package main

import (
	"strings"
	"testing"
)

// expectOutput runs a command line, and checks its status and some of what it prints.
func expectOutput(t *testing.T, line string, status int, wanted ...string) string {
	t.Helper()
	var out, errs strings.Builder
	if got := execute(t.Context(), strings.Fields(line), &out, &errs); got != status {
		t.Fatalf("%s exits with %d, want %d: %s", line, got, status, errs.String())
	}
	for _, want := range wanted {
		if all := out.String() + errs.String(); !strings.Contains(all, want) {
			t.Errorf("%s does not print %q:\n%s", line, want, all)
		}
	}
	return out.String()
}

func TestBottlenecksCommand(t *testing.T) {
	expectOutput(t, "bottlenecks factory", 0, "cut joins it from 0.375 to 0.802", "███", "░░░")
	expectOutput(t, "bottlenecks factory --format csv", 0, "node,state,from,to,peak_waiting,", "\ncut,overloaded,0.375,0.80")
	expectOutput(t, "bottlenecks shift --set paint.servers=2", 0, "no node runs short of capacity")
}
