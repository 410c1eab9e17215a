package tui

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/model"
)

// fileWatch reloads the scenario when its file, or a table that it reads, changes.
type fileWatch struct {
	cancel  context.CancelFunc
	problem string // why the file as it now stands cannot be used
}

// fingerprint changes whenever one of the files is rewritten, replaced or removed.
func fingerprint(files []string) string {
	var text strings.Builder
	for _, file := range files {
		if info, err := os.Stat(file); err == nil {
			fmt.Fprintln(&text, file, info.Size(), info.ModTime().UnixNano())
		}
	}
	return text.String()
}

// watchFiles looks at the files twice a second. That works on network drives
// and with editors that save by renaming, and wakes the explorer only for a change.
func (e *explorer) watchFiles() {
	const interval = 500 * time.Millisecond
	if e.watch.cancel != nil {
		e.watch.cancel()
	}
	e.watch = fileWatch{}
	path := e.ownFile()
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return
	}
	ctx, cancel := context.WithCancel(e.ctx)
	e.watch.cancel = cancel
	files := append(slices.DeleteFunc(e.scenario().Files(), func(file string) bool { return file == e.scenario().Path() }), path)
	read, send, loaded := e.options.Open, e.send, fingerprint(files)
	e.queue(func() tea.Msg {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return nil
			case <-ticker.C:
			}
			if now := fingerprint(files); now != loaded {
				loaded = now
				s, err := read(path)
				send(event(func(e *explorer) {
					if ctx.Err() == nil {
						e.reload(s, err)
					}
				}))
			}
		}
	})
}

// reload swaps in the file's new contents, under the edits that are not yet saved.
func (e *explorer) reload(s *model.Scenario, err error) {
	var doc document
	if err == nil {
		doc, err = e.doc.rebased(s)
	}
	if err != nil {
		e.notice.text, e.watch.problem = "", "Still running the last good version. "+err.Error()
		return
	}
	old, hadBand := e.scenario(), e.hasBand()
	e.doc = doc
	e.play.at = min(e.play.at, s.Horizon)
	if sameLayout(old, s) && e.hasBand() == hadBand {
		e.switchPath()
	} else {
		name := e.selection.place().Name
		e.resetForNodes()
		if node, err := s.NodeIndex(name); err == nil {
			e.selection.choose(node)
		}
	}
	e.watchFiles()
	e.tell("Reloaded " + e.doc.source + ".")
}

// sameLayout reports whether results for one scenario can stand in for the other's while they are stale.
func sameLayout(a, b *model.Scenario) bool {
	return a.Horizon == b.Horizon && a.Unit == b.Unit && slices.EqualFunc(a.Nodes, b.Nodes, func(x, y model.Node) bool {
		return x.Name == y.Name && (x.Retry == nil) == (y.Retry == nil) && x.Initial == y.Initial
	})
}
