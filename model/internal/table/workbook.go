package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// workbook reads an .xlsx file (ECMA-376 part 1, section 18) as a stream. A date
// is a number with a certain style, so styles are read along with the values.
//
// excelize takes about twice the time and memory (BenchmarkReaders), and linking
// it would add some 8 ms to the start of every command.
type workbook struct {
	parts    map[string]*zip.File
	shared   []byte // the shared strings, end to end
	ends     []uint32
	styles   []cellStyle
	from1904 bool // dates count from 1904
}

const (
	maxSharedBytes = 96 << 20
	maxSmallPart   = 32 << 20 // of the parts that are read whole
	// Sheets pack about ten to one, and repetitive ones some hundreds to one.
	maxPackingRatio = 200
)

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%s); open it in a spreadsheet and save it again", quote(err.Error()))
}

func workbookSheets(data io.ReaderAt, size int64, options *Options) ([]*sheet, error) {
	archive, err := zip.NewReader(data, size)
	if err != nil {
		return nil, damaged(err)
	}
	w := &workbook{parts: map[string]*zip.File{}}
	var unpacked float64
	for _, part := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
		unpacked += float64(part.UncompressedSize64) // archive/zip holds each part to its word
	}
	switch {
	case unpacked > maxBytes:
		return nil, fmt.Errorf("the workbook unpacks to %s bytes, over the limit of 1 GiB for a table; export the sheet as CSV", Figure(unpacked))
	case unpacked > maxSmallPart && unpacked > maxPackingRatio*float64(size):
		return nil, fmt.Errorf("the workbook unpacks to over %d times its size, which is the limit, as no real table does; export the sheet as CSV", maxPackingRatio)
	case w.parts["xl/workbook.xml"] == nil:
		return nil, errors.New("this is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV")
	}
	sheets, err := w.sheets(options)
	if err != nil {
		return nil, err
	}
	if err := w.readStyles(); err != nil {
		return nil, err
	}
	return sheets, w.readShared()
}

// sheets gives the one asked for, or else all that are visible.
func (w *workbook) sheets(options *Options) ([]*sheet, error) {
	targets := map[string]string{}
	err := w.walk("xl/_rels/workbook.xml.rels", maxSmallPart, func(element xml.StartElement, _ *tokens) error {
		target := attribute(element, "Target")
		if !strings.HasPrefix(target, "/") {
			target = path.Join("xl", target)
		}
		targets[attribute(element, "Id")] = strings.ToLower(strings.TrimPrefix(target, "/"))
		return nil
	})
	if err != nil {
		return nil, err
	}
	var sheets []*sheet
	var names []string
	seen := map[string]bool{}
	err = w.walk("xl/workbook.xml", maxSmallPart, func(element xml.StartElement, _ *tokens) error {
		if flag := attribute(element, "date1904"); flag == "1" || flag == "true" {
			w.from1904 = true
		}
		name, part := attribute(element, "name"), targets[attribute(element, "id")]
		if element.Name.Local != "sheet" || name == "" || seen[part] {
			return nil
		}
		names, seen[part] = append(names, name), true
		hidden := strings.HasSuffix(strings.ToLower(attribute(element, "state")), "hidden")
		if options.Sheet == "" && !hidden || strings.EqualFold(trim(name), trim(options.Sheet)) {
			sheets = append(sheets, &sheet{name: name, rows: func(visit func(row) error) error { return w.rows(part, visit) }})
		}
		return nil
	})
	if err == nil && len(sheets) == 0 {
		err = fmt.Errorf("there is no sheet %s; the workbook has %s", quote(options.Sheet), list(names))
	}
	return sheets, err
}

func (w *workbook) readShared() error {
	return w.walk("xl/sharedstrings.xml", maxBytes, func(element xml.StartElement, in *tokens) error {
		if element.Name.Local != "si" {
			return nil
		}
		value, err := in.content()
		w.shared = append(w.shared, value...)
		w.ends = append(w.ends, uint32(len(w.shared)))
		if len(w.shared)+4*len(w.ends) > maxSharedBytes {
			return errors.New("the workbook holds over 96 MiB of text, which is the limit; export the sheet as CSV")
		}
		return err
	})
}

func (w *workbook) rows(part string, visit func(row) error) error {
	var current row
	size := 0
	err := w.walk(part, maxBytes, func(element xml.StartElement, in *tokens) error {
		switch element.Name.Local {
		case "row":
			if err := visit(current); err != nil {
				return err
			}
			number, _ := strconv.Atoi(attribute(element, "r"))
			current, size = row{max(number, current.line+1), current.cells[:0]}, 0
		case "c":
			column := max(columnOf(attribute(element, "r")), len(current.cells))
			value, err := w.cell(element, in)
			if size += len(value); column >= maxColumns || size > maxRowBytes {
				return damaged(fmt.Errorf("row %d is too long", current.line))
			}
			if value != "" || attribute(element, "r") == "" {
				current.cells = append(append(current.cells, make([]string, column-len(current.cells))...), value)
			}
			return err
		}
		return nil
	})
	if err != nil {
		return err
	}
	return visit(current)
}

// cell gives a cell as text that reads back as the same number, date or time.
func (w *workbook) cell(element xml.StartElement, in *tokens) (string, error) {
	value, err := in.content()
	if err != nil || value == "" {
		return "", err
	}
	switch attribute(element, "t") {
	case "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(w.ends) {
			return "", damaged(errors.New("a cell refers to missing text"))
		}
		from := uint32(0)
		if i > 0 {
			from = w.ends[i-1]
		}
		return string(w.shared[from:w.ends[i]]), nil
	case "b":
		return strconv.FormatBool(value == "1"), nil
	case "", "n":
		number, err := strconv.ParseFloat(value, 64)
		if i, _ := strconv.Atoi(attribute(element, "s")); err == nil && i >= 0 && i < len(w.styles) {
			return w.styles[i].spell(number, w.from1904), nil
		}
	}
	return value, nil
}

// columnOf turns a reference such as AB12 into an index from 0.
func columnOf(reference string) int {
	column := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && reference[i] <= 'Z' && column <= maxColumns; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	return column - 1
}
