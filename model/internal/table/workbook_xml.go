package table

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
)

// tokens streams XML, refusing a token too large to be part of a table.
type tokens struct {
	decoder *xml.Decoder
	budget  *io.LimitedReader
}

func (t *tokens) next() (xml.Token, error) {
	t.budget.N = maxRowBytes
	token, err := t.decoder.RawToken()
	switch {
	case t.budget.N <= 0:
		return nil, damaged(errors.New("an entry is longer than 1 MiB"))
	case err != nil && !errors.Is(err, io.EOF):
		return nil, damaged(err)
	}
	return token, err
}

// content reads to the end of the cell or string just opened, and gives its
// value without any formula or phonetic guide.
func (t *tokens) content() (string, error) {
	var value []byte
	wanted, phonetic := false, false
	for depth := 1; depth > 0; {
		token, err := t.next()
		if errors.Is(err, io.EOF) || len(value) > maxRowBytes {
			return "", damaged(errors.New("a cell has no end"))
		} else if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth++
			phonetic = phonetic || token.Name.Local == "rPh"
			wanted = !phonetic && (token.Name.Local == "v" || token.Name.Local == "t")
		case xml.EndElement:
			depth--
			wanted = false
		case xml.CharData:
			if wanted {
				value = append(value, token...)
			}
		}
	}
	return string(value), nil
}

// walk visits the start of each element of a part. A missing part has none.
func (w *workbook) walk(name string, limit uint64, visit func(xml.StartElement, *tokens) error) error {
	part := w.parts[name]
	if part == nil {
		return nil
	}
	if part.UncompressedSize64 > limit {
		return damaged(errors.New(name + " is too large"))
	}
	stream, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer stream.Close()
	budget := &io.LimitedReader{R: stream}
	in := &tokens{decoder: xml.NewDecoder(bufio.NewReader(budget)), budget: budget}
	for {
		token, err := in.next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if element, ok := token.(xml.StartElement); ok {
			if err := visit(element, in); err != nil {
				return err
			}
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
