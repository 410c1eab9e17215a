package document

import (
	"strconv"
	"strings"
)

// explain turns the library's complaint into a line and a cure.
func explain(err error, text string) *Error {
	problem, line := strings.TrimPrefix(err.Error(), "yaml: "), 0
	if rest, numbered := strings.CutPrefix(problem, "line "); numbered {
		number, after, _ := strings.Cut(rest, ": ")
		line, _ = strconv.Atoi(number)
		problem = after
	}
	// The library names where the enclosing list or map starts, or no line at all.
	// The plain parser stops at the slip itself, unless something unusual comes first.
	if _, stoppedAt, _ := parsePlain(text); stoppedAt > line {
		line = stoppedAt
	}
	const longest = 120
	if len(problem) > longest {
		problem = strings.ToValidUTF8(problem[:longest], "") + "…"
	}
	// These two read as the start of a text of several lines, so the slip shows only later.
	switch above := strings.TrimSpace(lineOf(text, line-1)); {
	case strings.Contains(above, ":\u00a0"):
		return &Error{line - 1, "not valid YAML: a no-break space follows the colon; type a plain space"}
	case strings.HasPrefix(above, "//"):
		return &Error{line - 1, "not valid YAML; start a comment with #"}
	}
	return &Error{line, "not valid YAML (" + problem + "); " + cure(problem, lineOf(text, line))}
}

func lineOf(text string, number int) string {
	for line := range strings.Lines(text) {
		if number--; number == 0 {
			return line
		}
	}
	return ""
}

func cure(problem, line string) string {
	says := func(words string) bool { return strings.Contains(problem, words) }
	switch indent := line[:len(line)-len(strings.TrimLeft(line, " \t\u00a0"))]; {
	case says("control characters"):
		return "remove the control character"
	case strings.ContainsAny(indent, "\t\u00a0") || says("tab character"):
		return "indent with plain spaces, not tabs"
	case strings.HasPrefix(line, "```"):
		return "remove the lines of backticks, which belong to Markdown"
	case strings.Contains(line, ":\u00a0"):
		return "a no-break space follows the colon, so type a plain space"
	case strings.HasPrefix(line[len(indent):], "//"):
		return "start a comment with #"
	case says("unknown anchor"):
		return "define the anchor with & before using it, or put quotes round text that starts with *"
	case says("escape") || says("hexdecimal"):
		return "a backslash is special between double quotes, so use single quotes or forward slashes"
	case says("',' or ']'") || says("',' or '}'") || says("node content"):
		return "look for a missing comma or bracket here or just above"
	case says("end of stream") || says("document indicator"):
		return "close the quotation that starts here"
	case says("mapping values"):
		return "line this key up with its neighbours, and put quotes round text that holds a colon and a space"
	case says("cannot start any token") || says("alphabetic or numeric"):
		return "put quotes round text that starts with a sign such as @, %, & or *"
	case says("expected ':'"):
		return "write key: value, with a space after the colon"
	default:
		return "check the indentation, brackets and quotes here and just above"
	}
}
