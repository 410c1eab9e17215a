package tui

import (
	"fmt"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/presets"
)

// lessonPhase is how far the learner is through one step.
type lessonPhase int

const (
	preparing  lessonPhase = iota // the step's figures are being computed
	predicting                    // an answer is to be picked
	acting                        // a key is to be pressed, or a change typed
	reacting                      // the outcome is being computed
	concluded
)

// lessonRun is a lesson in progress.
type lessonRun struct {
	lesson *presets.Lesson
	index  int
	phase  lessonPhase

	before, after readings // the figures when the step was said, and once the action took effect
	picked        int      // the learner's prediction, or -1
	scenario      *model.Scenario
	// The step's figures are read in this view and for this place, wherever the learner has wandered.
	view  viewID
	place int
}

func (l *lessonRun) step() *presets.LessonStep { return &l.lesson.Steps[l.index] }

func (e *explorer) chooseLesson() {
	var builtIn []choice
	for _, name := range presets.LessonNames() {
		if lesson, err := presets.LoadLesson(name); err == nil {
			builtIn = append(builtIn, choice{name, lesson.Title + ": " + lesson.About})
		}
	}
	e.unlessUnsaved("Start a lesson", func() {
		p := newPrompt("Lessons (or type the path of your own)", "↑↓ choose  enter start  esc cancel", "")
		p.picks = true
		p.suggest = func(typed string) []choice {
			if typed == "" {
				return builtIn
			}
			return append(matching(builtIn, typed), matchingFiles(typed)...)
		}
		p.submit = func(name string) error {
			lesson, err := presets.LoadLesson(expandHome(name))
			if err != nil {
				return err
			}
			return e.startLesson(lesson)
		}
		e.dialog = p
	})
}

func (e *explorer) startLesson(lesson *presets.Lesson) error {
	if err := e.checkLesson(lesson); err != nil {
		return err
	}
	e.lesson = &lessonRun{lesson: lesson}
	e.lesson.begin(e, 0)
	return nil
}

// begin moves to a step, or ends the lesson after its last.
func (l *lessonRun) begin(e *explorer, index int) {
	if index == len(l.lesson.Steps) {
		e.lesson, e.doc.saved = nil, e.scenario().Changes
		e.tell("That is the end of the lesson. The scenario is yours to explore; l lists the others.")
		return
	}
	*l = lessonRun{lesson: l.lesson, index: index, picked: -1}
	if err := e.setUp(l.step()); err != nil {
		e.lesson = nil
		e.warn(fmt.Sprintf("The lesson stopped at step %d: %v", index+1, err))
	}
	l.view, l.place = e.view, e.selection.index
}

func (e *explorer) setUp(step *presets.LessonStep) error {
	if step.Scenario != "" {
		s, err := e.options.Open(step.Scenario)
		if err != nil {
			return err
		}
		e.open(step.Scenario, s)
	}
	e.notice.text = ""
	setting, err := e.readSetting(e.scenario(), step)
	if err != nil {
		return err
	}
	if len(setting.changes) > 0 {
		if err := e.edit(setting.changes...); err != nil {
			return err
		}
		e.newPath()
	}
	if step.View != "" {
		e.view = setting.view
		e.views[e.view].variant = max(0, step.Panel)
	}
	if step.Node != "" {
		e.selection.choose(setting.place)
	}
	e.setPlaying(step.Play)
	if step.At != "" {
		e.moveTo(setting.at)
	}
	return nil
}

// observe moves the step on once the results it waits for are in.
func (l *lessonRun) observe(e *explorer) {
	step := l.step()
	if l.phase == acting && step.Type != "" && !slices.Equal(e.scenario().Changes, l.scenario.Changes) {
		l.phase = reacting
	}
	if e.dialog != nil || l.phase != preparing && l.phase != reacting {
		return
	}
	if l.place = min(l.place, e.selection.total()); e.view != l.view || e.selection.index != l.place {
		e.view = l.view
		e.selection.choose(l.place)
		e.askForResults()
	}
	switch {
	case !e.resultsSettled():
	case l.phase == reacting:
		l.after, l.phase = e.read(step), concluded
	default:
		l.before, l.scenario = e.read(step), e.scenario()
		l.after, l.phase = l.before, predicting
		if len(step.Predict) == 0 {
			l.awaitAction(e)
			l.observe(e)
		}
	}
}

func (l *lessonRun) awaitAction(e *explorer) {
	step := l.step()
	if l.phase = concluded; step.Reveal != "" {
		l.view, _ = e.viewNamed(step.Reveal)
		e.view, l.phase = l.view, reacting
		e.views[e.view].variant = max(0, step.Panel)
	}
	if step.Press != "" || step.Type != "" {
		l.phase = acting
	}
}

// wantedChange is the change that a lesson is waiting for the learner to type, or "".
func (e *explorer) wantedChange() string {
	if e.lesson == nil || e.lesson.phase > acting {
		return ""
	}
	return e.lesson.step().Type
}

// takeKey handles the keys that belong to the lesson. All others work as usual.
func (l *lessonRun) takeKey(e *explorer, name string) bool {
	step := l.step()
	number, _ := strconv.Atoi(name)
	switch {
	case l.phase == preparing:
		// The step's own key must not get ahead of the figures that it will be compared with.
		return name == "enter" || name == step.Press || number > 0 && len(step.Predict) > 0
	case l.phase == predicting && number > len(step.Predict):
	case l.phase == predicting && number > 0:
		l.picked = number - 1
		l.awaitAction(e)
	case name == step.Press && l.phase <= acting:
		l.phase = reacting
		return false
	case name != "enter":
		return false
	case l.phase == predicting:
		l.awaitAction(e)
	case l.phase == acting:
		l.actForLearner(e)
	case l.phase == concluded:
		l.begin(e, l.index+1)
	}
	return true
}

func (l *lessonRun) actForLearner(e *explorer) {
	if step := l.step(); step.Type == "" {
		e.runCommand(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(step.Press)})
	} else if err := e.applyTyped(step.Type); err != nil {
		e.warn(err.Error())
	}
	l.phase = reacting
}
