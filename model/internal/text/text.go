// Package text turns files, as people save them, into UTF-8 with \n line ends.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// ErrBinary marks input that is not text in any encoding.
var ErrBinary = errors.New("this is not a text file")

// Reader yields UTF-8 with \n line ends and no byte-order mark.
type Reader struct {
	io.Reader
	name    string
	lenient *lenient
}

// NewReader decodes r as it streams. A byte-order mark decides the encoding, then
// name if it is given (such as "shift_jis"). Otherwise UTF-16 is told by its zero
// bytes, and the rest is UTF-8, any other byte being taken as Windows-1252.
func NewReader(r io.Reader, name string) (*Reader, error) {
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(4 << 10)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	found, label, mark := marked(head)
	if mark == 0 {
		if found, label, err = unmarked(head, name); err != nil {
			return nil, err
		}
	}
	_, _ = buffered.Discard(mark) // these bytes have been peeked at

	reader := &Reader{name: label}
	var decoder transform.Transformer
	if found == nil {
		reader.lenient = &lenient{}
		decoder = reader.lenient
	} else {
		decoder = found.NewDecoder()
	}
	reader.Reader = &lineEnds{source: transform.NewReader(buffered, decoder)}
	return reader, nil
}

// Guessed reports whether any byte so far has been taken as Windows-1252, which
// is only the likeliest of the legacy code pages.
func (r *Reader) Guessed() bool { return r.lenient != nil && r.lenient.guessed }

// Encoding names the encoding of what has been read so far.
func (r *Reader) Encoding() string {
	if r.Guessed() {
		return "Windows-1252"
	}
	return r.name
}

// Decode is NewReader for a whole file whose encoding is not given.
func Decode(data []byte) (decoded []byte, guessed bool, err error) {
	reader, err := NewReader(bytes.NewReader(data), "")
	if err != nil {
		return nil, false, err
	}
	out := bytes.NewBuffer(make([]byte, 0, len(data)+bytes.MinRead))
	if _, err := out.ReadFrom(reader); err != nil {
		return nil, false, err
	}
	return out.Bytes(), reader.Guessed(), nil
}

// marked reads a byte-order mark. A nil encoding stands for UTF-8.
func marked(head []byte) (found encoding.Encoding, label string, length int) {
	has := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32", 4
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32", 4
	case has("\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", 2
	case has("\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", 2
	}
	for bytes.HasPrefix(head[length:], []byte("\xef\xbb\xbf")) { // some tools add a second
		length += 3
	}
	return nil, "UTF-8", length
}

func unmarked(head []byte, name string) (encoding.Encoding, string, error) {
	if name != "" {
		found, err := htmlindex.Get(strings.Replace(strings.ToLower(name), "cp932", "shift_jis", 1))
		if err != nil {
			return nil, "", fmt.Errorf("unknown encoding %q; try utf-8, utf-16le, windows-1250, windows-1251, windows-1252, macintosh, shift_jis, gbk, big5 or euc-kr", name)
		}
		return found, name, nil
	}
	var zeros [2]int
	for i, b := range bytes.TrimRight(head, "\x00") { // padding says nothing of the encoding
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch even, odd := zeros[0], zeros[1]; {
	case even+odd == 0, even+odd <= 2 && len(head) > 100: // a stray one does not make a file binary
		return nil, "UTF-8", nil
	case odd > 8*even && 16*odd > len(head):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16", nil
	case even > 8*odd && 16*even > len(head):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", nil
	}
	return nil, "", ErrBinary
}
