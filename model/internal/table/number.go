package table

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// parseNumber reads a finite number whose decimal mark is '.' or ','. The other
// mark, spaces and apostrophes may only part thousands.
func parseNumber(cell string, decimal byte) (float64, bool) {
	if n, rest, count := digits(cell); rest == "" && count > 0 && count < 16 {
		return float64(n), true
	}
	cell, percent := strings.CutSuffix(narrow(cell), "%")
	cell = strings.TrimSpace(cell)
	if cell == "" || strings.Trim(cell, "0123456789.,+-eE '") != "" {
		return 0, false
	}
	whole, fraction, _ := strings.Cut(cell, string(rune(decimal)))
	if i := strings.IndexAny(whole, "., '"); i >= 0 {
		groups := strings.Split(whole, whole[i:i+1])
		if !inThousands(groups) {
			return 0, false
		}
		whole = strings.Join(groups, "")
	}
	if fraction != "" {
		whole += "." + fraction
	}
	value, err := strconv.ParseFloat(whole, 64)
	if percent {
		value /= 100
	}
	return value, err == nil && !math.IsInf(value, 0) && !math.IsNaN(value)
}

// inThousands also allows the Indian grouping, 12,34,567.
func inThousands(groups []string) bool {
	for i, group := range groups {
		if i == 0 {
			group = strings.TrimLeft(group, "+-")
		}
		_, rest, count := digits(group)
		switch {
		case rest != "" || count == 0 || count > 3:
			return false
		case i == 0 && group[0] == '0', i > 0 && count == 1, i == len(groups)-1 && count != 3:
			return false
		}
	}
	return true
}

// anyNumber reads a number with either decimal mark.
func anyNumber(cell string) (float64, bool) {
	if value, ok := parseNumber(cell, '.'); ok {
		return value, true
	}
	return parseNumber(cell, ',')
}

// digits reads the whole number at the start of s.
func digits(s string) (value int, rest string, count int) {
	for count < len(s) && s[count] >= '0' && s[count] <= '9' {
		if count < 18 {
			value = 10*value + int(s[count]-'0')
		}
		count++
	}
	return value, s[count:], count
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// narrow brings typographic and full-width characters down to ASCII.
func narrow(cell string) string {
	if isASCII(cell) {
		return cell
	}
	return strings.Map(func(r rune) rune {
		switch r {
		case '\u00a0', '\u202f', '\u2009', '\u2007':
			return ' '
		case '‐', '‑', '‒', '–', '—', '−', '〜':
			return '-'
		case '’':
			return '\''
		case '\u200b', '\u200e', '\u200f':
			return -1
		}
		return r
	}, width.Fold.String(cell))
}

// isMissing recognises the usual ways of writing "no value".
func isMissing(cell string) bool {
	if len(cell) > 12 {
		return false
	}
	switch cell = strings.ToLower(narrow(cell)); cell {
	case "", "-", "--", ".", "?", "na", "n/a", "n.a.", "nan", "nat", "null", "none", `\n`, "missing", "#n/a", "#nv", "(blank)":
		return true
	}
	return cell[0] == '#' && (strings.HasSuffix(cell, "!") || strings.HasSuffix(cell, "?"))
}

// Figure writes a number for people: thousands parted, and no idle decimals.
func Figure(value float64) string {
	decimals := 3
	if value >= 1000 {
		decimals = 2
	}
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(value, 'f', decimals, 64), ".")
	for i := len(whole) - 3; i > 0 && whole[i-1] != '-'; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	return strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), ".")
}
