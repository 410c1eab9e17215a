package tui

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/qscope/qscope/engine"
	"github.com/qscope/qscope/model"
	"github.com/qscope/qscope/tui/internal/chart"
	"github.com/qscope/qscope/tui/internal/screen"
	"github.com/qscope/qscope/tui/internal/theme"
)

const leastWidth, leastHeight = 80, 24

func (e *explorer) tooSmall() bool {
	return e.width < leastWidth || e.height < leastHeight
}

// draw lays out one frame:
//
//	header
//	tabs
//	the view
//	its sentence, or the lesson
//	a notice, and the keys
func (e *explorer) draw(a screen.Area) {
	if e.tooSmall() {
		e.drawSizeHint(a)
		return
	}
	if p, ok := e.dialog.(*prompt); ok && p.covers {
		a.Text(1, 0, "qscope", theme.Bold(theme.Blue))
		top, _ := a.CutBottom(a.Height / 2)
		p.draw(e, top)
		return
	}
	header, body := a.CutTop(1)
	tabs, body := body.CutTop(1)
	e.drawHeader(header.Inset(1, 0))
	e.drawTabs(tabs.Inset(1, 0))
	body, footer := body.CutBottom(e.footerRows())
	v := &e.views[e.view]
	if e.lesson != nil {
		body = e.lesson.draw(body)
	} else {
		lines := body.Inset(1, 0).Wrap(v.sentence(e))
		var sentence screen.Area
		body, sentence = body.CutBottom(max(2, min(5, len(lines))))
		sentence.Inset(1, 0).Lines(lines)
	}
	v.draw(e, body)
	spare, keys := footer.CutBottom(1)
	e.drawKeys(keys.Inset(1, 0))
	e.drawNotice(spare, body)
	if e.dialog != nil {
		_, below := a.CutTop(2)
		e.dialog.draw(e, below)
	}
}

func (e *explorer) drawSizeHint(a screen.Area) {
	if c, ok := e.dialog.(*confirmation); ok {
		a.Message(screen.Plain(c.question + " y/n"))
		return
	}
	a.Message(screen.Plain(fmt.Sprintf("qscope needs %d×%d; this is %d×%d. Enlarge it, or q quits.", leastWidth, leastHeight, e.width, e.height)))
}

func (e *explorer) drawHeader(a screen.Area) {
	state := screen.Styled("▶ ", theme.Bold(theme.Blue))
	if e.atEnd() {
		state = screen.Styled("■ ", theme.Bold(theme.Amber))
	} else if !e.play.playing {
		state = screen.Styled("‖ ", theme.Bold(theme.Amber))
	}
	speed := strconv.Itoa(1<<max(0, e.play.speed)) + "×"
	if e.play.speed < 0 {
		speed = "1/" + strconv.Itoa(1<<-e.play.speed) + "×"
	}
	status := state.Add(e.clock(), theme.Bold(theme.Plain)).Add(fmt.Sprintf(" %3s  %-8s", speed, e.scheme), theme.Style{})
	if e.hasBand() {
		status = status.Add(" h ", theme.Fg(theme.Muted)).Add(e.scenario().FormatDuration(e.doc.step), theme.Style{})
	}
	if a.Width >= 100 {
		status = status.Add("  seed ", theme.Fg(theme.Muted)).Add(strconv.FormatUint(e.seed, 10)+" ", theme.Style{})
	}
	status = append(status, e.runsStatus()...)
	name, _ := a.CutLeft(a.Width - a.Measure(status) - 2)
	heading, edited := screen.Styled("qscope  ", theme.Bold(theme.Blue)), ""
	if e.doc.unsaved() {
		if edited = " (edited)"; name.Measure(heading)+screen.Width(e.scenario().Name+edited) > name.Width {
			edited = "*"
		}
	}
	fitted := ansi.Truncate(e.scenario().Name, name.Width-name.Measure(heading)-len(edited), "…")
	name.Write(0, 0, heading.Add(fitted, theme.Bold(theme.Plain)).Add(edited, theme.Fg(theme.Muted)))
	a.WriteRight(a.Width, 0, status)
}

