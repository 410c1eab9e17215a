package document

import (
	"encoding/json"
	"strings"
	"unicode/utf8"
)

// scanner walks the text for the plain parser. Once stopped, it is at the end.
type scanner struct {
	text          string
	at, lineStart int
	line          int32
	stoppedAt     int32
}

// unusualCharacter finds the first line with a character that YAML forbids or treats specially.
func unusualCharacter(text string) (line int) {
	for at, r := range text {
		if r >= ' ' && r < 0x7f || r == '\n' || r == '\t' {
			continue
		}
		if r < 0xa0 || r == '\u2028' || r == '\u2029' || r == '\ufeff' || r >= utf8.RuneError && r <= 0xffff {
			return 1 + strings.Count(text[:at], "\n")
		}
	}
	return 0
}

func (s *scanner) stop() {
	if s.stoppedAt == 0 {
		s.stoppedAt = s.line
	}
	s.at = len(s.text)
}

func (s *scanner) byteAt(at int) byte {
	if at < len(s.text) {
		return s.text[at]
	}
	return 0
}

func (s *scanner) peek() byte { return s.byteAt(s.at) }

func (s *scanner) take(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.at++
	return true
}

// column is −1 at the end of the text, which closes every block.
func (s *scanner) column() int {
	if s.at >= len(s.text) {
		return -1
	}
	return s.at - s.lineStart
}

// isBlank holds for a space, a tab, a line end and the end of the text.
func isBlank(c byte) bool { return c <= ' ' }

func (s *scanner) atIndicator(c byte) bool { return s.peek() == c && isBlank(s.byteAt(s.at+1)) }

func (s *scanner) atMarker(marker string) bool {
	return s.at == s.lineStart && strings.HasPrefix(s.text[s.at:], marker) && isBlank(s.byteAt(s.at+len(marker)))
}

func (s *scanner) atComment() bool {
	return s.peek() == '#' && (s.at == 0 || isBlank(s.text[s.at-1]))
}

func (s *scanner) atLineEnd() bool { return s.peek() == '\n' || s.peek() == 0 || s.atComment() }

func (s *scanner) skipSpaces() {
	for s.peek() == ' ' {
		s.at++
	}
}

// skipBlank passes spaces, comments and line ends, and between brackets tabs too.
func (s *scanner) skipBlank(inFlow bool) {
	for {
		switch c := s.peek(); {
		case c == ' ' || c == '\t' && inFlow:
			s.at++
		case c == '\n':
			s.at++
			s.line, s.lineStart = s.line+1, s.at
		case c == '#' && s.atComment():
			s.at = lineEnd(s.text, s.at)
		default:
			return
		}
	}
}

func lineEnd(text string, from int) int {
	if length := strings.IndexByte(text[from:], '\n'); length >= 0 {
		return from + length
	}
	return len(text)
}

// endLine expects nothing more on this line, and moves to the next content.
func (s *scanner) endLine() {
	if s.skipSpaces(); !s.atLineEnd() {
		s.stop()
	}
	s.skipBlank(false)
}

func isNameByte(c byte) bool {
	return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c == '-'
}

// name reads the anchor or alias that sign introduces, or gives "".
func (s *scanner) name(sign byte) string {
	if !s.take(sign) {
		return ""
	}
	start := s.at
	for isNameByte(s.peek()) {
		s.at++
	}
	name := s.text[start:s.at]
	if c := s.peek(); name == "" || !isBlank(c) && (sign == '&' || c != ',' && c != ']' && c != '}') {
		s.stop()
	}
	return name
}

func (s *scanner) scalar(inFlow bool) Value {
	v := Value{Kind: Scalar, Line: s.line, offset: int32(s.at)}
	switch s.peek() {
	case '"':
		v.Text = s.doubleQuoted()
	case '\'':
		v.Text = s.singleQuoted()
	case 0, '\n', '\t', '?', ':', ',', '[', ']', '{', '}', '#', '&', '*', '!', '|', '>', '%', '@', '`':
		s.stop()
	default:
		if s.atIndicator('-') || s.atMarker("---") || s.atMarker("...") {
			s.stop()
		}
		switch v.Text = s.unquoted(inFlow); v.Text {
		case "~", "null", "Null", "NULL":
			v.Kind = Null
		}
	}
	return v
}

func (s *scanner) unquoted(inFlow bool) string {
	start, end := s.at, s.at
scan:
	for at := start; at < len(s.text); at++ {
		switch c := s.text[at]; c {
		case ' ', '\t':
			continue
		case '\n':
			break scan
		case ':':
			if isBlank(s.byteAt(at + 1)) {
				break scan
			}
		case '#':
			if end < at {
				break scan
			}
		case ',', '[', ']', '{', '}', '?':
			if inFlow {
				break scan
			}
		}
		end = at + 1
	}
	s.at = end
	return s.text[start:end]
}

// doubleQuoted knows the escapes of JSON, which YAML shares.
func (s *scanner) doubleQuoted() string {
	start, escaped := s.at, false
	for at := start + 1; at < len(s.text) && s.text[at] != '\n'; at++ {
		switch s.text[at] {
		case '\\':
			at, escaped = at+1, true
		case '"':
			if s.at = at + 1; escaped {
				return s.unescape(s.text[start:s.at])
			}
			return s.text[start+1 : at]
		}
	}
	s.stop()
	return ""
}

func (s *scanner) unescape(quoted string) (text string) {
	if json.Unmarshal([]byte(quoted), &text) != nil {
		s.stop()
	}
	return text
}

func (s *scanner) singleQuoted() string {
	start := s.at + 1
	for at := start; at < len(s.text) && s.text[at] != '\n'; at++ {
		if s.text[at] != '\'' {
			continue
		}
		if at++; s.byteAt(at) != '\'' {
			s.at = at
			return strings.ReplaceAll(s.text[start:at-1], "''", "'")
		}
	}
	s.stop()
	return ""
}
