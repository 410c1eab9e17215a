package screen

import (
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/qscope/qscope/tui/internal/theme"
)

func drawn(width int, draw func(Area)) string {
	s := New(theme.New(termenv.Ascii, true, false))
	draw(s.Begin(width, 1))
	return s.String()
}

func TestTextKeepsItsColumns(t *testing.T) {
	for text, want := range map[string]string{
		"cafe\u0301":        "cafe\u0301  ",
		"受付":                "受付  ",
		"受付と予診":             "受付 …",
		"abcdefg":           "abcde…",
		"\x1b[2J\a":         " [2J  ",
		"a\u202eb\u009b\n!": "a b  !",
	} {
		if got := drawn(6, func(a Area) { a.Text(0, 0, text, theme.Style{}) }); got != want {
			t.Errorf("%q is drawn as %q, want %q", text, got, want)
		}
	}
}

func TestOverwritingHalfAWideCharacterBlanksTheOther(t *testing.T) {
	for x, want := range []string{"x 付", " x付", "受x ", "受 x"} {
		got := drawn(4, func(a Area) {
			a.Text(0, 0, "受付", theme.Style{})
			a.Put(x, 0, 'x', theme.Style{})
		})
		if got != want {
			t.Errorf("at %d: %q, want %q", x, got, want)
		}
	}
}

func TestWrapLosesNothingAndFits(t *testing.T) {
	text := "a longish sentence, 受付と予診の窓口 and an-unbreakable-word-of-some-length.\nNext"
	for width := 2; width < 40; width++ {
		var joined strings.Builder
		for _, line := range New(theme.New(termenv.Ascii, true, false)).Begin(width, 1).Wrap(Plain(text)) {
			if ansi.StringWidth(line.String()) > width {
				t.Errorf("%q does not fit in %d", line, width)
			}
			joined.WriteString(line.String())
		}
		if got, want := strings.Join(strings.Fields(joined.String()), ""), strings.Join(strings.Fields(text), ""); got != want {
			t.Errorf("at width %d: %q", width, got)
		}
	}
}
