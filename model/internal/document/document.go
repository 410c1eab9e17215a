// Package document turns YAML or JSON text into a compact tree of values that
// remember their lines, within bounded time and memory.
package document

import "fmt"

// Kind tells what a Value holds.
type Kind uint8

// The kinds of value. The zero Value is Null.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Value is a scalar, a list or a map. Aliases and merge keys are already resolved.
type Value struct {
	Text  string  // a scalar as written, without its quotes
	Items []Value // a list's items, or a map's keys and values in turn
	Line  int32
	Kind  Kind
}

// Get returns the value under a map's key, or nil if it is absent or null.
func (v *Value) Get(key string) *Value {
	if v == nil || v.Kind != Map {
		return nil
	}
	for i := 0; i < len(v.Items); i += 2 {
		if v.Items[i].Text == key && v.Items[i+1].Kind != Null {
			return &v.Items[i+1]
		}
	}
	return nil
}

// Error says why a text is not a document.
type Error struct {
	Line    int // 0 when unknown
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %s", e.Line, e.Message) }

// Parse reads one document from UTF-8 text.
func Parse(text string) (Value, *Error) {
	return parseGeneral(text)
}
