// Command qscope-bench times the qscope binary, whole process, and prints the
// tables of docs/performance.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

const usage = `Usage:
  qscope-bench [flags] [BASELINE]
  qscope-bench layered NODES SERVERS [HORIZON [STEP [SEED]]]

The first form times qscope and prints Markdown tables. BASELINE is a program to
compare with, run as "BASELINE SCENARIO REPLICATIONS". The second form prints a
benchmark scenario.

Flags:`

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "qscope-bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) error {
	if len(args) > 0 && args[0] == "layered" {
		network, err := parseLayered(args[1:])
		if err != nil {
			return err
		}
		return network.write(out)
	}
	b := &bench{out: out, timed: map[string]timing{}}
	tables, err := b.parse(args)
	if err != nil {
		return err
	}
	if b.dir, err = os.MkdirTemp("", "qscope-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if b.qscope == "" {
		if b.qscope, err = findBinary(ctx, b.dir); err != nil {
			return err
		}
	}
	clock := "wall"
	if b.cpuTime {
		clock = "CPU"
	}
	fmt.Fprintf(out, "%s/%s, %d cores; %s time, the best of up to %d runs.\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), clock, b.runs)
	for _, t := range tables {
		if b.err == nil {
			fmt.Fprintf(out, "\n## %s\n\n", t.title)
			t.print(b, ctx)
		}
	}
	return b.err
}

func (b *bench) parse(args []string) ([]table, error) {
	flags := flag.NewFlagSet("qscope-bench", flag.ContinueOnError)
	flags.Usage = func() {
		fmt.Fprintln(flags.Output(), usage)
		flags.PrintDefaults()
	}
	var names []string
	for _, t := range tables() {
		names = append(names, t.name)
	}
	flags.StringVar(&b.qscope, "qscope", "", "the binary to time (default: build it from this source, or else find it on the PATH)")
	flags.IntVar(&b.runs, "runs", 5, "the most runs of each command; slow ones get fewer")
	flags.BoolVar(&b.cpuTime, "cpu", false, "use CPU time for runs on one core, which a busy machine disturbs less")
	only := flags.String("only", "", "print just one table: "+strings.Join(names, ", "))
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	chosen := slices.DeleteFunc(tables(), func(t table) bool { return *only != "" && t.name != *only })
	switch b.baseline = flags.Arg(0); {
	case flags.NArg() > 1:
		return nil, errors.New("give at most one baseline, after the flags")
	case b.runs < 1:
		return nil, errors.New("-runs must be at least 1")
	case len(chosen) == 0:
		return nil, fmt.Errorf("there is no table %q; choose from %s", *only, strings.Join(names, ", "))
	}
	return chosen, nil
}

// findBinary prefers a fresh build, as an installed qscope may be older than the source.
func findBinary(ctx context.Context, dir string) (string, error) {
	path := filepath.Join(dir, "qscope.exe")
	output, err := exec.CommandContext(ctx, "go", "build", "-o", path, "github.com/qscope/qscope/cmd/qscope").CombinedOutput()
	if err == nil {
		return path, nil
	}
	if installed, missing := exec.LookPath("qscope"); missing == nil {
		fmt.Fprintln(os.Stderr, "qscope-bench: cannot build qscope here, so timing", installed)
		return installed, nil
	}
	return "", fmt.Errorf("cannot build qscope; run from the repository, or name a binary with -qscope: %w\n%s", err, output)
}
