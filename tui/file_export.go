package tui

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"github.com/qscope/qscope/engine"
)

// askExport writes a report on the baseline and the present scenario, with the
// comparison on screen if that is finished.
func (e *explorer) askExport() {
	p := newPrompt("Export a report", "enter export  esc cancel", e.fileStem()+"-report.html")
	p.advice = "A self-contained page: the verdict, charts and figures for the baseline against your edits."
	p.submit = func(path string) error {
		path = withExtension(expandHome(path), ".html")
		if extension := strings.ToLower(filepath.Ext(path)); extension != ".html" && extension != ".htm" {
			return errors.New("a report is a web page; give a name that ends in .html")
		}
		e.unlessExists(path, func() { e.export(path, p) })
		return nil
	}
	e.dialog = p
}

func (e *explorer) export(path string, p *prompt) {
	report := Report{Source: e.doc.source, Baseline: e.doc.baseline, WhatIf: e.scenario(), Seed: e.seed}
	options := engine.CompareOptions{Options: e.engineOptions(), Within: e.doc.within}
	if j := &e.results.comparison; j.answered == e.comparisonQuestion() && j.value.Final {
		report.Comparison = j.value
	}
	ctx, cancel := context.WithCancel(e.ctx)
	write := e.options.Export
	p.cancelled = cancel
	e.inBackground(p, func() (finish func(), err error) {
		defer cancel()
		if report.Comparison == nil {
			if report.Comparison, err = engine.Compare(ctx, report.Baseline, report.WhatIf, options); err != nil {
				return nil, err
			}
		}
		return func() { e.tell("Wrote " + path + ".") }, write(path, report)
	})
}
