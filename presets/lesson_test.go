package presets

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLessonsAsPeopleSaveThem(t *testing.T) {
	const steps = "steps:\n  - scenario: single\n"
	for content, cure := range map[string]string{
		"title: Caf\xe9\n" + steps:                    "",
		"\ufefftitle: Café\r\n" + steps:               "",
		"```yaml\ntitle: Café\n" + steps + "```\n":    "backticks",
		"title: Café\nsteps:\n\t- scenario: single\n": "not tabs",
		"title: Café\n" + steps + "---\n" + steps:     "second document",
	} {
		path := filepath.Join(t.TempDir(), "lesson.yaml")
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		lesson, err := LoadLesson(path)
		if cure == "" && (err != nil || lesson.Title != "Café") || cure != "" && (err == nil || !strings.Contains(err.Error(), cure)) {
			t.Errorf("%q gave %v, %v", content, lesson, err)
		}
	}
}
