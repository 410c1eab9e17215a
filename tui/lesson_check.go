package tui

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/presets"
)

// setting is a lesson step's set-up, read against a scenario.
type setting struct {
	changes []model.Change
	view    viewID
	place   int
	at      float64
}

func (e *explorer) readSetting(s *model.Scenario, step *presets.LessonStep) (set setting, err error) {
	for _, text := range step.Changes {
		change, err := s.ParseChange(text)
		if err != nil {
			return set, err
		}
		set.changes = append(set.changes, change)
	}
	if _, err = e.viewNamed(step.Reveal); err != nil {
		return set, err
	}
	if set.view, err = e.viewNamed(step.View); err != nil {
		return set, err
	}
	if step.Node != "" {
		if set.place, err = findPlace(s, step.Node); err != nil {
			return set, err
		}
	}
	if step.At != "" {
		set.at, err = s.ParseTime(step.At)
	}
	return set, err
}

// viewNamed takes "" as the first view.
func (e *explorer) viewNamed(name string) (viewID, error) {
	var names []string
	for _, v := range e.views {
		names = append(names, strings.ToLower(v.name))
	}
	id := viewID(slices.Index(names, strings.ToLower(cmp.Or(name, names[0]))))
	if id < 0 {
		return 0, fmt.Errorf("there is no view %q; choose from %s", name, strings.Join(names, ", "))
	}
	return id, nil
}

func findPlace(s *model.Scenario, name string) (int, error) {
	if i := slices.IndexFunc(engine.Places(s), func(p engine.Place) bool { return p.Name == name }); i >= 0 {
		return i, nil
	}
	return s.NodeIndex(name)
}

// checkLesson finds a lesson's faults before a class does.
func (e *explorer) checkLesson(lesson *presets.Lesson) error {
	var s *model.Scenario
	var faults []error
	for i := range lesson.Steps {
		step := &lesson.Steps[i]
		var err error
		if step.Scenario != "" {
			if s, err = e.options.Open(step.Scenario); err != nil {
				return fmt.Errorf("step %d: %w", i+1, err)
			}
		}
		if err = e.checkStep(s, step); err != nil {
			faults = append(faults, fmt.Errorf("step %d: %w", i+1, err))
		}
	}
	return errors.Join(faults...)
}

func (e *explorer) checkStep(s *model.Scenario, step *presets.LessonStep) error {
	const mostAnswers = 4
	switch {
	case s == nil:
		return errors.New("name a scenario")
	case step.Say == "":
		return errors.New("give it something to say")
	case step.Press != "" && step.Type != "":
		return errors.New("ask for press or for type, not both")
	case utf8.RuneCountInString(step.Press) > 1:
		return fmt.Errorf("press takes one character, not %q", step.Press)
	case len(step.Predict) > mostAnswers:
		return fmt.Errorf("offer at most %d answers", mostAnswers)
	}
	if _, err := e.readSetting(s, step); err != nil {
		return err
	}
	if step.Type != "" {
		if _, err := s.ParseChange(step.Type); err != nil {
			return err
		}
	}
	for _, text := range stepConditions(step) {
		if _, err := parseCondition(text); err != nil {
			return err
		}
	}
	for _, reference := range stepReferences(step) {
		name, place, _ := strings.Cut(strings.TrimPrefix(reference, oldPrefix), "@")
		if _, ok := lessonFigures()[name]; !ok {
			return fmt.Errorf("there is no figure %q; docs/lessons.md lists them", name)
		}
		if _, err := findPlace(s, place); place != "" && err != nil {
			return err
		}
	}
	return nil
}
