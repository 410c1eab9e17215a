package document

import "strings"

// This file finds where values lie in the text. It may be wrong about unusual
// YAML, which Editor.Text then notices.

func (e *Editor) scannerAt(at int) *scanner { return &scanner{text: e.text, at: min(at, len(e.text))} }

// start is where a value's content starts, after any anchor or tag.
func (e *Editor) start(v *Value) int {
	s := e.scannerAt(int(v.offset))
	for s.peek() == '&' || s.peek() == '!' {
		for !isBlank(s.peek()) {
			s.at++
		}
		s.skipBlank(true)
	}
	return s.at
}

func (e *Editor) isFlow(v *Value) bool {
	first := e.scannerAt(e.start(v)).peek()
	return first == '[' || first == '{'
}

// end is just past a value's last character.
func (e *Editor) end(v *Value) int {
	if end, replaced := e.ends[v.offset]; replaced && len(v.Items) == 0 {
		return end
	}
	s := e.scannerAt(e.start(v))
	switch first := s.peek(); {
	case v.Kind == Null && v.Text == "":
		return int(v.offset)
	case first == '*':
		s.name('*')
	case e.isFlow(v):
		s.skipBrackets()
	case len(v.Items) > 0: // merged entries lie elsewhere, so look at them all
		for i := range v.Items {
			s.at = max(s.at, e.end(&v.Items[i]))
		}
	case first == '"' || first == '\'':
		s.scalar(false)
	default:
		s.at = min(s.at+len(v.Text), len(e.text))
	}
	return s.at
}

func (e *Editor) entryEnd(key int) int {
	return max(e.end(&e.Root.Items[key]), e.end(&e.Root.Items[key+1]))
}

// skipBrackets moves from an opening bracket to just past its partner.
func (s *scanner) skipBrackets() {
	for depth := 0; s.at < len(s.text); s.skipBlank(true) {
		switch s.peek() {
		case '[', '{':
			s.at, depth = s.at+1, depth+1
		case ']', '}':
			if s.at, depth = s.at+1, depth-1; depth == 0 {
				return
			}
		case ',', ':', '?':
			s.at++
		case '"', '\'':
			s.scalar(true)
		case '&', '!':
			for !isBlank(s.peek()) {
				s.at++
			}
		default:
			if s.unquoted(true) == "" {
				s.at++
			}
		}
	}
}

func (e *Editor) lineStart(at int) int { return strings.LastIndexByte(e.text[:at], '\n') + 1 }

// indent is the blank start of the line that holds a place.
func (e *Editor) indent(at int) string {
	before := e.text[e.lineStart(at):at]
	return before[:len(before)-len(strings.TrimLeft(before, " \t"))]
}

func (e *Editor) leadsLine(at int) bool { return e.lineStart(at)+len(e.indent(at)) == at }

// blockEnd is the end of the line that holds a place, or of the last line after
// it that is indented further than a key at the given depth.
func (e *Editor) blockEnd(at, depth int) int {
	for {
		at = lineEnd(e.text, at)
		s := e.scannerAt(at)
		if s.skipBlank(false); s.column() <= depth {
			return at
		}
		at = s.at
	}
}
