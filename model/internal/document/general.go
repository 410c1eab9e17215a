package document

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// parseGeneral reads any YAML.
func parseGeneral(text string) (Value, *Error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var root yaml.Node
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return Value{}, nil
	} else if err != nil {
		return Value{}, explain(err, text)
	}
	for {
		var extra yaml.Node
		if err := decoder.Decode(&extra); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Value{}, explain(err, text)
		}
		if extra.Content[0].Tag != "!!null" {
			return Value{}, &Error{extra.Line, "a second document starts here; keep one in each file"}
		}
	}
	c := converter{text: text, line: 1, column: 1}
	value := c.convert(root.Content[0], 0)
	return value, c.err
}

// converter turns the library's tree into ours.
type converter struct {
	builder
	text                 string
	line, column, offset int // a cursor that only moves forwards
}

func (c *converter) offsetOf(n *yaml.Node) int32 {
	for c.offset < len(c.text) && (c.line < n.Line || c.line == n.Line && c.column < n.Column) {
		r, size := utf8.DecodeRuneInString(c.text[c.offset:])
		c.offset, c.column = c.offset+size, c.column+1
		if r == '\n' || r == '\u0085' || r == '\u2028' || r == '\u2029' {
			c.line, c.column = c.line+1, 1
		}
	}
	return int32(c.offset)
}

func (c *converter) convert(n *yaml.Node, depth int) Value {
	v := Value{Line: int32(n.Line), offset: c.offsetOf(n)}
	if c.checkSize(v.Line, depth, len(n.Content)); c.err != nil {
		return Value{}
	}
	if n.Kind == yaml.AliasNode {
		return c.alias(n.Value, v.Line, v.offset)
	}
	opened := c.open(n.Anchor)
	v.Items = make([]Value, len(n.Content))
	for i, child := range n.Content {
		v.Items[i] = c.convert(child, depth+1)
		if n.Kind == yaml.MappingNode && i%2 == 0 && child.Tag == "!!merge" {
			v.Items[i].Kind = mergeKey
		}
		n.Content[i] = nil // the library's tree can go as ours grows
	}
	switch {
	case n.Kind == yaml.SequenceNode:
		v.Kind = List
	case n.Kind == yaml.MappingNode:
		v.Kind, v.Items = Map, c.merge(v.Items)
	case n.Tag == "!!null":
		v.Text = n.Value
	default:
		v.Kind, v.Text = Scalar, n.Value
	}
	c.count(&v)
	c.close(n.Anchor, opened, &v)
	return v
}
