package screen

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"

	"github.com/qscope/qscope/tui/internal/theme"
)

// Span is text in one style.
type Span struct {
	Text  string
	Style theme.Style
}

// Line is a run of spans.
type Line []Span

// Styled is a line of one span.
func Styled(text string, style theme.Style) Line { return Line{{text, style}} }

// Plain is a line in the terminal's own colour.
func Plain(text string) Line { return Styled(text, theme.Style{}) }

// Muted is a line of secondary text.
func Muted(text string) Line { return Styled(text, theme.Fg(theme.Muted)) }

// Add returns the line with one more span.
func (l Line) Add(text string, style theme.Style) Line {
	return append(l[:len(l):len(l)], Span{text, style})
}

// Padded returns the line between two spaces, or nothing for an empty line.
func (l Line) Padded() Line {
	if len(l) == 0 {
		return nil
	}
	return append(Plain(" "), l...).Add(" ", theme.Style{})
}

// String is the line's text without its styles.
func (l Line) String() string {
	var text strings.Builder
	for _, span := range l {
		text.WriteString(span.Text)
	}
	return text.String()
}

// Width is the number of columns that text takes.
func Width(text string) int {
	total := 0
	for text != "" {
		cluster, width := nextCluster(text)
		total, text = total+width, text[len(cluster):]
	}
	return total
}

// Shorten fits a name to a width by cutting out its middle, as names that start
// alike tend to differ at the end.
func Shorten(text string, width int) string {
	whole := Width(text)
	if whole <= width {
		return text
	}
	ending := ansi.TruncateLeft(text, whole-max(0, width-1)*2/5, "")
	return ansi.Truncate(text, max(0, width-1-Width(ending)), "") + "…" + ending
}

// nextCluster returns the first character of text and its width. A control
// character counts as one column, as it is drawn as a space.
func nextCluster(text string) (cluster string, width int) {
	if text[0] < 0x80 && (len(text) == 1 || text[1] < 0x80 || text[0] < ' ') {
		return text[:1], 1
	}
	if r, size := utf8.DecodeRuneInString(text); isUnsafe(r) {
		return text[:size], 1
	}
	return ansi.FirstGraphemeCluster(text, ansi.GraphemeWidth)
}

// isUnsafe reports whether a terminal might act on the rune rather than show it.
func isUnsafe(r rune) bool {
	return unicode.IsControl(r) || r == utf8.RuneError || r > 0xff && unicode.Is(unicode.Bidi_Control, r)
}

func (a Area) spell(text string) string {
	if a.Theme().ASCII {
		return theme.SpellOut(text)
	}
	return text
}

// Measure is the number of columns that a line takes on this screen.
func (a Area) Measure(l Line) int {
	total := 0
	for _, span := range l {
		total += Width(a.spell(span.Text))
	}
	return total
}

// Text is Write for a single span.
func (a Area) Text(x, y int, text string, style theme.Style) int {
	return a.Write(x, y, Line{{text, style}})
}

// Write draws a line from column x, and returns the column after it. A line too
// long for the area ends in an ellipsis.
func (a Area) Write(x, y int, l Line) int {
	for _, span := range l {
		for text := a.spell(span.Text); text != ""; {
			cluster, width := nextCluster(text)
			text = text[len(cluster):]
			if x+width > a.Width {
				if cluster != " " || text != "" {
					a.Put(a.Width-1, y, '…', span.Style)
				}
				return a.Width
			}
			a.putCluster(x, y, cluster, width, span.Style)
			x += width
		}
	}
	return x
}

// WriteRight draws a line that ends just before column end.
func (a Area) WriteRight(end, y int, l Line) { a.Write(max(0, end-a.Measure(l)), y, l) }

func (a Area) putCluster(x, y int, cluster string, width int, style theme.Style) {
	if width == 0 || !a.holds(x, y) {
		return
	}
	r, size := utf8.DecodeRuneInString(cluster)
	switch {
	case isUnsafe(r):
		r = ' '
	case size < len(cluster):
		r = firstCluster + rune(len(a.screen.clusters))
		a.screen.clusters = append(a.screen.clusters, cluster)
	}
	a.Put(x, y, r, style)
	for i := 1; i < width; i++ {
		a.Put(x+i, y, continuation, style)
	}
}
