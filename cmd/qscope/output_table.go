package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/charmbracelet/x/ansi"
)

// printTable aligns rows, the first being the header, by their width on screen.
// align has a letter for each column: l for left, r for right.
func printTable(w io.Writer, align string, rows [][]string) {
	widths := make([]int, len(align))
	for _, row := range rows {
		for i, text := range row {
			widths[i] = max(widths[i], ansi.StringWidth(text))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, text := range row {
			padding := strings.Repeat(" ", widths[i]-ansi.StringWidth(text))
			if align[i] == 'r' {
				line.WriteString(padding + text + "  ")
			} else {
				line.WriteString(text + padding + "  ")
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

// printParagraph wraps prose to a width that reads well in any terminal.
func printParagraph(w io.Writer, text string) {
	fmt.Fprintln(w, ansi.Wordwrap(text, 100, ""))
}

// sparkline draws values from zero to their peak in at most width characters,
// each showing the largest value that it covers.
func sparkline(values []float64, width int) string {
	levels := []rune("▁▂▃▄▅▆▇█")
	width = min(width, len(values))
	bins, peak := make([]float64, width), 0.0
	for i, value := range values {
		if bin := i * width / len(values); isDefined(value) {
			bins[bin], peak = max(bins[bin], value), max(peak, value)
		}
	}
	line := make([]rune, width)
	for i, value := range bins {
		line[i] = levels[0]
		if peak > 0 {
			line[i] = levels[int(value/peak*float64(len(levels)-1)+0.5)]
		}
	}
	return string(line)
}
