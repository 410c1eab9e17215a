package tui

import (
	"context"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newCompareView() view {
	return view{
		name: "Compare", ask: (*explorer).askComparison, draw: (*explorer).drawCompare, sentence: (*explorer).compareSentence,
		keys:        []string{":", "↑↓", "g", "c", "x", "w", "z/Z", "t", "v", "+/-", "a/A"},
		variantName: "total/station",
		terms: []gloss{
			{"baseline", "the scenario as opened, or as it was when you pressed c"},
			{"what-if", "the scenario with all your edits"},
			{"95% interval", "of the difference; both worlds meet the same simulated customers"},
			{"within noise", "the interval holds zero, so the runs show no difference"},
			{"90% wait", "nine customers in ten wait no longer than this"},
			{"served within", "the service level: of all who arrived; t sets the time"},
			{"servers busy", "utilisation: time serving over time on duty"},
			{"longest queue", "a day's longest queue, averaged over days"},
			{"left", "customers still present when the day is over"},
			{"never served", "customers for whom no server ever comes"},
			{"cost", "server time at each station's cost, as given in the scenario"},
			{"pt", "percentage points: the difference between two percentages"},
		},
	}
}

func (e *explorer) pinBaseline() {
	e.doc.baseline, e.doc.reloaded = e.scenario(), false
	e.tell("This scenario is now the baseline. Edit it, and Compare (8) shows what that buys.")
}

func (e *explorer) comparisonQuestion() question {
	return question{scenario: e.scenario(), baseline: e.doc.baseline, seed: e.seed, limit: e.doc.within}
}

func (e *explorer) askComparison() {
	q, options := e.comparisonQuestion(), engine.CompareOptions{Options: e.engineOptions(), Within: e.doc.within}
	e.results.comparison.ask(e, q, func(ctx context.Context, publish func(*engine.Comparison)) (*engine.Comparison, error) {
		options.Partial = publish
		return engine.Compare(ctx, q.baseline, q.scenario, options)
	})
}

// comparedPlace returns the figures for a place's node, or else the total's.
func (e *explorer) comparedPlace(index int) *engine.ComparedPlace {
	c, node := e.results.comparison.value, e.selection.places[index].Node
	if i := slices.IndexFunc(c.Places, func(p engine.ComparedPlace) bool { return p.WhatIfNode == node }); i >= 0 && node >= 0 {
		return &c.Places[i]
	}
	return c.Total()
}

func (e *explorer) drawCompare(a screen.Area) {
	j := &e.results.comparison
	if !j.ready() {
		shown(a, j, screen.Frame{Title: title("Baseline against what-if")})
		return
	}
	selected, total := e.comparedPlace(e.selection.index), j.value.Total()
	tableRows := len(total.Rows) + 3
	curves, figures := a.CutBottom(min(tableRows, a.Height-6))
	switch {
	case selected == total || len(j.value.Places) == 2:
		e.drawMeasures(figures, total)
	case a.Width >= 198:
		left, right := figures.CutLeft(a.Width / 2)
		e.drawMeasures(left, selected)
		e.drawMeasures(right, total)
	case e.variant(2) == 1:
		e.drawMeasures(figures, total)
	default:
		e.drawMeasures(figures, selected)
	}
	if a.Width >= 110 && len(j.value.Places) > 2 {
		var list screen.Area
		const margins = 7 // the frame, the cursor and the gaps round a name
		curves, list = curves.CutLeft(a.Width - max(52, e.nameWidth(a.Width/7)+waitsByNodeTable().width()+margins))
		e.drawWaitsByNode(list)
	}
	e.drawGhost(curves)
}

func (e *explorer) drawGhost(a screen.Area) {
	j, name := &e.results.comparison, e.comparedPlace(e.selection.index).Name
	ghost := chart.Fill{Tint: theme.GreyTint, Colour: theme.Muted, Glyph: '░'}
	inside, _ := shown(a, j, screen.Frame{
		Title: titled(name, "mean number waiting"), Status: screen.Muted(runs(j.value.WhatIf)),
		Legend: chart.Legend(ghost.RibbonKey(e.theme, "baseline"), truthPen().Key(e.theme, "what-if"), chart.Key("◆", theme.Fg(theme.Orange), "edit")),
	})
	waiting := func(r *engine.Result) []float64 {
		if i := slices.IndexFunc(r.Series, func(s engine.Series) bool { return s.Name == name }); i >= 0 {
			return r.Series[i].Waiting
		}
		return nil
	}
	before, after := waiting(j.value.Baseline), waiting(j.value.WhatIf)
	p := chart.New(inside, e.timeAxis(), chart.Axis{Max: max(0.1, chart.Peak(before, after))})
	p.Band(j.value.Baseline.Times, make([]float64, len(before)), before, ghost)
	p.Line(j.value.Baseline.Times, before, chart.Pen{Colour: theme.Muted, Dash: chart.Dotted, Glyph: '.'})
	p.Line(j.value.WhatIf.Times, after, truthPen())
	e.markTime(p)
}

func judgementStyle(j engine.Judgement) theme.Style {
	switch j {
	case engine.Better:
		return theme.Bold(theme.Blue)
	case engine.Worse:
		return theme.Bold(theme.Orange)
	case engine.Higher, engine.Lower:
		return theme.Style{}
	default:
		return theme.Fg(theme.Muted)
	}
}

func (e *explorer) drawMeasures(a screen.Area, place *engine.ComparedPlace) {
	j := &e.results.comparison
	s, heading := j.answered.baseline, title(screen.Shorten(place.Name, 28))
	if place.Name == model.Total {
		heading = title("Whole network")
	}
	inside, _ := shown(a, j, screen.Frame{Title: heading, Legend: e.changesLegend()})
	interval, wide := tableColumn{"95%", 12, false}, inside.Width >= 95
	if wide {
		interval = tableColumn{"95% interval", 25, false}
	}
	t := table{columns: []tableColumn{{"", 21, true}, {"baseline", 8, false}, {"what-if", 9, false}, {"change", 10, false}, interval, {"", 7, true}}}
	t.stretch(inside.Width - 7)
	t.drawHeadings(inside.Row(0))
	for y, row := range place.Rows {
		m, judgement := row.Measure, row.Judgement()
		difference, margin, verdict := m.FormatDifference(s, row.Difference), row.FormatInterval(s), string(judgement)
		if !wide {
			margin = row.FormatMargin(s)
		}
		if judgement == engine.NoChange {
			difference, verdict = "0", ""
		} else if judgement == engine.WithinNoise && !wide {
			verdict = "noise"
		}
		t.drawRow(inside.Row(y+1), screen.Plain(m.Label(s, j.value.Within)),
			screen.Muted(m.Format(s, row.Baseline)), screen.Plain(m.Format(s, row.WhatIf)),
			screen.Styled(difference, judgementStyle(judgement)), screen.Muted(margin),
			screen.Styled(" "+verdict, judgementStyle(judgement)))
	}
}

// changesLegend names the edits that the what-if has over the baseline.
func (e *explorer) changesLegend() screen.Line {
	if added := changesBeyond(e.scenario().Changes, e.doc.baseline.Changes); len(added) > 0 {
		return screen.Muted("what-if: " + e.describe(added))
	}
	return nil
}

func waitsByNodeTable() table {
	return table{columns: []tableColumn{{"baseline", 9, false}, {"what-if", 9, false}, {"change", 10, false}}}
}

func (e *explorer) drawWaitsByNode(a screen.Area) {
	j, order := &e.results.comparison, slices.DeleteFunc(slices.Clone(e.selection.listed), func(i int) bool { return e.selection.places[i].Pool })
	rows, status := e.scroll(order, a.Height-3)
	inside, _ := shown(a, j, screen.Frame{Title: append(title("Mean wait"), status...)})
	t := waitsByNodeTable()
	t.start = e.nameWidth(inside.Width-t.width()-3) + 3
	t.stretch(inside.Width)
	t.drawHeadings(inside.Row(0))
	s := j.answered.baseline
	for y, index := range rows {
		e.drawName(inside.Row(y+1), index, t.start-3)
		at := slices.IndexFunc(j.value.Places, func(p engine.ComparedPlace) bool { return p.Name == e.selection.places[index].Name })
		if at < 0 {
			continue
		}
		row := j.value.Places[at].Row(engine.MeanWait)
		change := row.Measure.FormatDifference(s, row.Difference)
		if judgement := row.Judgement(); judgement == engine.NoChange {
			change = "0"
		} else if judgement == engine.WithinNoise {
			change = "noise"
		}
		t.drawRow(inside.Row(y+1), screen.Muted(row.Measure.Format(s, row.Baseline)),
			screen.Plain(row.Measure.Format(s, row.WhatIf)), screen.Styled(change, judgementStyle(row.Judgement())))
	}
}

func (e *explorer) compareSentence() screen.Line {
	j := &e.results.comparison
	switch {
	case j.err != nil:
		return screen.Plain("These two scenarios cannot be compared.")
	case slices.Equal(e.scenario().Changes, e.doc.baseline.Changes) && !e.doc.reloaded:
		return screen.Plain("Nothing differs from the baseline yet. Press : and type a change such as " + e.exampleChange() + ", or g for staffing.")
	case !j.ready() || j.stale():
		return screen.Muted("Running both scenarios on the same customers…")
	case len(j.value.Places) > 2:
		return title("Whole network: ").Add(j.value.Verdict, theme.Style{})
	default:
		return screen.Plain(j.value.Verdict)
	}
}
