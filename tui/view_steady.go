package tui

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newSteadyView() view {
	return view{
		name: "Steady", ask: (*explorer).askSteady, draw: (*explorer).drawSteady,
		sentence: (*explorer).steadySentence, order: (*explorer).listedNodes,
		keys:        []string{"↑↓", "v", "+/-", "a/A", "←→", "space", "u/U", "n", ":", "z/Z"},
		variantName: "next panel",
		terms: []gloss{
			{"steady", "where things would settle if the playhead's parameters held for ever"},
			{"load", "arrivals over capacity; at 100% or more only abandonment can cope"},
			{"queued", "the share of arrivals who find every server busy"},
			{"Erlang C, A", "the formulas for a station without, and with, abandonment"},
			{"formula", "Pollaczek-Khinchine: one server, any law; Allen-Cunneen: several"},
			{"≈", "the formula is an approximation for this station"},
			{"work", "the service time that everyone present still needs, added up"},
			{"exact draws", "samples of the long-run state with no warm-up and no bias"},
			{"χ² p", "how often a true formula would fit this badly; below 0.01 is suspect"},
			{"upper, lower", "two queues that hold the real one between them; met, they are it"},
			{"M/M/2", "arrivals/service/servers: M memoryless, D fixed, E Erlang, G other"},
		},
	}
}

// listedNodes lists the nodes that pass the filter, without pools or the total.
func (e *explorer) listedNodes() []int {
	nodes := len(e.scenario().Nodes)
	return slices.DeleteFunc(slices.Clone(e.selection.listed), func(index int) bool { return index >= nodes })
}

// focusNode is the node that a view of one node shows: for the total, the first.
func (e *explorer) focusNode() int { return max(0, e.selection.place().Node) }

func (e *explorer) askSteady() {
	r, s := &e.results, e.scenario()
	q := question{scenario: s, at: e.probeTime()}
	if r.steady.ready() && r.steady.answered.scenario == s && !r.steady.value.Frozen {
		q.at = r.steady.answered.at // nothing varies, so the playhead does not matter
	}
	r.steady.ask(e, q, func(ctx context.Context, _ func(*engine.SteadyState)) (*engine.SteadyState, error) {
		return engine.Steady(ctx, s, q.at)
	})
	options := engine.SampleOptions{Options: e.engineOptions(), Node: e.focusNode(), At: q.at}
	sampled := question{scenario: s, at: q.at, seed: e.seed, place: options.Node}
	r.draws.ask(e, sampled, func(ctx context.Context, publish func(*engine.Draws)) (*engine.Draws, error) {
		growing := options
		growing.Partial = publish
		return engine.Sample(ctx, s, growing)
	})
	r.coalescence.ask(e, sampled, func(ctx context.Context, _ func(*engine.Coalescence)) (*engine.Coalescence, error) {
		return clearestCoalescence(ctx, s, options)
	})
	r.warmUp.ask(e, sampled, func(ctx context.Context, _ func(*engine.WarmUp)) (*engine.WarmUp, error) {
		return engine.EstimateWarmUp(ctx, s, options)
	})
}

// clearestCoalescence picks, of the first few draws, the one whose queues start furthest apart.
func clearestCoalescence(ctx context.Context, s *model.Scenario, options engine.SampleOptions) (clearest *engine.Coalescence, err error) {
	const candidates = 5
	widest := -1.0
	for draw := range candidates {
		c, err := engine.Coalesce(ctx, s, options, draw)
		if err != nil {
			return nil, err
		}
		if last := &c.Attempts[len(c.Attempts)-1]; last.UpperWorkload[0] > widest {
			clearest, widest = c, last.UpperWorkload[0]
		}
	}
	return clearest, nil
}

