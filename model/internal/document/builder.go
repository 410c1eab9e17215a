package document

const (
	// The largest scenario that its own limits allow has under 5,000,000 values.
	maxValues   = 6_000_000
	maxItems    = 2_000_002
	maxExpanded = 20_000_000
	maxDepth    = 32
	// maxMarks bounds the library's tree, which takes some 200 bytes a value.
	maxMarks = 1_250_000
)

// builder holds what both parsers share: the limits, anchors and merge keys. It
// counts what aliases stand for without ever writing them out.
type builder struct {
	anchors  map[string]anchored
	values   int
	expanded int
	err      *Error
}

type anchored struct {
	value    Value
	size     int
	finished bool
}

func (b *builder) fail(line int32, message string) {
	if b.err == nil {
		b.err = &Error{int(line), message}
	}
}

// count admits one more value. Long texts weigh more, since each copy gets read.
func (b *builder) count(v *Value) {
	b.expanded += 1 + len(v.Text)/64
	if b.values++; b.values > maxValues {
		b.fail(v.Line, "the file holds more than 6,000,000 values, the limit; a scenario may have up to 100,000 nodes and 1,000,000 routes")
	}
}

func (b *builder) checkSize(line int32, depth, items int) {
	if depth > maxDepth {
		b.fail(line, "lists and maps are nested more than 32 deep, the limit; check the brackets")
	} else if items > maxItems {
		b.fail(line, "this list or map has more than 1,000,000 entries, the limit; a scenario may have up to 100,000 nodes and 1,000,000 routes")
	}
}

// open begins a value with an anchor, and returns what close needs.
func (b *builder) open(anchor string) int {
	if anchor != "" {
		if b.anchors == nil {
			b.anchors = map[string]anchored{}
		}
		b.anchors[anchor] = anchored{}
	}
	return b.expanded
}

func (b *builder) close(anchor string, opened int, v *Value) {
	if anchor != "" && !b.anchors[anchor].finished { // an inner anchor of the same name is the later one
		b.anchors[anchor] = anchored{*v, b.expanded - opened, true}
	}
}

// alias returns an anchor's value as it stands at another place.
func (b *builder) alias(anchor string, line, offset int32) Value {
	target := b.anchors[anchor]
	if !target.finished {
		b.fail(line, "this alias lies inside the value it stands for; remove it")
	}
	b.count(&Value{Line: line})
	if b.expanded += target.size; b.expanded > maxExpanded {
		b.fail(line, "the aliases expand to more than 20,000,000 values, the limit; use fewer aliases within aliases")
	}
	target.value.Line, target.value.offset = line, offset
	return target.value
}

// merge replaces each << in a map's items with the entries it brings that the map lacks.
func (b *builder) merge(items []Value) []Value {
	var sources []Value
	own := items[:0]
	for i := 0; i < len(items); i += 2 {
		switch key, value := &items[i], &items[i+1]; {
		case key.Kind != mergeKey && len(own) == i:
			own = items[:i+2]
		case key.Kind != mergeKey:
			own = append(own, *key, *value)
		case value.Kind == List:
			sources = append(sources, value.Items...)
		default:
			sources = append(sources, *value)
		}
	}
	if len(sources) == 0 || b.err != nil {
		return own
	}
	present := map[string]bool{}
	for i := 0; i < len(own); i += 2 {
		present[own[i].Text] = true
	}
	for _, source := range sources {
		if source.Kind != Map {
			b.fail(source.Line, "<< merges maps only; give it an alias of a map, as in <<: *defaults")
			return nil
		}
		for i := 0; i < len(source.Items) && b.err == nil; i += 2 {
			if key := source.Items[i]; !present[key.Text] {
				present[key.Text] = true
				own = append(own, key, source.Items[i+1])
				b.values++
				b.count(&key)
			}
		}
	}
	return own
}
