package tui

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/presets"
)

func (e *explorer) askOpen() {
	e.unlessUnsaved("Open another", func() {
		var builtIn []choice
		for _, name := range presets.Names() {
			if s, err := presets.Load(name); err == nil {
				builtIn = append(builtIn, choice{name, s.About})
			}
		}
		p := newPrompt("Open a preset, a scenario file or a table", "↑↓ choose  tab complete  enter open  esc cancel", "")
		p.picks = true
		p.suggest = func(typed string) []choice { return append(matching(builtIn, typed), matchingFiles(typed)...) }
		p.submit = func(source string) error {
			if strings.HasSuffix(source, string(filepath.Separator)) {
				p.setText(source)
				e.dialog = p
			} else {
				e.openSource(source, p)
			}
			return nil
		}
		e.dialog = p
	})
}

func matching(choices []choice, typed string) []choice {
	return slices.DeleteFunc(slices.Clone(choices), func(c choice) bool {
		return !strings.HasPrefix(strings.ToLower(c.value), strings.ToLower(typed))
	})
}

// matchingFiles lists the folders, scenarios and tables whose paths start as typed.
func matchingFiles(typed string) []choice {
	folder, _ := filepath.Split(typed)
	entries, _ := os.ReadDir(expandHome(folder + "."))
	var choices []choice
	for _, entry := range entries {
		path := folder + entry.Name()
		switch {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
			choices = append(choices, choice{path + string(filepath.Separator), "folder"})
		case model.IsTable(path):
			choices = append(choices, choice{path, "table"})
		case slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path))):
			choices = append(choices, choice{path, "file"})
		}
	}
	return matching(choices, typed)
}

// expandHome does for a typed path what the shell would.
func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

// inBackground keeps a prompt on screen while slow work is done, and gives it
// back with the error if that fails. If the user has left the prompt, the outcome is dropped.
func (e *explorer) inBackground(p *prompt, work func() (func(), error)) {
	e.dialog, p.working = p, true
	e.queue(func() tea.Msg {
		finish, err := work()
		return event(func(e *explorer) {
			if p.working = false; e.dialog != dialog(p) {
				return
			}
			if err != nil {
				p.problem = err.Error()
				return
			}
			e.dialog = nil
			finish()
		})
	})
}

func (e *explorer) openSource(source string, p *prompt) {
	source, read := expandHome(source), e.options.Open
	if model.IsTable(source) {
		e.askHandleTime(source)
		return
	}
	e.inBackground(p, func() (func(), error) {
		s, err := read(source)
		return func() {
			e.lesson = nil
			e.open(source, s)
		}, err
	})
}

// askHandleTime turns a table of arrivals into a scenario.
func (e *explorer) askHandleTime(path string) *prompt {
	p := newPrompt("Handle time for "+filepath.Base(path), "enter start  esc cancel", "")
	p.advice = "How long does one customer take to serve, on average? Type a time such as 4m or 90s."
	p.submit = func(service string) error {
		e.inBackground(p, func() (func(), error) {
			imported, err := model.Import(path, model.ImportOptions{Service: service})
			if err != nil {
				return nil, errors.New(strings.ReplaceAll(err.Error(), "--service", "the handle time"))
			}
			return func() { e.openImported(path, imported) }, nil
		})
		return nil
	}
	e.dialog = p
	return p
}

func (e *explorer) openImported(path string, imported *model.Imported) {
	e.lesson, e.view = nil, liveView
	e.open(path, imported.Scenario)
	e.setPlaying(false) // until the briefing has been read
	e.notice.text = ""
	e.dialog = &briefing{title: "What was read", facts: slices.Concat(imported.Understood, []string{
		"To read it otherwise, give those flags to 'qscope import', and open the scenario that it writes.",
	}), warnings: imported.Warnings}
}
