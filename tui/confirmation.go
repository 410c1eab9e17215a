package tui

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// confirmation asks a question that one key answers.
type confirmation struct {
	question, keys string
	answers        map[string]func()
}

func (c *confirmation) handleKey(e *explorer, msg tea.KeyMsg) {
	name := strings.ToLower(msg.String())
	if answer, ok := c.answers[name]; ok {
		e.dialog = nil
		answer()
	} else if name == "esc" || name == "n" {
		e.dialog = nil
	}
}

func (c *confirmation) draw(_ *explorer, a screen.Area) {
	lines := a.Inset(2, 0).Wrap(title(c.question))
	_, box := a.CutBottom(min(a.Height, len(lines)+2))
	box.Clear()
	box.Panel(screen.Frame{Legend: keyHints(c.keys), Colour: theme.Orange}).Lines(lines)
}

// unlessUnsaved does something that would lose edits, asking first if there are any.
// What a lesson has had the user try is not worth asking about.
func (e *explorer) unlessUnsaved(verb string, do func()) {
	if !e.doc.unsaved() || e.lesson != nil {
		do()
		return
	}
	answers := map[string]func(){"y": do, "w": func() { e.askSaveThen(do) }}
	if verb == "Quit" {
		answers["q"] = do
	}
	e.dialog = &confirmation{
		question: verb + " without saving your edits?",
		keys:     "y yes  w save first  n stay",
		answers:  answers,
	}
}
