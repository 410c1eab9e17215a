package tui

import (
	"slices"
	"strconv"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/model"
)

// command is one line of the help: a few related keys and what each does.
type command struct {
	group   string
	label   string // the keys as the help and the footer show them
	brief   string // for the footer
	help    string
	actions []action
}

type action struct {
	binding key.Binding
	do      func(*explorer)
}

func on(do func(*explorer), keys ...string) action {
	return action{key.NewBinding(key.WithKeys(keys...)), do}
}

// with fixes the argument of an explorer's method.
func with[T any](method func(*explorer, T), argument T) func(*explorer) {
	return func(e *explorer) { method(e, argument) }
}

// keyMap is the one list of keys. The footer, the help and docs/keys.md follow it.
func keyMap() []command {
	type x = explorer
	const page, all = 10, 1 << 30
	var commands []command
	group := ""
	add := func(label, brief, help string, actions ...action) {
		commands = append(commands, command{group, label, brief, help, actions})
	}

	group = "Time"
	add("space", "pause", "pause or play", on((*x).togglePlaying, " "))
	add(".", "step", "one step of h", on((*x).stepOnce, "."))
	add("f/F", "speed", "slower, faster", on(with((*x).changeSpeed, -1), "f"), on(with((*x).changeSpeed, 1), "F"))
	add("←→", "time", "move the playhead", on(with((*x).nudge, -1), "left"), on(with((*x).nudge, 1), "right"))
	add("r", "restart", "restart the day", on((*x).replay, "r"))
	add("n", "new day", "new seed: another random day", on((*x).nextSeed, "n"))

	group = "Look"
	add("↑↓", "station", "choose a station (k/j, pgup)",
		on(with((*x).moveSelection, -1), "up", "k"), on(with((*x).moveSelection, 1), "down", "j"),
		on(with((*x).moveSelection, -page), "pgup"), on(with((*x).moveSelection, page), "pgdown"),
		on(with((*x).moveSelection, -all), "home"), on(with((*x).moveSelection, all), "end"))
	add("/", "filter", "filter by name", on((*x).askFilter, "/"))
	add("b", "bottleneck", "jump to the bottleneck", on((*x).jumpToBottleneck, "b"))
	add("1-8", "views", "views (also tab)", viewActions()...)
	add("v", "overlay", "next overlay or panel", on((*x).nextVariant, "v"))
	add("t", "limit", "time limit in Waits and Compare", on((*x).askLimit, "t"))

	group = "Change, from the playhead on"
	add("+/-", "servers", "one server more, fewer",
		on(with((*x).changeServers, model.Add), "+", "="), on(with((*x).changeServers, model.Subtract), "-"))
	add("a/A", "arrivals", "arrivals 10% down, up", on(with((*x).scaleArrivals, 0.9), "a"), on(with((*x).scaleArrivals, 1.1), "A"))
	add("u/U", "service", "service speed 10% down, up", on(with((*x).scaleService, 0.9), "u"), on(with((*x).scaleService, 1.1), "U"))
	add("p/P", "profile", "next, previous arrival profile", on(with((*x).cycleProfile, 1), "p"), on(with((*x).cycleProfile, -1), "P"))
	add(":", "change", "type an exact change (also e)", on((*x).askChange, ":", "e"))
	add("z/Z", "undo", "undo, redo",
		on(func(e *x) { e.travel("undo", "Undone", e.doc.undo) }, "z"), on(func(e *x) { e.travel("redo", "Redone", e.doc.redo) }, "Z"))

	group = "Method"
	add("h/H", "step", "halve, double the step h", on(with((*x).scaleStep, 0.5), "h"), on(with((*x).scaleStep, 2), "H"))
	add("s", "scheme", "next scheme", on((*x).nextScheme, "s"))

	group = "Decide and keep"
	add("c", "pin baseline", "pin this as the baseline", on((*x).pinBaseline, "c"))
	add("g", "staffing", "suggest staffing", on((*x).askStaffing, "g"))
	add("o", "open", "open a preset, file or table", on((*x).askOpen, "o"))
	add("w", "save", "save the scenario", on((*x).askSave, "w"))
	add("x", "report", "export an HTML report", on((*x).askExport, "x"))
	add("l", "lessons", "guided lessons", on((*x).chooseLesson, "l"))
	add("esc", "back", "back", on((*x).back, "esc"))
	add("?", "help", "this help", on((*x).showHelp, "?", "f1"))
	add("q", "quit", "quit (ctrl+c never asks)", on((*x).askQuit, "q"))
	return commands
}

func viewActions() []action {
	actions := []action{on(with((*explorer).turnView, 1), "tab"), on(with((*explorer).turnView, -1), "shift+tab")}
	for id := range viewCount {
		actions = append(actions, on(func(e *explorer) { e.view = id }, strconv.Itoa(int(id)+1)))
	}
	return actions
}

// handleKeys separates keys that the terminal delivered together: fast typing
// comes as one message of several runes, and esc with the next key as alt.
func (e *explorer) handleKeys(msg tea.KeyMsg) {
	if msg.Paste {
		if p, typing := e.dialog.(*prompt); typing {
			p.handleKey(e, msg)
		}
		return
	}
	if msg.Alt {
		e.handleKey(tea.KeyMsg{Type: tea.KeyEsc})
	}
	if msg.Type != tea.KeyRunes {
		e.handleKey(tea.KeyMsg{Type: msg.Type, Runes: msg.Runes})
		return
	}
	for _, r := range msg.Runes {
		e.handleKey(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}})
	}
}

func (e *explorer) handleKey(msg tea.KeyMsg) {
	_, confirming := e.dialog.(*confirmation)
	switch name := msg.String(); {
	case name == "ctrl+c" || name == "\x03":
		e.quit()
	case name == "ctrl+z":
		e.queue(tea.Suspend)
	case e.tooSmall() && !confirming:
		if name == "q" {
			e.askQuit()
		}
	case e.dialog != nil:
		e.dialog.handleKey(e, msg)
	case e.lesson != nil && e.lesson.takeKey(e, name):
	default:
		e.runCommand(msg)
	}
}

func (e *explorer) runCommand(msg tea.KeyMsg) {
	for _, c := range e.commands {
		if i := slices.IndexFunc(c.actions, func(a action) bool { return key.Matches(msg, a.binding) }); i >= 0 {
			e.notice.text = ""
			c.actions[i].do(e)
			return
		}
	}
}

// back leaves the innermost thing: a filter, a lesson, or a view other than Live.
func (e *explorer) back() {
	switch {
	case e.selection.filter != "":
		e.selection.setFilter("")
	case e.lesson != nil:
		e.lesson = nil
		e.tell("Lesson closed; the scenario is yours to explore. l lists the lessons.")
	default:
		e.view = liveView
	}
}

func (e *explorer) quit() { e.queue(tea.Quit) }

func (e *explorer) askQuit() { e.unlessUnsaved("Quit", e.quit) }
