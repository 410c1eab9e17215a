package table

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// cellStyle is what a number format makes of a number.
type cellStyle int

const (
	plainStyle cellStyle = iota
	percentStyle
	dateStyle
	timeStyle
)

func (w *workbook) readStyles() error {
	custom := map[int]cellStyle{}
	section := ""
	return w.walk("xl/styles.xml", maxSmallPart, func(element xml.StartElement, _ *tokens) error {
		id, _ := strconv.Atoi(attribute(element, "numFmtId"))
		switch name := element.Name.Local; {
		case name == "numFmts" || name == "cellStyleXfs" || name == "cellXfs" || name == "dxfs":
			section = name
		case name == "numFmt" && section == "numFmts":
			custom[id] = styleOfCode(attribute(element, "formatCode"))
		case name == "xf" && section == "cellXfs":
			style, ok := custom[id]
			if !ok {
				style = builtInStyle(id)
			}
			w.styles = append(w.styles, style)
		}
		return nil
	})
}

func builtInStyle(id int) cellStyle {
	switch {
	case id == 9 || id == 10:
		return percentStyle
	case id >= 18 && id <= 22, id >= 45 && id <= 47, id == 32, id == 33:
		return timeStyle
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return dateStyle
	}
	return plainStyle
}

func styleOfCode(code string) cellStyle {
	code = strings.ToLower(code)
	var symbols strings.Builder
	for i := 0; i < len(code); i++ {
		switch c := code[i]; {
		case c == '\\' || c == '_' || c == '*':
			i++
		case c == '"':
			i += 1 + strings.IndexByte(code[i+1:]+`"`, '"')
		case c == '[' && !strings.HasPrefix(code[i:], "[h"):
			i += strings.IndexByte(code[i:]+"]", ']')
		default:
			symbols.WriteByte(c)
		}
	}
	switch s := symbols.String(); {
	case strings.Contains(s, "general") || strings.Contains(s, "standard"):
		return plainStyle
	case strings.ContainsAny(s, "hs"):
		return timeStyle
	case strings.ContainsAny(s, "dmy"):
		return dateStyle
	case strings.Contains(s, "%"):
		return percentStyle
	}
	return plainStyle
}

// serialEpoch is 1 January 1970 as a spreadsheet's serial number.
const serialEpoch = 25569

func (s cellStyle) spell(number float64, from1904 bool) string {
	const lastSerial, shift1904 = 2958466, 1462
	milliseconds := math.Round(number * day * 1000)
	switch {
	case s == percentStyle:
		return strconv.FormatFloat(100*number, 'g', 14, 64) + "%"
	case s == plainStyle || !(number >= 0 && number < lastSerial):
		text := strconv.FormatFloat(number, 'f', -1, 64)
		if point := strings.IndexByte(text, '.'); point >= 0 && point == len(text)-4 {
			return text + "0" // so that the point cannot pass for a thousands mark
		}
		return text
	case number < 2:
		whole := int(milliseconds)
		return fmt.Sprintf("%02d:%02d:%02d.%03d", whole/3600000, whole/60000%60, whole/1000%60, whole%1000)
	case from1904:
		milliseconds += shift1904 * day * 1000
	}
	moment := time.UnixMilli(int64(milliseconds - serialEpoch*day*1000)).UTC()
	if s == dateStyle && number == math.Floor(number) {
		return moment.Format(time.DateOnly)
	}
	return moment.Format(time.DateTime + ".999")
}
