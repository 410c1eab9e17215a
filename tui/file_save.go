package tui

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/qscope/qscope/model"
)

// fileStem names the files made from this scenario.
func (e *explorer) fileStem() string {
	name := filepath.Base(e.doc.source)
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// ownFile is the scenario file that the document is kept in, or "" for a preset or an import.
func (e *explorer) ownFile() string {
	if e.doc.inFile {
		return e.doc.source
	}
	return ""
}

func (e *explorer) askSave() { e.askSaveThen(func() {}) }

func (e *explorer) askSaveThen(next func()) {
	p := newPrompt("Save the scenario, with its changes and h", "enter save  esc cancel", cmp.Or(e.ownFile(), e.fileStem()+".yaml"))
	p.submit = func(path string) error {
		path = withExtension(expandHome(path), ".yaml")
		if model.IsTable(path) {
			return fmt.Errorf("%s names a table; give a name that ends in .yaml", filepath.Base(path))
		}
		save := func() {
			if err := e.save(path); err != nil {
				p.problem, e.dialog = "Nothing was saved, and your edits are still here: "+err.Error(), p
				return
			}
			next()
		}
		switch {
		case !sameFile(path, e.ownFile()):
			e.unlessExists(path, save)
		case e.watch.problem != "":
			e.confirmOverwrite(path+" has been changed on disk, and could not be reloaded. Saving loses those changes. Overwrite it?", save)
		default:
			save()
		}
		return nil
	}
	e.dialog = p
}

func (e *explorer) save(path string) error {
	if err := e.scenario().Save(path); err != nil {
		return err
	}
	e.doc.source, e.doc.inFile, e.doc.saved = path, true, e.scenario().Changes
	e.watchFiles()
	e.tell("Saved " + path + ".")
	return nil
}

func withExtension(path, extension string) string {
	if filepath.Ext(path) == "" {
		return path + extension
	}
	return path
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// unlessExists writes a file, asking first if there is one there already.
func (e *explorer) unlessExists(path string, write func()) {
	if _, err := os.Lstat(path); err != nil {
		write()
		return
	}
	e.confirmOverwrite(path+" exists. Overwrite it?", write)
}

func (e *explorer) confirmOverwrite(question string, write func()) {
	e.dialog = &confirmation{question: question, keys: "y overwrite  n cancel", answers: map[string]func(){"y": write}}
}
