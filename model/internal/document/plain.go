package document

// parser reads JSON and the YAML that people and programs usually write: block
// and flow collections, scalars of one line, comments, anchors and merge keys.
type parser struct {
	scanner
	builder
	depth int
	stack []Value // the items of the collections that are still open
	slab  []Value // finished collections are cut from it, to spare allocations
}

// parsePlain gives up at the first thing it is not sure of, and says on which line.
func parsePlain(text string) (root Value, stoppedAt int, err *Error) {
	if line := unusualCharacter(text); line > 0 {
		return Value{}, line, nil
	}
	p := parser{scanner: scanner{text: text, line: 1}}
	p.skipBlank(false)
	if p.atMarker("---") {
		p.at += 3
		p.endLine()
	}
	if p.column() >= 0 {
		root = p.block()
	}
	if p.at < len(text) {
		p.stop()
	}
	return root, int(p.stoppedAt), p.err
}

func (p *parser) going() bool { return p.stoppedAt == 0 && p.err == nil }

// begin opens a collection. Its items are the stack from the returned base on.
func (p *parser) begin(kind Kind) (v Value, base int) {
	p.depth++
	p.checkSize(p.line, p.depth, 0)
	return Value{Kind: kind, Line: p.line, offset: int32(p.at)}, len(p.stack)
}

func (p *parser) push(base int, v Value) {
	p.stack = append(p.stack, v)
	p.checkSize(p.line, 0, len(p.stack)-base)
}

func (p *parser) end(v Value, base int) Value {
	const slabSize = 1024
	items := p.stack[base:]
	p.stack, p.depth = p.stack[:base], p.depth-1
	if !p.going() {
		return Value{}
	}
	if v.Kind == Map {
		items = p.merge(items)
	}
	if len(items) > len(p.slab) {
		p.slab = make([]Value, max(len(items), min(slabSize, len(p.text)/4)))
	}
	v.Items, p.slab = p.slab[:len(items):len(items)], p.slab[len(items):]
	copy(v.Items, items)
	p.count(&v)
	return v
}

// block reads the value that starts here, and moves on to the next line's content.
func (p *parser) block() Value {
	if p.atIndicator('-') {
		return p.blockList()
	}
	indent, start := p.column(), p.scanner
	v := p.inline(false)
	if p.skipSpaces(); !p.atIndicator(':') || p.line != start.line {
		p.endLine()
		return v
	}
	p.scanner = start
	p.values-- // the key is about to be counted again
	return p.blockMap(indent)
}

func (p *parser) blockList() Value {
	indent := p.column()
	v, base := p.begin(List)
	for p.going() && p.column() == indent && p.atIndicator('-') {
		p.at++
		p.push(base, p.blockValue(indent, false))
	}
	if p.column() > indent {
		p.stop()
	}
	return p.end(v, base)
}

func (p *parser) blockMap(indent int) Value {
	v, base := p.begin(Map)
	for p.going() && p.column() == indent {
		p.push(base, p.key(false))
		if p.skipSpaces(); !p.atIndicator(':') {
			p.stop()
			break
		}
		p.at++
		p.push(base, p.blockValue(indent, true))
	}
	if p.column() > indent {
		p.stop()
	}
	return p.end(v, base)
}

// blockValue reads what follows the dash of a list, or the colon of a map, at an indent.
func (p *parser) blockValue(indent int, inMap bool) Value {
	v := Value{Line: p.line, offset: int32(p.at)}
	p.skipSpaces()
	anchor := p.name('&')
	opened := p.open(anchor)
	switch p.skipSpaces(); {
	case p.atLineEnd():
		p.endLine()
		if p.column() > indent || inMap && p.column() == indent && p.atIndicator('-') {
			v = p.unaliased(anchor).block()
		} else {
			p.count(&v)
		}
	case inMap || anchor != "":
		v = p.unaliased(anchor).inline(false)
		p.endLine()
	default:
		v = p.block()
	}
	p.close(anchor, opened, &v)
	return v
}

// unaliased gives up on an anchor of an alias, which YAML forbids.
func (p *parser) unaliased(anchor string) *parser {
	if anchor != "" && p.peek() == '*' {
		p.stop()
	}
	return p
}

func (p *parser) key(inFlow bool) Value {
	plain := p.peek() == '<'
	v := p.scalar(inFlow)
	if plain && v.Text == "<<" {
		v.Kind = mergeKey
	}
	p.count(&v)
	return v
}

// inline reads a scalar, an alias or a collection in brackets.
func (p *parser) inline(inFlow bool) Value {
	switch p.peek() {
	case '[':
		return p.flow(List, ']')
	case '{':
		return p.flow(Map, '}')
	case '*':
		offset := int32(p.at)
		anchor := p.name('*')
		if _, known := p.anchors[anchor]; !known {
			p.stop()
			return Value{}
		}
		return p.alias(anchor, p.line, offset)
	}
	v := p.scalar(inFlow)
	p.count(&v)
	return v
}

func (p *parser) flow(kind Kind, closer byte) Value {
	v, base := p.begin(kind)
	p.at++
	for p.skipBlank(true); p.going() && p.peek() != closer; p.skipBlank(true) {
		if kind == Map {
			p.push(base, p.key(true))
			if p.skipBlank(true); !p.take(':') {
				p.stop()
			}
			p.skipBlank(true)
		}
		p.push(base, p.flowValue())
		line := p.line
		if p.skipBlank(true); !p.take(',') && p.peek() != closer {
			p.line = line // the comma or bracket is missing from the line before
			p.stop()
		}
	}
	p.take(closer)
	return p.end(v, base)
}

func (p *parser) flowValue() Value {
	if p.peek() != '&' {
		return p.inline(true)
	}
	anchor := p.name('&')
	opened := p.open(anchor)
	p.skipBlank(true)
	v := p.unaliased(anchor).inline(true)
	p.close(anchor, opened, &v)
	return v
}
