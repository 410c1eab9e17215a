package tui

import (
	"context"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

// staffingDialog searches for a roster, shows it, and applies it on one key.
type staffingDialog struct {
	options  engine.StaffOptions
	progress float64
	// accepted is set when the user said to apply the plan before it was found.
	accepted bool
}

func (e *explorer) askStaffing() {
	node, ok := e.selectedNode()
	if !ok {
		return
	}
	e.setPlaying(false)
	s := e.scenario()
	interval := engine.DefaultInterval(s, node)
	e.showStaffing(engine.StaffOptions{
		Options: e.engineOptions(),
		Node:    node, Target: engine.DefaultTarget(s, node), Interval: interval, From: floorTo(e.editTime(), interval),
	})
}

func (e *explorer) showStaffing(options engine.StaffOptions) {
	e.results.staffing.stop()
	e.results.staffing = job[*engine.Staffing]{}
	e.dialog = &staffingDialog{options: options}
}

func (d *staffingDialog) ask(e *explorer) {
	s, options, send, told := e.scenario(), d.options, e.send, 0.0
	options.Progress = func(share float64) {
		if share >= told+0.02 {
			told = share
			send(event(func(*explorer) { d.progress = share }))
		}
	}
	j := &e.results.staffing
	j.ask(e, question{scenario: s}, func(ctx context.Context, _ func(*engine.Staffing)) (*engine.Staffing, error) {
		return engine.Staff(ctx, s, options)
	})
	if d.accepted && j.ready() && !j.stale() {
		d.apply(e)
	}
}

func (d *staffingDialog) handleKey(e *explorer, msg tea.KeyMsg) {
	switch msg.String() {
	case "enter", "g", "y":
		d.accepted = true
	case "t":
		d.askTarget(e)
	case "d":
		options := d.options
		options.From = 0
		e.showStaffing(options)
	case "esc", "q", "n":
		e.dialog = nil
	}
}

func (d *staffingDialog) apply(e *explorer) {
	plan := e.results.staffing.value
	e.dialog = nil
	if len(plan.Changes) == 0 {
		e.tell("The plan changes nothing.")
	} else if err := e.edit(plan.Changes...); err != nil {
		e.warn(err.Error())
	} else {
		e.tellf("Staffing applied to %s. 8 shows what it buys; z takes it back.", e.scenario().Nodes[plan.Node].Name)
	}
}

func (d *staffingDialog) askTarget(e *explorer) {
	p := newPrompt("Target for every interval", "enter search  esc back", "")
	p.advice = "80/20s is 80% served within 20 seconds; wait=30s limits the mean wait; abandon=5% the share who give up."
	p.cancelled = func() { e.dialog = d }
	p.submit = func(text string) (err error) {
		options := d.options
		if options.Target, err = engine.ParseTarget(e.scenario(), text); err == nil {
			e.showStaffing(options)
		}
		return err
	}
	e.dialog = p
}

func (d *staffingDialog) draw(e *explorer, a screen.Area) {
	a.Clear()
	s, j := e.scenario(), &e.results.staffing
	keys := "enter apply  t target  esc cancel"
	if d.options.From > 0 {
		keys = "enter apply  t target  d whole day  esc cancel"
	}
	inside := a.Panel(screen.Frame{
		Title:  titled("Staffing "+s.Nodes[d.options.Node].Name, d.options.Target.Describe(s)+", per "+s.FormatDuration(d.options.Interval)),
		Legend: keyHints(keys), Colour: theme.Blue,
	})
	switch {
	case j.err != nil:
		inside.Message(screen.Styled(reason(j.err), theme.Fg(theme.Orange)))
	case !j.ready() && d.accepted:
		inside.Message(screen.Muted(fmt.Sprintf("The plan will be applied as soon as it is found… %3.0f%%", 100*d.progress)))
	case !j.ready():
		inside.Message(screen.Muted(fmt.Sprintf("Searching for the fewest servers… %3.0f%%", 100*d.progress)))
	default:
		d.drawPlan(e, inside, j.value)
	}
}

func (d *staffingDialog) drawPlan(e *explorer, a screen.Area, plan *engine.Staffing) {
	words := title(plan.Summary)
	for _, note := range plan.Notes {
		words = words.Add(" "+fullStop(note), theme.Fg(theme.Muted))
	}
	lines := a.Wrap(words)
	a, summary := a.CutBottom(min(len(lines), a.Height/4))
	summary.Lines(lines)
	lines = e.rosterLines(plan, a.Width)
	a, roster := a.CutBottom(min(len(lines), a.Height/2))
	roster.Lines(lines)
	legend, a := a.CutTop(1)
	formula := chart.Pen{Colour: theme.Purple, Dash: chart.Dotted, Glyph: 'x'}
	legend.Write(0, 0, chart.Legend(screen.Muted("servers:"), barFill().Key(e.theme, "suggested"),
		truthPen().Key(e.theme, "now"), formula.Key(e.theme, plan.Formula+", interval by interval")))
	edges := []float64{plan.Intervals[0].From}
	var suggested, current, erlang []float64
	for _, interval := range plan.Intervals {
		edges, suggested = append(edges, interval.To), append(suggested, interval.OnDuty)
		current, erlang = append(current, interval.Current), append(erlang, interval.Erlang)
	}
	p := chart.New(a, e.timeAxis(), chart.Axis{Max: max(1, chart.Peak(suggested, current)), Whole: true})
	p.Bars(edges, suggested, barFill())
	p.Steps(edges, erlang, formula)
	p.Steps(edges, current, truthPen())
}

// rosterLines list the plan's servers from each time at which they change, in columns.
func (e *explorer) rosterLines(plan *engine.Staffing, width int) []screen.Line {
	var times, servers []string
	timeWidth, serversWidth := 0, 0
	for i, interval := range plan.Intervals {
		if i == 0 || interval.OnDuty != plan.Intervals[i-1].OnDuty {
			time, count := e.when(interval.From), whole(interval.OnDuty)
			times, servers = append(times, time), append(servers, count)
			timeWidth, serversWidth = max(timeWidth, len(time)), max(serversWidth, len(count))
		}
	}
	columns := max(1, (width+3)/(timeWidth+serversWidth+4))
	lines := make([]screen.Line, (len(times)+columns-1)/columns)
	for i := range times {
		line := &lines[i/columns]
		*line = line.Add(fmt.Sprintf("%*s ", timeWidth+3*min(1, i%columns), times[i]), theme.Fg(theme.Muted)).
			Add(fmt.Sprintf("%*s", serversWidth, servers[i]), theme.Bold(theme.Blue))
	}
	return lines
}
