package tui

import (
	"strings"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// dialog takes all keys while it is open, and draws over the view.
type dialog interface {
	handleKey(e *explorer, msg tea.KeyMsg)
	draw(e *explorer, a screen.Area)
}

// choice is a suggestion for a prompt's whole text.
type choice struct {
	value, note string
}

// prompt asks for a line of text, with suggestions.
type prompt struct {
	title, keys, advice string
	input               textinput.Model
	// untouched text is a default, which typing replaces.
	untouched bool
	problem   string
	working   bool // the answer has been taken, and is being acted on
	covers    bool // nothing behind the prompt is worth seeing

	suggest func(typed string) []choice
	choices []choice
	chosen  int
	// picks makes enter take the highlighted suggestion rather than the text.
	picks bool

	submit    func(text string) error // an error keeps the prompt open
	changed   func(text string)
	moved     func(by int)
	cancelled func()
}

func newPrompt(title, keys, text string) *prompt {
	p := &prompt{title: title, keys: keys, input: textinput.New(), untouched: text != ""}
	p.input.CharLimit = 4096
	p.input.KeyMap.Paste.SetEnabled(false)
	p.input.Cursor.SetMode(cursor.CursorStatic)
	p.input.Focus()
	p.input.SetValue(text)
	return p
}

func (p *prompt) suggestions() []choice {
	if p.choices == nil && p.suggest != nil {
		p.choices = append([]choice{}, p.suggest(p.input.Value())...)
	}
	return p.choices
}

func (p *prompt) handleKey(e *explorer, msg tea.KeyMsg) {
	if p.working && msg.Type != tea.KeyEsc {
		return
	}
	before := p.input.Value()
	switch msg.Type {
	case tea.KeyEsc:
		e.dialog = nil
		if p.cancelled != nil {
			p.cancelled()
		}
	case tea.KeyEnter, tea.KeyCtrlJ:
		p.accept(e)
		return
	case tea.KeyUp:
		p.move(-1)
	case tea.KeyDown:
		p.move(1)
	case tea.KeyTab:
		if choices := p.suggestions(); len(choices) > 0 {
			p.setText(choices[p.chosen].value)
		}
	default:
		if p.untouched && len(msg.Runes) > 0 {
			p.input.Reset()
		}
		p.input, _ = p.input.Update(msg)
	}
	p.untouched = false
	if p.input.Value() != before {
		p.problem, p.choices, p.chosen = "", nil, 0
		if p.changed != nil {
			p.changed(p.input.Value())
		}
	}
}

func (p *prompt) setText(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
	p.choices, p.chosen = nil, 0
}

func (p *prompt) move(by int) {
	if p.moved != nil {
		p.moved(by)
	} else if n := len(p.suggestions()); n > 0 {
		p.chosen = (p.chosen + by + n) % n
	}
}

func (p *prompt) accept(e *explorer) {
	text := strings.TrimSpace(p.input.Value())
	if choices := p.suggestions(); p.picks && len(choices) > 0 {
		text = choices[p.chosen].value
	}
	e.dialog = nil // submit may open another
	if p.submit == nil || text == "" {
		return
	}
	if err := p.submit(text); err != nil {
		p.problem, e.dialog = err.Error(), p
	}
}

func (p *prompt) draw(_ *explorer, a screen.Area) {
	remark := screen.Muted(p.advice)
	if p.working {
		remark = screen.Muted("Working on it…")
	} else if p.problem != "" {
		remark = screen.Styled(p.problem, theme.Fg(theme.Orange))
	}
	var remarks []screen.Line
	if remark.String() != "" {
		remarks = a.Inset(2, 0).Wrap(remark)
	}
	listed := 5
	if p.picks {
		listed = a.Height - 8
	}
	listed = min(listed, len(p.suggestions()))
	remarks = remarks[:min(len(remarks), a.Height/3)]
	_, box := a.CutBottom(min(a.Height, 3+len(remarks)+listed))
	box.Clear()
	inside := box.Panel(screen.Frame{Title: title(p.title), Legend: keyHints(p.keys), Colour: theme.Blue})
	inside, entry := inside.CutBottom(1)
	list, notes := inside.CutBottom(len(remarks))
	p.drawChoices(list)
	notes.Lines(remarks)
	p.drawEntry(entry)
}

func (p *prompt) drawChoices(a screen.Area) {
	choices, widest := p.suggestions(), 0
	for _, c := range choices {
		widest = max(widest, screen.Width(c.value))
	}
	first := window(len(choices), a.Height, p.chosen)
	for y, c := range choices[first:min(len(choices), first+a.Height)] {
		row, style := a.Row(y), theme.Style{}
		if first+y == p.chosen {
			style = theme.Bold(theme.Plain)
			highlight(row)
		}
		row.Text(2, 0, c.value, style)
		row.Write(widest+4, 0, screen.Muted(c.note))
	}
}

func (p *prompt) drawEntry(a screen.Area) {
	text := []rune(p.input.Value() + " ")
	at := p.input.Position()
	before := text[max(0, at-a.Width):at]
	for len(before) > 0 && screen.Width(string(before)) > a.Width-5 {
		before = before[1:]
	}
	style := theme.Style{}
	if p.untouched {
		style = theme.Style{Bg: theme.GreyTint}
	}
	a.Write(0, 0, screen.Styled("> ", theme.Bold(theme.Blue)).Add(string(before), style).
		Add(string(text[at]), theme.Style{Reverse: true}).Add(string(text[at+1:]), theme.Style{}))
}

// keyHints styles text such as "tab complete  esc cancel": a key and its meaning, two spaces apart.
func keyHints(text string) screen.Line {
	var hints []screen.Line
	for hint := range strings.SplitSeq(text, "  ") {
		keys, meaning, _ := strings.Cut(hint, " ")
		hints = append(hints, chart.Key(keys, theme.Bold(theme.Plain), meaning))
	}
	return chart.Legend(hints...)
}
