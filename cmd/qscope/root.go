package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "qscope [SCENARIO]",
		Short:         "An oscilloscope for queueing networks",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return usagef("%w; see '%s --help'", err, cmd.CommandPath())
	})
	root.AddCommand(newPresetsCommand())
	root.AddCommand(newRunCommand())

	// One line for each further command.
	root.AddCommand(newImportCommand())
	root.AddCommand(newReportCommand())
	root.AddCommand(newCompareCommand())
	root.AddCommand(newStaffCommand())
	root.AddCommand(newBottlenecksCommand())
	root.AddCommand(newSojournCommand())
	root.AddCommand(newSteadyCommand())
	root.AddCommand(newSweepCommand())
	root.AddCommand(newSampleCommand())

	return root
}

// version is the module's version as `go install` or `go build` recorded it.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "development build"
}
