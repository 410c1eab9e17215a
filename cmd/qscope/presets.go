package main

import (
	"bufio"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/presets"
)

func newPresetsCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "presets [NAME]",
		Short: "List the built-in scenarios, or print one as a file to start from",
		Example: `  qscope presets
  qscope presets emergency -o mine.yaml`,
		Args:      scenarioArgs(0, 1),
		ValidArgs: presets.Names(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listPresets(cmd, &output)
			}
			source, err := presets.Source(args[0])
			if err != nil {
				return usageError{err}
			}
			return writeTo(cmd, output.path, func(w *bufio.Writer) error {
				_, err := w.Write(source)
				return err
			})
		},
	}
	output.attachOutput(cmd)
	return cmd
}

func listPresets(cmd *cobra.Command, output *outputFlags) error {
	table := [][]string{{"preset", "what to look for"}}
	var rows [][]cell
	for _, name := range presets.Names() {
		s, err := presets.Load(name)
		if err != nil {
			return err
		}
		table = append(table, []string{name, s.About})
		rows = append(rows, []cell{textCell(name), textCell(s.Name), numberCell(float64(len(s.Nodes))), textCell(s.About)})
	}
	return output.write(cmd, answer{
		columns: []string{"preset", "name", "nodes", "about"},
		rows:    slices.Values(rows),
		summary: func(w io.Writer) { printTable(w, "ll", table) },
	})
}