func (e *explorer) runsStatus() screen.Line {
	const format = "%12s"
	switch f := e.forecast(); {
	case f.stale():
		return screen.Styled(fmt.Sprintf(format, "stale…"), theme.Fg(theme.Amber))
	case f.ready() && e.scheme == engine.Exact && f.value.Best.Method != engine.Exact:
		return screen.Styled(fmt.Sprintf(format, whole(float64(f.value.Best.Replications))+" Euler"), theme.Fg(theme.Amber))
	case f.ready():
		return screen.Muted(fmt.Sprintf(format, runs(f.value.Best)))
	default:
		return screen.Muted(fmt.Sprintf(format, "0 runs"))
	}
}

func runs(r *engine.Result) string {
	if r.Replications == 1 {
		return "1 run"
	}
	return model.FormatNumber(float64(r.Replications)) + " runs"
}

// clock is the playhead in a fixed width.
func (e *explorer) clock() string {
	s := e.scenario()
	if s.HasClock {
		text := s.FormatTime(e.now())
		if e.grain()*float64(s.Unit) < 60 && strings.Count(text, ":") == 1 {
			text += ":00"
		}
		return text
	}
	decimals := max(0, int(math.Ceil(-math.Log10(e.grain())-1e-9)))
	width := len(strconv.FormatFloat(s.Horizon, 'f', decimals, 64))
	return fmt.Sprintf("%*.*f%s", width, decimals, e.now(), unitSuffix(s))
}

func (e *explorer) drawTabs(a screen.Area) {
	x := 0
	for id, v := range e.views {
		number, name := theme.Fg(theme.Muted), theme.Fg(theme.Muted)
		if viewID(id) == e.view {
			number = theme.Style{Fg: theme.Blue, Bold: true, Reverse: true}
			name = number
		}
		x = a.Write(x, 0, screen.Styled(strconv.Itoa(id+1)+" ", number).Add(v.name, name)) + 2
	}
}

// footerRows gives the notice a row of its own where there is room.
func (e *explorer) footerRows() int {
	if e.height >= 30 {
		return 2
	}
	return 1
}

// drawNotice uses the spare row if that is enough, and otherwise the foot of the
// view, so that it never hides the sentence, a lesson or the keys.
func (e *explorer) drawNotice(spare, body screen.Area) {
	text, warning := e.notice.text, e.notice.warning
	if text == "" && e.watch.problem != "" {
		text, warning = e.watch.problem, true
	}
	if text == "" {
		return
	}
	message := screen.Styled(text, theme.Fg(theme.Teal))
	if warning {
		message = screen.Styled("! "+text, theme.Fg(theme.Orange))
	}
	lines, area := body.Inset(1, 0).Wrap(message), spare
	if len(lines) > spare.Height {
		if e.notice.aside && !warning {
			return
		}
		_, area = body.CutBottom(min(4, len(lines)))
	}
	area.Clear()
	area.Inset(1, 0).Lines(lines)
}

// drawKeys shows as many of the view's keys as fit, and always the way to the rest.
func (e *explorer) drawKeys(a screen.Area) {
	hint := func(label string) screen.Line {
		c := e.commands[slices.IndexFunc(e.commands, func(c command) bool { return c.label == label })]
		if label == "space" && !e.play.playing {
			c.brief = "play "
		} else if label == "v" {
			c.brief = e.views[e.view].variantName
		}
		return chart.Key(c.label, theme.Bold(theme.Plain), c.brief)
	}
	last := chart.Legend(hint("?"), hint("q"))
	a.WriteRight(a.Width, 0, last)
	x := 0
	for _, label := range slices.Concat(e.views[e.view].keys, []string{"o", "l"}) {
		if label == "v" && !e.offersVariants() || (label == "h/H" || label == "s") && !e.hasBand() {
			continue
		}
		if line := hint(label); x+a.Measure(line)+2 <= a.Width-a.Measure(last) {
			x = a.Write(x, 0, line) + 2
		}
	}
}
