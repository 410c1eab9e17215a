package model

import (
	"math"
	"strconv"
	"strings"
)

// FormatNumber writes a figure for people: about three significant figures, all
// the digits of a whole part with commas between thousands, and "–" for NaN.
func FormatNumber(x float64) string {
	size := math.Abs(x)
	switch {
	case math.IsNaN(x):
		return "–"
	case math.IsInf(x, 0):
		return "∞"
	case x == 0:
		return "0"
	case size < 1e-4 || size >= 1e12:
		return strconv.FormatFloat(x, 'g', 2, 64)
	case size < 99.95:
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	digits := strconv.FormatFloat(size, 'f', 0, 64)
	var text strings.Builder
	if x < 0 {
		text.WriteByte('-')
	}
	for i, digit := range digits {
		if i > 0 && (len(digits)-i)%3 == 0 {
			text.WriteByte(',')
		}
		text.WriteRune(digit)
	}
	return text.String()
}
