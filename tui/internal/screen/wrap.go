package screen

import (
	"strings"

	"github.com/qscope/qscope/tui/internal/theme"
)

// Wrap breaks a line at spaces and newlines into lines that fit the area. A word
// wider than the area is broken where it must be.
func (a Area) Wrap(l Line) []Line {
	w := wrapper{width: max(2, a.Width), lines: []Line{nil}}
	for _, span := range l {
		for i, paragraph := range strings.Split(a.spell(span.Text), "\n") {
			if i > 0 {
				w.newLine()
			}
			for word := range strings.SplitAfterSeq(paragraph, " ") {
				w.add(word, span.Style)
			}
		}
	}
	return w.lines
}

type wrapper struct {
	width, used int
	lines       []Line
}

func (w *wrapper) newLine() { w.lines, w.used = append(w.lines, nil), 0 }

func (w *wrapper) add(word string, style theme.Style) {
	needed := Width(strings.TrimRight(word, " "))
	if needed > w.width {
		for word != "" {
			cluster, _ := nextCluster(word)
			w.add(cluster, style)
			word = word[len(cluster):]
		}
		return
	}
	if needed > 0 && w.used+needed > w.width {
		w.newLine()
	}
	if w.used+Width(word) > w.width {
		word = strings.TrimRight(word, " ")
		w.used++
	}
	last := &w.lines[len(w.lines)-1]
	*last, w.used = append(*last, Span{word, style}), w.used+Width(word)
}

// Lines draws one line to a row, and marks the last row if some did not fit.
func (a Area) Lines(lines []Line) {
	for y, line := range lines[:min(len(lines), a.Height)] {
		if y == a.Height-1 && len(lines) > a.Height {
			line = line.Add("…", theme.Style{})
		}
		a.Write(0, y, line)
	}
}

// Paragraph draws wrapped text from the top, and returns the area below it.
func (a Area) Paragraph(l Line) Area {
	lines := a.Wrap(l)
	a.Lines(lines)
	_, rest := a.CutTop(len(lines))
	return rest
}

// Message draws wrapped text in the middle of the area.
func (a Area) Message(l Line) {
	const widest = 72
	lines := a.Centred(widest, 1).Wrap(l)
	width := 0
	for _, line := range lines {
		width = max(width, a.Measure(line))
	}
	a.Centred(width, len(lines)).Lines(lines)
}
