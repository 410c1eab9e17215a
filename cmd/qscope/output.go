package main

import (
	"bufio"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/qscope/qscope/model"
)

// answer is a command's result, ready for any output format.
type answer struct {
	columns []string
	// rows feeds CSV, and the "rows" of JSON. It may reuse its slice.
	rows iter.Seq[[]cell]
	// details are JSON's other keys.
	details []detail
	// summary writes the table format, for people.
	summary func(w io.Writer)
}

// cell is one value in a row. A number that is not finite is undefined.
type cell struct {
	text   string
	number float64
	isText bool
}

func textCell(text string) cell      { return cell{text: text, isText: true} }
func numberCell(number float64) cell { return cell{number: number} }

// detail is a key and a value for encoding/json.
type detail struct {
	key   string
	value any
}

type outputFlags struct {
	format string
	path   string
}

func (f *outputFlags) attachOutput(cmd *cobra.Command) {
	addChoiceFlag(cmd, &f.format, "format", "output format", "table", "csv", "json")
	cmd.Flags().StringVarP(&f.path, "output", "o", "", "write to `FILE` instead of stdout; .csv or .json sets the format")
}

// chosenFormat is --format, or else what the extension of -o implies.
func (f *outputFlags) chosenFormat(cmd *cobra.Command) string {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.path), "."))
	if !cmd.Flags().Changed("format") && (extension == "csv" || extension == "json") {
		return extension
	}
	return f.format
}

// write prints the answer in the chosen format, to stdout or atomically to -o.
func (f *outputFlags) write(cmd *cobra.Command, a answer) error {
	return writeTo(cmd, f.path, func(w *bufio.Writer) error {
		switch f.chosenFormat(cmd) {
		case "csv":
			return writeCSV(w, a)
		case "json":
			return writeJSON(w, a)
		default:
			a.summary(w)
			return nil
		}
	})
}

// writeTo gives write a buffer on the file at path, or on stdout without one.
func writeTo(cmd *cobra.Command, path string, write func(*bufio.Writer) error) error {
	buffered := func(w io.Writer) error {
		buffer := bufio.NewWriterSize(w, 1<<16)
		if err := write(buffer); err != nil {
			return err
		}
		return buffer.Flush()
	}
	if path == "" || path == "-" {
		return buffered(cmd.OutOrStdout())
	}
	return model.WriteFile(path, buffered)
}

// refuseToOverwrite keeps an output flag from destroying a file that the command reads.
func refuseToOverwrite(flag, output string, inputs ...string) error {
	target, err := os.Stat(output)
	for i := 0; err == nil && i < len(inputs); i++ {
		if source, err := os.Stat(inputs[i]); err == nil && os.SameFile(source, target) {
			return usagef("%s %q would overwrite a file that is being read; name another", flag, output)
		}
	}
	return nil
}
