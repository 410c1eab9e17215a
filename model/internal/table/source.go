package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"
)

// errEnough ends a scan early without fault.
var errEnough = errors.New("enough rows")

// row is one line of cells. During a scan its slice is reused.
type row struct {
	line  int
	cells []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// sheet is a source of rows that can be scanned more than once.
type sheet struct {
	name string // empty for a text file
	rows func(visit func(row) error) error
	text *delimited // nil in a workbook

	outline *outline // once surveyed
	whole   []row    // all the rows, if the sample held them
}

// scan visits each row that is not blank, with its cells trimmed.
func (s *sheet) scan(visit func(row) error) error {
	if s.whole != nil {
		for _, r := range s.whole {
			if err := visit(r); err != nil {
				return err
			}
		}
		return nil
	}
	err := s.rows(func(r row) error {
		width := 0
		for i, cell := range r.cells {
			if r.cells[i] = trim(cell); r.cells[i] != "" {
				width = i + 1
			}
		}
		if width == 0 {
			return nil
		}
		return visit(row{r.line, r.cells[:width]})
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// trim also undoes the ways in which exports force a cell to be text.
func trim(cell string) string {
	if cell == "" || cell[0] > '\'' && cell[0] < 0x7f && cell[0] != '=' && cell[len(cell)-1] > ' ' && cell[len(cell)-1] < 0x7f {
		return cell
	}
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if inner, ok := strings.CutPrefix(cell, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	if strings.HasPrefix(cell, "'") {
		return strings.TrimSuffix(cell[1:], "'")
	}
	return cell
}

// place names a row as the user's program does.
func (s *sheet) place(line int) string {
	if s.text == nil {
		return fmt.Sprintf("row %d", line)
	}
	return fmt.Sprintf("line %d", line)
}

func (s *sheet) format() string { return s.text.describe() }

func (s *sheet) guessedEncoding() bool { return s.text != nil && s.text.guessed }

// explain adds the encoding as a suspect when it had to be guessed.
func (s *sheet) explain(err error, options *Options) error {
	if s.guessedEncoding() {
		return fmt.Errorf("%w (the file is not UTF-8 and was read as Windows-1252; name another encoding with %s)", err, options.setting("encoding", "NAME"))
	}
	return err
}

// file is one sheet of text, or a workbook's. It is opened anew for each reading.
type file struct {
	io.ReaderAt
	sheets []*sheet
}

func (f *file) sheetNames() []string {
	names := make([]string, len(f.sheets))
	for i, s := range f.sheets {
		names[i] = s.name
	}
	return names
}

func open(path string) (handle *os.File, size int64, err error) {
	info, err := os.Stat(path) // before opening, which would wait for ever on a pipe
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, 0, errors.New("no such file; check the name and the folder")
	case err != nil:
		return nil, 0, err
	case !info.Mode().IsRegular():
		return nil, 0, errors.New("this is a folder, pipe or device; a table must be an ordinary file")
	case info.Size() > maxBytes:
		return nil, 0, errors.New("larger than 1 GiB, the limit for a table; export a shorter period, or counts per interval")
	}
	handle, err = os.Open(path)
	return handle, info.Size(), err
}

// sheetsOf goes by the content, since exports often carry the wrong extension.
func sheetsOf(data io.ReaderAt, size int64, options *Options) ([]*sheet, error) {
	head := make([]byte, 8)
	n, _ := data.ReadAt(head, 0) // a real fault will recur when the rows are read
	has := func(magic string) bool { return bytes.HasPrefix(head[:n], []byte(magic)) }
	switch {
	case has("PK\x03\x04"):
		return workbookSheets(data, size, options)
	case has("\xd0\xcf\x11\xe0"):
		return nil, errors.New("this is an old .xls workbook, or one with a password; save it as .xlsx without one, or as CSV")
	case has("\x1f\x8b"):
		return nil, errors.New("this file is compressed with gzip; unpack it first")
	case has("%PDF"):
		return nil, errors.New("this is a PDF; export the table as CSV or .xlsx")
	}
	text, err := newDelimited(data, size, options.Encoding)
	if err != nil {
		return nil, err
	}
	return []*sheet{{rows: text.rows, text: text}}, nil
}
