package tui

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

func newBottlenecksView() view {
	return view{
		name: "Bottlenecks", ask: (*explorer).askStates, draw: (*explorer).drawBottlenecks,
		sentence: (*explorer).bottlenecksSentence, order: (*explorer).worstFirst,
		keys:        []string{"↑↓", "+/-", "b", "v", "space", "←→", "a/A", "p/P", ":", "z/Z", "/", "g"},
		variantName: "chances",
		terms: []gloss{
			{"overloaded", "has a queue even on average flows, until that queue has drained"},
			{"critical", "no capacity to spare, so queues form by chance"},
			{"worst", "the chance of having the longest expected wait, over all runs"},
			{"▲", "becomes the bottleneck of the other views: the likeliest to be worst"},
			{"bottlenecks", "how many stations are overloaded or critical"},
		},
	}
}

// worstFirst lists the nodes that pass the filter: in the file's order while they
// all fit on any screen, so that rows stay put, and otherwise the worst first.
func (e *explorer) worstFirst() []int {
	const fitting = 7
	listed := e.listedNodes()
	if !e.results.states.ready() || len(e.scenario().Nodes) <= fitting {
		return listed
	}
	ranked := slices.Clone(e.results.states.value.Ranked)
	if forecast := e.forecast(); forecast.ready() {
		// A node that leads without ever being short of capacity still comes before the other such nodes.
		spells := e.results.states.value.Spells
		next := sort.Search(len(ranked), func(i int) bool { return len(spells[ranked[i]]) == 0 })
		for _, lead := range forecast.value.Leads {
			if at := slices.Index(ranked[next:], lead.Node); at >= 0 {
				ranked = slices.Insert(slices.Delete(ranked, next+at, next+at+1), next, lead.Node)
				next++
			}
		}
	}
	return slices.DeleteFunc(ranked, func(node int) bool {
		_, found := slices.BinarySearch(listed, node)
		return !found
	})
}

func (e *explorer) drawBottlenecks(a screen.Area) {
	const chanceWidth = 12
	order := e.worstFirst()
	// Few nodes on a tall screen get a blank row between them.
	pitch := 1
	if 2*len(order)+4 <= a.Height*2/3 {
		pitch = 2
	}
	top, bottom := a.CutTop(min(pitch*max(1, len(order))+4, a.Height-max(7, a.Height/4)))
	gutter := e.nameWidth(a.Width/5) + 4
	e.drawStateMap(top, order, pitch, gutter, chanceWidth)
	e.drawBottleneckCount(bottom, gutter, chanceWidth)
}

func (e *explorer) stateMapFrame() screen.Frame {
	if e.variant(2) == 1 {
		return screen.Frame{Title: title("Chance of being the worst"), Legend: chart.Legend(
			chart.Key("▁▄█", theme.Fg(theme.Blue), "0 to 100%"), chart.Key("▄█", theme.Fg(theme.Orange), "while it is the bottleneck"))}
	}
	return screen.Frame{Title: title("Where and when"), Legend: chart.Legend(
		chart.Key("▆", theme.Fg(theme.Orange), "overloaded"), chart.Key("▂", theme.Fg(theme.Amber), "critical"),
		chart.Key("·", theme.Fg(theme.Faint), "spare capacity"), chart.Key("▲", theme.Bold(theme.Plain), "takes the longest wait"))}
}

func (e *explorer) drawStateMap(a screen.Area, order []int, pitch, gutter, chanceWidth int) {
	visible := max(1, (chart.StripRows(a.Inset(2, 1))+pitch-1)/pitch)
	rows, status := e.scroll(order, visible)
	if kept := visible / 2; slices.Index(order, e.selection.index) >= visible {
		// The worst stay in sight, however far down the selection is.
		rows, _ = e.scroll(order[kept:], visible-kept)
		status = screen.Muted(fmt.Sprintf(": the worst %d of %s, then from rank %d", kept, whole(float64(len(order))), slices.Index(order, rows[0])+1))
		rows = slices.Concat(order[:kept], rows)
	} else if len(rows) < len(order) {
		rows, status = order[:visible], screen.Muted(fmt.Sprintf(": the worst %d of %s", visible, whole(float64(len(order)))))
	}
	frame := e.stateMapFrame()
	frame.Title = append(frame.Title, status...)
	frame.Status = screen.Muted("worst now")
	inside, ok := shown(a, &e.results.states, frame)
	if !ok {
		return
	}
	timeline, chances := inside.CutLeft(inside.Width - chanceWidth)
	p := chart.NewStrip(timeline, gutter, e.timeAxis())
	for i, node := range rows {
		y := i * pitch
		e.drawName(inside.Row(y), node, gutter-3)
		if e.variant(2) == 1 {
			e.drawChanceRow(p, p.Field().Row(y), node)
		} else {
			e.drawStateRow(p, p.Field().Row(y), node)
		}
		e.drawChanceNow(chances.Row(y), node)
	}
	e.markTime(p)
	for i := range rows {
		p.Field().Put(p.Column(e.play.at), i*pitch, '┃', theme.Bold(theme.Plain))
	}
}