func (e *explorer) drawSteady(a screen.Area) {
	top, bottom := a.CutTop(min(len(e.scenario().Nodes)+3, max(6, a.Height/3)))
	e.drawFormulas(top)
	if e.results.draws.err != nil {
		e.drawWithoutDraws(bottom)
		return
	}
	if e.results.draws.ready() && e.roomForFourPanels() {
		queue := e.results.draws.value.Queue
		var words screen.Area
		lines := bottom.Inset(1, 0).Wrap(screen.Muted(queue.Description + " " + queue.Verdict))
		bottom, words = bottom.CutBottom(min(3, len(lines)))
		words.Inset(1, 0).Lines(lines)
	}
	left, right := bottom.CutLeft(a.Width / 2)
	e.drawDraws(left)
	panels := []func(screen.Area){e.drawCoalescence, e.drawWarmUp}
	if right.Height >= 16 {
		var lower screen.Area
		right, lower = right.CutTop((right.Height + 1) / 2)
		panels[1-e.variant(2)](lower)
	}
	panels[e.variant(2)](right)
}

func (e *explorer) drawFormulas(a screen.Area) {
	j := &e.results.steady
	rows, status := e.scroll(e.listedNodes(), a.Height-3)
	frame := screen.Frame{Title: title("Long-run figures")}
	if j.ready() && j.value.Frozen {
		frame.Title = frame.Title.Add(" if all stayed as at "+e.when(j.value.At), theme.Style{})
	}
	frame.Title = append(frame.Title, status...)
	inside, ok := shown(a, j, frame)
	if !ok {
		return
	}
	const formulaWidth = 9 // a longer name runs on to the edge
	t := table{columns: []tableColumn{
		{"arrivals", 8, false}, {"load", 5, false}, {"present", 7, false}, {"queued", 6, false},
		{"wait", 8, false}, {"give up", 7, false}, {" formula", formulaWidth, true},
	}}
	overhang := longestFormulaCell(j.value) - formulaWidth
	t.start = e.nameWidth(max(inside.Width/6, inside.Width-t.width()-overhang-3)) + 3
	t.stretch(inside.Width - 18)
	t.drawHeadings(inside.Row(0))
	for y, node := range rows {
		e.drawName(inside.Row(y+1), node, t.start-3)
		t.drawRow(inside.Row(y+1), e.formulaCells(&j.value.Nodes[node])...)
	}
}

const overloadedCell, approximatePrefix = " overloaded", " ≈ "

func longestFormulaCell(state *engine.SteadyState) int {
	longest := 0
	for i := range state.Nodes {
		longest = max(longest, len(state.Nodes[i].Formula))
	}
	return max(len(overloadedCell), screen.Width(approximatePrefix)+longest)
}

func (e *explorer) formulaCells(n *engine.SteadyNode) []screen.Line {
	s := e.scenario()
	rate, wait, abandoning := "–", "–", ""
	if !math.IsNaN(n.ArrivalRate) {
		rate = s.FormatRate(n.ArrivalRate)
	}
	if !math.IsNaN(n.MeanWait) {
		wait = e.about(n.MeanWait)
	}
	if n.PAbandon > 0 {
		abandoning = percent(n.PAbandon)
	}
	load := percent(n.Load)
	if math.IsInf(n.Load, 1) {
		load = "∞"
	} else if n.Load >= 10 {
		load = chart.Number(math.Round(n.Load)) + "×"
	}
	formula := screen.Muted(approximatePrefix + n.Formula)
	switch {
	case n.Overloaded:
		formula = screen.Styled(overloadedCell, theme.Bold(theme.Orange))
	case n.Exact:
		formula = screen.Muted(" " + n.Formula)
	}
	return []screen.Line{
		screen.Plain(rate), screen.Plain(load), screen.Plain(model.FormatNumber(n.Mean)),
		screen.Plain(percent(n.PWait)), screen.Plain(wait), screen.Plain(abandoning), formula,
	}
}

func (e *explorer) steadySentence() screen.Line {
	r := &e.results
	if !r.steady.ready() {
		return screen.Muted("Solving the traffic equations…")
	}
	line := screen.Plain(r.steady.value.Summary)
	if r.draws.ready() && !e.roomForFourPanels() { // otherwise the view says it in full
		queue, standing := r.draws.value.Queue, "only an approximation of"
		if queue.Exact {
			standing = "exact for"
		}
		line = line.Add(fmt.Sprintf(" The draws are from %s, which is %s %s.", queue.Kendall, standing,
			e.scenario().Nodes[r.draws.answered.place].Name), theme.Style{})
	}
	return line
}
