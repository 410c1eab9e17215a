package text

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEveryEncodingAndLineEndReadsAlike(t *testing.T) {
	want := strings.Repeat("time,calls\n", 900) + "café – €5\n\nend\n"
	encodings := map[string]encoding.Encoding{
		"plain":         unicode.UTF8,
		"marked":        unicode.UTF8BOM,
		"16 little":     unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"16 big":        unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"16 little, no": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"16 big, no":    unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"32":            utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"legacy":        charmap.Windows1252,
	}
	for name, enc := range encodings {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, err := enc.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			got, guessed, err := Decode([]byte(saved))
			if err != nil || string(got) != want || guessed != (name == "legacy") {
				t.Errorf("%s %q: guessed %v, error %v, same %v", name, end, guessed, err, string(got) == want)
			}
			reader, _ := NewReader(strings.NewReader(saved), "")
			if got, _ := io.ReadAll(iotest.OneByteReader(reader)); string(got) != want {
				t.Errorf("%s %q differs when read byte by byte", name, end)
			}
		}
	}
}

func TestNamedEncoding(t *testing.T) {
	saved, _ := japanese.ShiftJIS.NewEncoder().String("時刻,件数")
	reader, err := NewReader(strings.NewReader(saved), "Shift_JIS")
	if err != nil {
		t.Fatal(err)
	}
	if got, _ := io.ReadAll(reader); string(got) != "時刻,件数" {
		t.Errorf("got %q", got)
	}
	if _, err := NewReader(strings.NewReader(saved), "morse"); err == nil {
		t.Error("an unknown encoding was accepted")
	}
}

func TestBinaryIsRefused(t *testing.T) {
	if _, _, err := Decode([]byte("\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02")); !errors.Is(err, ErrBinary) {
		t.Errorf("got %v", err)
	}
}