func (e *explorer) drawStateRow(p *chart.Plot, row screen.Area, node int) {
	for column := range row.Width {
		from, to := p.Span(column)
		state := e.results.states.value.WorstDuring(node, from, to)
		row.Put(column, 0, [...]rune{'·', '▂', '▆'}[state], theme.Fg([...]theme.Colour{theme.Faint, theme.Amber, theme.Orange}[state]))
	}
	if forecast := e.forecast(); forecast.ready() {
		for _, lead := range forecast.value.Leads {
			if lead.Node == node {
				row.Put(p.Column(lead.From), 0, '▲', theme.Bold(theme.Plain))
			}
		}
	}
}

func (e *explorer) drawChanceRow(p *chart.Plot, row screen.Area, node int) {
	forecast := e.forecast()
	if !forecast.ready() {
		return
	}
	f := forecast.value
	for column := range row.Width {
		from, to := p.Span(column)
		chance, colour := chart.Interpolate(f.Best.Times, f.Chance[node], (from+to)/2), theme.Blue
		if lead, ok := f.LeadAt((from + to) / 2); ok && lead.Node == node {
			colour = theme.Orange
		}
		if chance < 0.02 {
			row.Put(column, 0, '·', theme.Fg(theme.Faint))
			continue
		}
		chart.Sparkline(row.Sub(column, 0, 1, 1), theme.Fg(colour), func(int) float64 { return chance })
	}
}

func (e *explorer) drawChanceNow(row screen.Area, node int) {
	forecast := e.forecast()
	if !forecast.ready() {
		return
	}
	chance, colour := forecast.value.Chance[node][forecast.value.Best.Nearest(e.play.at)], theme.Blue
	if e.isBottleneck(e.selection.places[node]) {
		colour = theme.Orange
	}
	row.Text(1, 0, fmt.Sprintf("%3.0f%%", 100*chance), theme.Style{})
	row.Repeat(6, 0, int(chance*float64(row.Width-6)+0.5), '▆', theme.Fg(colour))
}

func (e *explorer) drawBottleneckCount(a screen.Area, gutter, chanceWidth int) {
	either := chart.Pen{Colour: theme.Amber, Dash: chart.Dotted, Glyph: '~'}
	frame := screen.Frame{Title: title("Number of bottlenecks"), Legend: chart.Legend(
		either.Key(e.theme, "overloaded or critical"), truthPen().Key(e.theme, "overloaded"))}
	if states := &e.results.states; states.ready() {
		overloaded, critical := states.value.CountAt(e.play.at)
		frame.Status = screen.Muted(fmt.Sprintf("now %d overloaded, %d critical", overloaded, critical))
	}
	inside, ok := shown(a, &e.results.states, frame)
	if !ok {
		return
	}
	inside, _ = inside.CutLeft(inside.Width - chanceWidth)
	columns, horizon := max(1, inside.Width-gutter), e.scenario().Horizon
	edges, overloaded, all := make([]float64, columns+1), make([]float64, columns), make([]float64, columns)
	for i := range columns {
		edges[i+1] = horizon * float64(i+1) / float64(columns)
		over, critical := e.results.states.value.CountAt((edges[i] + edges[i+1]) / 2)
		overloaded[i], all[i] = float64(over), float64(over+critical)
	}
	p := chart.NewIndented(inside, gutter, e.timeAxis(), chart.Axis{Max: max(1, chart.Peak(all)), Whole: true})
	p.Steps(edges, all, either)
	p.Steps(edges, overloaded, truthPen())
	e.markTime(p)
}

func (e *explorer) bottlenecksSentence() screen.Line {
	states := &e.results.states
	if !states.ready() {
		return screen.Muted("Finding the bottlenecks…")
	}
	heading := "Short of capacity: "
	if len(states.value.Spells[states.value.Ranked[0]]) == 0 {
		heading = "On average flows "
	}
	line := title(heading).Add(fullStop(states.value.Handovers), theme.Style{})
	if forecast := e.forecast(); forecast.ready() && len(forecast.value.Leads) > 0 && len(e.scenario().Nodes) > 1 {
		line = append(line, title(" Longest wait (▲): ")...).Add(e.succession(forecast.value.Leads), theme.Style{})
	}
	return line
}

// succession words the first few hand-overs of the bottleneck. A node that
// leads several times running is named once.
func (e *explorer) succession(leads []engine.Lead) string {
	const most = 3
	var parts []string
	for len(leads) > 0 && len(parts) < most {
		spells := 1
		for spells < len(leads) && leads[spells].Node == leads[0].Node {
			spells++
		}
		part := screen.Shorten(e.scenario().Nodes[leads[0].Node].Name, 20) + " from " + e.roughly(leads[0].From)
		if spells == 2 {
			part += " and again from " + e.roughly(leads[1].From)
		} else if spells > 2 {
			part += " on and off"
		}
		parts, leads = append(parts, part), leads[spells:]
	}
	if len(leads) > 0 {
		return strings.Join(parts, ", then ") + ", and so on."
	}
	return strings.Join(parts, ", then ") + "."
}
