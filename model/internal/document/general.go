package document

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	// maxValues bounds a document, with its aliases written out. The largest
	// scenario that the other limits allow has about half as many.
	maxValues = 8_000_000
	maxDepth  = 32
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
			return Value{}, &Error{extra.Line, "a second document starts here; keep one scenario in each file"}
		}
	}
	c := converter{anchors: map[*yaml.Node]anchored{}}
	value := c.convert(root.Content[0], 0)
	return value, c.err
}

// converter counts what aliases stand for without ever writing them out.
type converter struct {
	anchors map[*yaml.Node]anchored
	values  int
	err     *Error
}

type anchored struct {
	value  Value
	values int
}

func (c *converter) fail(n *yaml.Node, format string, args ...any) Value {
	if c.err == nil {
		c.err = &Error{n.Line, fmt.Sprintf(format, args...)}
	}
	return Value{}
}

func (c *converter) convert(n *yaml.Node, depth int) Value {
	switch {
	case c.err != nil:
		return Value{}
	case depth > maxDepth:
		return c.fail(n, tooDeep)
	case n.Kind == yaml.AliasNode:
		return c.alias(n)
	}
	before := c.values
	c.values++
	v := Value{Line: int32(n.Line)}
	switch n.Kind {
	case yaml.SequenceNode:
		v.Kind, v.Items = List, c.items(n, depth)
	case yaml.MappingNode:
		v.Kind, v.Items = Map, c.merge(n, c.items(n, depth))
	default:
		v.Text = n.Value
		if n.Tag != "!!null" {
			v.Kind = Scalar
		}
	}
	if n.Anchor != "" {
		c.anchors[n] = anchored{v, c.values - before}
	}
	return v
}

const tooDeep = "lists and maps are nested more than 32 deep, which no scenario needs; check the brackets"

func (c *converter) items(n *yaml.Node, depth int) []Value {
	items := make([]Value, len(n.Content))
	for i, child := range n.Content {
		items[i] = c.convert(child, depth+1)
	}
	return items
}

func (c *converter) alias(n *yaml.Node) Value {
	target, finished := c.anchors[n.Alias]
	if !finished {
		return c.fail(n, "this alias lies inside the value it stands for; remove it")
	}
	// Long texts count too, since the reader looks at each copy.
	if c.values += target.values + len(target.value.Text)/16; c.values > maxValues {
		return c.fail(n, "the aliases expand to more than 8,000,000 values, the limit; use fewer aliases within aliases")
	}
	return target.value
}

// merge replaces each << with the entries it brings that the map lacks.
func (c *converter) merge(n *yaml.Node, items []Value) []Value {
	var sources []Value
	own := items[:0]
	for i := 0; i < len(items); i += 2 {
		switch value := items[i+1]; {
		case n.Content[i].Tag != "!!merge":
			own = append(own, items[i], value)
		case value.Kind == List:
			sources = append(sources, value.Items...)
		default:
			sources = append(sources, value)
		}
	}
	if len(sources) == 0 {
		return own
	}
	present := map[string]bool{}
	for i := 0; i < len(own); i += 2 {
		present[own[i].Text] = true
	}
	for _, source := range sources {
		if source.Kind != Map {
			c.fail(n, "<< merges maps only; give it an alias of a map, as in <<: *defaults")
			return nil
		}
		for i := 0; i < len(source.Items); i += 2 {
			if key := source.Items[i]; !present[key.Text] {
				present[key.Text] = true
				own = append(own, key, source.Items[i+1])
			}
		}
	}
	return own
}

func explain(err error, _ string) *Error {
	return &Error{Message: err.Error()}
}
