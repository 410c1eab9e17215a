package document

import (
	"cmp"
	"slices"
	"strings"
)

// Editor changes values in a document whose root is a map, and keeps the rest
// of its text as it is. It makes each edit in both the tree and the text, and so
// can tell at the end whether the new text says what it should.
type Editor struct {
	Root    Value
	text    string
	patches []patch
	ends    map[int32]int // by offset, where the scalars that were replaced end
}

type patch struct {
	from, to int
	text     string
}

// NewEditor starts editing a text.
func NewEditor(text string) (*Editor, *Error) {
	root, err := Parse(text)
	return &Editor{Root: root, text: text, ends: map[int32]int{}}, err
}

// Replace gives a scalar in Root a new text, or makes it null if that is empty.
func (e *Editor) Replace(v *Value, text string) {
	to := e.end(v)
	from := min(e.start(v), to)
	spelling := e.spell(text)
	if v.Kind == Null && v.Text == "" {
		spelling = " " + spelling
	}
	e.patches = append(e.patches, patch{from, to, spelling})
	e.ends[v.offset] = to
	*v = Value{Kind: Scalar, Text: text, offset: v.offset}
	if text == "" {
		v.Kind = Null
	}
}

func (e *Editor) find(key string) int {
	for i := 0; i < len(e.Root.Items); i += 2 {
		if e.Root.Items[i].Text == key {
			return i
		}
	}
	return -1
}

// Set gives a key of the root a scalar. A new key goes after the key named by after.
func (e *Editor) Set(key, text, after string) {
	if at := e.find(key); at >= 0 {
		e.Replace(&e.Root.Items[at+1], text)
		return
	}
	e.insert(e.find(after), key, " "+e.spell(text), Value{Kind: Scalar, Text: text})
}

// insert adds an entry to the root, after the one whose key is at the given place.
func (e *Editor) insert(after int, key, spelling string, v Value) {
	previous := &e.Root.Items[after]
	at, lead := e.entryEnd(after), "\n"+e.indent(int(previous.offset))
	if e.isFlow(&e.Root) {
		if lead = "," + lead; !e.leadsLine(int(previous.offset)) {
			lead = ", "
		}
	} else {
		at = e.blockEnd(at, len(lead)-1)
	}
	e.patches = append(e.patches, patch{at, at, lead + e.spell(key) + ":" + spelling})
	e.Root.Items = slices.Insert(slices.Clone(e.Root.Items), after+2, Value{Kind: Scalar, Text: key}, v)
}

// SetList keeps the first items of the list under a key of the root, and adds
// more. A new key goes after the key named by after.
func (e *Editor) SetList(key string, keep int, more []string, after string) {
	at, old, list := e.find(key), Value{}, Value{Kind: List}
	if at >= 0 {
		old = e.Root.Items[at+1]
	}
	list.Items = slices.Clone(old.Items[:keep])
	spellings := make([]string, len(more))
	for i, text := range more {
		list.Items, spellings[i] = append(list.Items, Value{Kind: Scalar, Text: text}), e.spell(text)
	}
	if at < 0 {
		at = e.find(after)
		e.insert(at, key, e.newList(at, spellings), list)
		return
	}
	e.Root.Items[at+1] = list
	switch {
	case keep == 0 && len(more) == 0 && len(old.Items) > 0 && !e.isFlow(&old):
		colon := e.afterColon(at)
		e.patches = append(e.patches, patch{colon, colon, " []"})
		e.editBlockList(&old, 0, nil)
	case keep == 0 && (len(old.Items) == 0 || e.isFlow(&old)):
		colon := e.afterColon(at)
		e.patches = append(e.patches, patch{colon, max(colon, e.end(&old)), e.newList(at, spellings)})
	case e.isFlow(&old):
		e.editFlowList(&old, keep, more)
	default:
		e.editBlockList(&old, keep, spellings)
	}
}

func (e *Editor) afterColon(key int) int {
	end := e.end(&e.Root.Items[key])
	return end + strings.IndexByte(e.text[end:], ':') + 1
}

func (e *Editor) newList(key int, spellings []string) string {
	if e.isFlow(&e.Root) || len(spellings) == 0 {
		return " [" + strings.Join(spellings, ", ") + "]"
	}
	dash := "\n" + e.indent(int(e.Root.Items[key].offset)) + "  - "
	return dash + strings.Join(spellings, dash)
}

func (e *Editor) editFlowList(old *Value, keep int, more []string) {
	last := &old.Items[len(old.Items)-1]
	separator, text := ", ", ""
	if e.leadsLine(int(last.offset)) {
		separator = ",\n" + e.indent(int(last.offset))
	}
	for _, item := range more {
		text += separator + quoted(item)
	}
	e.patches = append(e.patches, patch{e.end(&old.Items[keep-1]), e.end(last), text})
}

// editBlockList takes a dropped item's whole line, or turns it into a comment if it has one.
func (e *Editor) editBlockList(old *Value, keep int, spellings []string) {
	for i := keep; i < len(old.Items); i++ {
		item := &old.Items[i]
		from, to := e.lineStart(int(item.offset)), lineEnd(e.text, e.end(item))
		if line := e.text[from:to]; len(Comments(line)) > 0 && !strings.Contains(line, "\n") {
			dash := to - len(strings.TrimLeft(line, " "))
			e.patches = append(e.patches, patch{dash, dash, "# "})
		} else {
			e.patches = append(e.patches, patch{max(0, from-1), to, ""})
		}
	}
	if len(spellings) > 0 {
		at, dash := lineEnd(e.text, e.end(old)), "\n"+e.indent(e.start(old))+"- "
		e.patches = append(e.patches, patch{at, at, dash + strings.Join(spellings, dash)})
	}
}

// Text returns the edited document. If its layout defeats the edits, as an
// anchor on an edited value can, the result is JSON with the right values.
func (e *Editor) Text() string {
	slices.SortStableFunc(e.patches, func(a, b patch) int { return cmp.Compare(a.from, b.from) })
	var out strings.Builder
	at := 0
	for _, p := range slices.Compact(e.patches) { // merge keys lead to the same text more than once
		out.WriteString(e.text[at:max(at, p.from)] + p.text)
		at = max(at, p.to)
	}
	out.WriteString(e.text[at:])
	if root, err := Parse(out.String()); err != nil || !root.Equal(&e.Root) {
		return e.JSON()
	}
	return out.String()
}

// spell writes a scalar so that JSON stays JSON, and YAML has no needless quotes.
func (e *Editor) spell(text string) string {
	if text == "" || e.isFlow(&e.Root) {
		return jsonScalar(text, text == "")
	}
	if v, stoppedAt, _ := parsePlain("[" + text + "]"); stoppedAt == 0 && len(v.Items) == 1 && v.Items[0].Kind == Scalar && v.Items[0].Text == text {
		return text
	}
	return quoted(text)
}
