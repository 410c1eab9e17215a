package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// briefing shows some warnings and facts, and starts the day at the next key.
type briefing struct {
	title           string
	facts, warnings []string
}

func (b *briefing) handleKey(e *explorer, msg tea.KeyMsg) {
	e.dialog = nil
	e.setPlaying(true)
	if msg.Type == tea.KeyRunes {
		e.runCommand(msg)
	}
}

func (b *briefing) draw(_ *explorer, a screen.Area) {
	var lines []screen.Line
	for _, warning := range b.warnings {
		lines = append(lines, a.Inset(2, 0).Wrap(screen.Styled("! "+warning, theme.Fg(theme.Orange)))...)
	}
	for _, fact := range b.facts {
		lines = append(lines, a.Inset(2, 0).Wrap(screen.Plain(fact))...)
	}
	_, box := a.CutBottom(min(a.Height, len(lines)+2))
	box.Clear()
	keys := keyHints("enter continue  g staff to a target  w save as a scenario")
	box.Panel(screen.Frame{Title: title(b.title), Legend: keys, Colour: theme.Blue}).Lines(lines)
}
