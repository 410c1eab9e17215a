package tui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// helpDialog lists the keys, and explains the present view's terms.
type helpDialog struct{ scroll int }

func (e *explorer) showHelp() { e.dialog = &helpDialog{} }

func (h *helpDialog) handleKey(e *explorer, msg tea.KeyMsg) {
	switch msg.String() {
	case "up", "k":
		h.scroll--
	case "down", "j":
		h.scroll++
	case "pgup":
		h.scroll -= e.height / 2
	case "pgdown", " ":
		h.scroll += e.height / 2
	case "esc", "?", "q", "enter", "f1":
		e.dialog = nil
	default: // any other key does what the help says it does
		e.dialog = nil
		e.runCommand(msg)
		return
	}
	h.scroll = max(0, min(h.scroll, len(e.helpRows(e.width-4))-(e.height-4)))
}

// helpRow holds a line for each column of the help.
type helpRow []screen.Line

const helpColumnWidth, glossWidth = 38, 14

func (e *explorer) helpRows(width int) []helpRow {
	entry := func(word, meaning string, column int) screen.Line {
		for screen.Width(word) < column {
			word += " "
		}
		return screen.Styled(word, theme.Bold(theme.Plain)).Add(meaning, theme.Style{})
	}
	var groups [][]screen.Line
	lines := 0
	for i, c := range e.commands {
		if i == 0 || c.group != e.commands[i-1].group {
			groups = append(groups, []screen.Line{screen.Styled(c.group, theme.Bold(theme.Blue))})
			lines++
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], entry(c.label, c.help, 6))
		lines++
	}
	rows := columnise(groups, lines, max(1, min(3, width/helpColumnWidth)))

	v := &e.views[e.view]
	rows = append(rows, nil, helpRow{screen.Styled("Words in the "+v.name+" view", theme.Bold(theme.Blue))})
	for _, t := range v.terms {
		word := t.word
		for line := range strings.SplitSeq(ansi.Wordwrap(t.meaning, width-glossWidth, ""), "\n") {
			rows, word = append(rows, helpRow{entry(word, line, glossWidth)}), ""
		}
	}
	if s := e.scenario(); s.About != "" {
		rows = append(rows, nil, helpRow{screen.Styled(s.Name, theme.Bold(theme.Blue))})
		for line := range strings.SplitSeq(ansi.Wordwrap(s.About, width, ""), "\n") {
			rows = append(rows, helpRow{screen.Plain(line)})
		}
	}
	return rows
}

// columnise deals whole groups into columns of about equal height.
func columnise(groups [][]screen.Line, lines, columns int) []helpRow {
	var rows []helpRow
	column, y, dealt := 0, 0, 0
	for _, group := range groups {
		if y > 0 && column < columns-1 && (2*dealt+len(group))*columns > 2*lines*(column+1) {
			column, y = column+1, 0
		}
		for _, line := range group {
			if y == len(rows) {
				rows = append(rows, make(helpRow, columns))
			}
			rows[y][column] = line
			y, dealt = y+1, dealt+1
		}
	}
	return rows
}

func (h *helpDialog) draw(e *explorer, a screen.Area) {
	a.Clear()
	rows := e.helpRows(a.Width - 4)
	keys := "esc close"
	if len(rows) > a.Height-2 {
		keys = "↑↓ scroll for the words in this view  " + keys
	}
	inside := a.Panel(screen.Frame{Title: title("Help"), Legend: keyHints(keys), Colour: theme.Blue})
	for y, row := range rows[min(h.scroll, max(0, len(rows)-inside.Height)):] {
		for column, line := range row {
			width := inside.Width / len(row)
			inside.Sub(column*width, y, width, 1).Write(0, 0, line)
		}
	}
}
