package presets

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/qscope/qscope/model"
)

//go:embed lessons/*.yaml
var lessons embed.FS

// Lesson is a guided tour of the explorer. docs/lessons.md describes the file.
type Lesson struct {
	Title string       `yaml:"title"`
	About string       `yaml:"about"`
	Steps []LessonStep `yaml:"steps"`
}

// LessonStep sets the explorer up, says something, and may ask for a prediction
// and an action. Its texts may name figures in braces, and its conditions compare them.
type LessonStep struct {
	// Scenario, a preset or a path, starts afresh. Without it the last step's carries on.
	Scenario string   `yaml:"scenario"`
	Changes  []string `yaml:"changes"`
	View     string   `yaml:"view"`
	Panel    int      `yaml:"panel"` // as after that many presses of v
	Node     string   `yaml:"node"`
	At       string   `yaml:"at"`
	Play     bool     `yaml:"play"`

	Say string `yaml:"say"`
	// Claims are what Say asserts.
	Claims []string `yaml:"claims"`
	// Predict offers answers. The right one is whichever turns out to hold.
	Predict []Prediction `yaml:"predict"`

	// Reveal is a view to turn to once the prediction is made, as it would give the answer away.
	Reveal string `yaml:"reveal"`

	// Press is a key for the learner to press, and Type a change to type.
	Press string `yaml:"press"`
	Type  string `yaml:"type"`

	// Then is said afterwards if all of Expect hold, and Otherwise if not.
	Then      string   `yaml:"then"`
	Expect    []string `yaml:"expect"`
	Otherwise string   `yaml:"otherwise"`
}

// Prediction is one answer that the learner may pick.
type Prediction struct {
	Answer string `yaml:"answer"`
	If     string `yaml:"if"`
}

// LessonNames lists the built-in lessons in the order to take them.
func LessonNames() []string {
	return []string{"bounds", "bottlenecks", "critical", "sampling", "meeting"}
}

// LoadLesson reads a built-in lesson, or else the file at that path.
func LoadLesson(name string) (*Lesson, error) {
	source, err := lessonSource(name)
	if err != nil {
		return nil, err
	}
	if source, err = model.CleanYAML(source); err != nil {
		return nil, fmt.Errorf("%s: %s", name, strings.Map(printable, err.Error()))
	}
	var lesson Lesson
	decoder := yaml.NewDecoder(bytes.NewReader(source))
	decoder.KnownFields(true)
	if err := decoder.Decode(&lesson); err != nil && !errors.Is(err, io.EOF) {
		cause := strings.NewReplacer("yaml: ", "", "unmarshal errors:\n  ", "", "not found in type presets.", "is not a key of a ").Replace(err.Error())
		return nil, fmt.Errorf("%s: %s", name, strings.Map(printable, cause))
	}
	if len(lesson.Steps) == 0 || lesson.Steps[0].Scenario == "" {
		return nil, fmt.Errorf("%s: a lesson needs steps, and the first must name a scenario", name)
	}
	for i := range lesson.Steps {
		if s := &lesson.Steps[i].Scenario; *s != "" && !slices.Contains(Names(), *s) && !filepath.IsAbs(*s) {
			*s = filepath.Join(filepath.Dir(name), *s)
		}
	}
	return &lesson, nil
}

func printable(r rune) rune {
	if r != '\n' && (r < ' ' || r >= 0x7f && r < 0xa0) {
		return '?'
	}
	return r
}

func lessonSource(name string) ([]byte, error) {
	const largest = 1 << 20
	if slices.Contains(LessonNames(), name) {
		return lessons.ReadFile("lessons/" + name + ".yaml")
	}
	file, err := os.Open(name)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("there is no lesson or file %q; choose from %s", name, strings.Join(LessonNames(), ", "))
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	source, err := io.ReadAll(io.LimitReader(file, largest+1))
	if err != nil {
		return nil, err
	}
	if len(source) > largest {
		return nil, fmt.Errorf("%s: a lesson may be at most 1 MiB; split it into several", name)
	}
	return source, nil
}
