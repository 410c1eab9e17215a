package document

import (
	"encoding/json"
	"strings"
)

// IsJSON reports whether a text is JSON, and not just YAML.
func IsJSON(text string) bool { return json.Valid([]byte(text)) }

// JSON returns the edited document as JSON, which has no comments.
func (e *Editor) JSON() string {
	var out strings.Builder
	writeJSON(&out, &e.Root, 0)
	return out.String() + "\n"
}

// writeJSON gives a line to each entry of the two outer levels.
func writeJSON(out *strings.Builder, v *Value, depth int) {
	if v.Kind != List && v.Kind != Map {
		out.WriteString(jsonScalar(v.Text, v.Kind == Null))
		return
	}
	brackets, stride, gap, lead := "[]", 1, ", ", ""
	if v.Kind == Map {
		brackets, stride = "{}", 2
	}
	if depth < 2 && len(v.Items) > 0 {
		lead = "\n" + strings.Repeat("  ", depth+1)
		gap = "," + lead
	}
	out.WriteString(brackets[:1] + lead)
	for i := 0; i < len(v.Items); i += stride {
		if i > 0 {
			out.WriteString(gap)
		}
		if v.Kind == Map {
			out.WriteString(quoted(v.Items[i].Text) + ": ")
		}
		writeJSON(out, &v.Items[i+stride-1], depth+1)
	}
	out.WriteString(strings.TrimSuffix(lead, "  ") + brackets[1:])
}

func jsonScalar(text string, null bool) string {
	switch {
	case null:
		return "null"
	case text != "" && strings.Trim(text, "0123456789.e+-") == "" && json.Valid([]byte(text)):
		return text
	default:
		return quoted(text)
	}
}

func quoted(text string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return strings.TrimSuffix(out.String(), "\n")
}
