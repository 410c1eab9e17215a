package text

import (
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// lenient passes UTF-8 through and reads any other byte as Windows-1252. It decides
// byte by byte, as the first accent of a long file may come on its last line.
type lenient struct {
	transform.NopResetter
	guessed bool
}

func (l *lenient) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if len(src) <= len(dst) && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		if written+utf8.UTFMax > len(dst) {
			return written, read, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			r, l.guessed = charmap.Windows1252.DecodeByte(src[read]), true
		}
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// lineEnds turns \r\n and a lone \r into \n, and drops the ctrl+Z and zero bytes
// with which some programs end a file.
type lineEnds struct {
	source      io.Reader
	afterReturn bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	for {
		n, err := l.source.Read(p)
		if kept := l.filter(p[:n]); kept > 0 || n == 0 || err != nil {
			return kept, err
		}
	}
}

func (l *lineEnds) filter(p []byte) (kept int) {
	const ctrlZ = 0x1a
	if !l.afterReturn && bytes.IndexByte(p, '\r') < 0 && bytes.IndexByte(p, ctrlZ) < 0 && bytes.IndexByte(p, 0) < 0 {
		return len(p)
	}
	for _, b := range p {
		drop := b == ctrlZ || b == 0 || b == '\n' && l.afterReturn
		l.afterReturn = b == '\r'
		if l.afterReturn {
			b = '\n'
		}
		if !drop {
			p[kept] = b
			kept++
		}
	}
	return kept
}
