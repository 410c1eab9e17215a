package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// whatIfRows runs a command with CSV output, and returns the header and rows.
func whatIfRows(t *testing.T, args ...string) [][]string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := execute(context.Background(), append(args, "--format", "csv"), &stdout, &stderr); status != 0 {
		t.Fatalf("%v: status %d: %s", args, status, &stderr)
	}
	rows, err := csv.NewReader(&stdout).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestASavedPlanComparesLikeTheChangesItHolds(t *testing.T) {
	dir := t.TempDir()
	before, after := filepath.Join(dir, "before.yaml"), filepath.Join(dir, "after.yaml")
	text := "unit: minute\nhorizon: 1h\nnodes:\n  - {name: agents, servers: 11, arrivals: 200/h, service: {mean: 3m}}\n"
	if err := os.WriteFile(before, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	plan := whatIfRows(t, "staff", before, "--target", "80/20s", "--interval", "30m", "--reps", "200", "--shrinkage", "30%", "--save", after)
	if len(plan) != 3 || strings.Join(plan[0][:5], ",") != "from,to,servers,service_level,on_duty" || plan[2][2] != "20" || plan[2][4] != "14" {
		t.Fatalf("the plan is %v", plan)
	}
	saved := whatIfRows(t, "compare", before, after, "--reps", "20")
	typed := whatIfRows(t, "compare", before, "--reps", "20", "--set", "agents.servers = "+plan[1][4], "--set", "agents.servers = 14 @ 30m")
	if len(saved) != 17 || strings.Join(saved[0][:7], ",") != "node,measure,baseline,what_if,difference,low,high" ||
		!slices.EqualFunc(saved, typed, slices.Equal) {
		t.Errorf("the saved plan gives %v, and the typed one %v", saved, typed)
	}
}

func TestCompareAndStaffNameTheFlagAtFault(t *testing.T) {
	for _, args := range [][]string{
		{"compare", "--within", "soon"}, {"staff", "--target", "100/20s"}, {"staff", "--interval", "0"}, {"staff", "--node", "nowhere"},
		{"staff", "--shrinkage", "nan"}, {"staff", "--max-occupancy", "0"}, {"staff", "--from", "later"},
	} {
		var stdout, stderr bytes.Buffer
		status := execute(context.Background(), append(args, "emergency"), &stdout, &stderr)
		if status != exitBadInput || !strings.Contains(stderr.String(), args[1]) || stdout.Len() > 0 {
			t.Errorf("%v: status %d: %s", args, status, &stderr)
		}
	}
}
