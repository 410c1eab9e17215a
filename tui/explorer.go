package tui

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// explorer is the Bubble Tea model.
type explorer struct {
	ctx     context.Context
	options Options
	send    func(tea.Msg) // for background work that reports more than once
	queued  []tea.Cmd

	theme         *theme.Theme
	screen        *screen.Screen
	width, height int
	commands      []command
	views         []view

	doc       document
	scheme    engine.Method
	seed      uint64
	play      playback
	live      livePath
	results   results
	selection selection

	view   viewID
	dialog dialog // nil when none is open
	notice notice
	lesson *lessonRun // nil outside a lesson
	watch  fileWatch
}

// event is any message of the explorer's own. Background work builds one, and
// Update runs it, so that state changes on one goroutine only.
type event func(*explorer)

func newExplorer(ctx context.Context, options Options, t *theme.Theme, send func(tea.Msg)) (*explorer, error) {
	e := &explorer{
		ctx: ctx, options: options, send: send, theme: t, screen: screen.New(t),
		commands: keyMap(), views: allViews(), seed: options.Engine.Seed,
		width: leastWidth, height: leastHeight, // for a terminal that does not know its size
	}
	e.open(options.Source, options.Scenario)
	if len(options.Changes) > 0 {
		if err := e.doc.apply(options.Changes); err != nil {
			return nil, err
		}
		e.restart()
	}
	switch {
	case options.Lesson != nil:
		if err := e.startLesson(options.Lesson); err != nil {
			return nil, &engine.RefusedError{Reason: err.Error()}
		}
	case options.ChooseLesson:
		e.chooseLesson()
	case model.IsTable(options.Source):
		e.setPlaying(false)
		p := e.askHandleTime(options.Source)
		p.covers, p.cancelled = true, e.quit
	}
	return e, nil
}

func (e *explorer) Init() tea.Cmd { return e.flush() }

func (e *explorer) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		if msg.Width > 0 && msg.Height > 0 {
			e.width, e.height = msg.Width, msg.Height
		}
	case tea.KeyMsg:
		e.handleKeys(msg)
	case event:
		msg(e)
	}
	return e, e.flush()
}

func (e *explorer) View() string {
	e.draw(e.screen.Begin(e.width, e.height))
	return e.screen.String()
}

func (e *explorer) queue(cmd tea.Cmd) { e.queued = append(e.queued, cmd) }

// flush starts whatever work the state now calls for, and stops the rest.
func (e *explorer) flush() tea.Cmd {
	e.askForResults()
	e.advancePath()
	if e.lesson != nil {
		e.lesson.observe(e)
	}
	queued := e.queued
	e.queued = nil
	return tea.Batch(queued...)
}

func (e *explorer) scenario() *model.Scenario { return e.doc.current }

// open makes a scenario the one explored, from the start of its day.
func (e *explorer) open(source string, s *model.Scenario) {
	e.doc = newDocument(source, s)
	e.resetForNodes()
	e.watchFiles()
	e.play.at = 0
	e.setPlaying(true)
	e.tell(s.About)
	e.notice.aside = true
	if len(s.Warnings) > 0 {
		e.warn(s.Warnings[0])
	}
}

// resetForNodes drops everything that is indexed by node.
func (e *explorer) resetForNodes() {
	s := e.scenario()
	e.results.stopAll()
	e.results = results{}
	e.selection = newSelection(s)
	e.selection.index = e.worstNode()
	e.scheme = engine.Average
	if !e.hasBand() {
		e.scheme = engine.Exact
	}
	e.newPath()
}

// worstNode is where to look first. It is found before the first frame, so that
// the selection never moves under a key, and so only where that is quick.
func (e *explorer) worstNode() int {
	const mostNodes, patience = 250, 2 * time.Second
	if len(e.scenario().Nodes) > mostNodes {
		return 0
	}
	ctx, cancel := context.WithTimeout(e.ctx, patience)
	defer cancel()
	states, err := engine.Bottlenecks(ctx, e.scenario())
	if err != nil {
		return 0
	}
	return states.Ranked[0]
}

// hasBand reports whether the Euler schemes apply.
func (e *explorer) hasBand() bool { return e.doc.noBand == nil }
