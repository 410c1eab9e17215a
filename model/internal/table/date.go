package table

import (
	"fmt"
	"strings"
	"time"
	"unicode"
)

// dayKind is the way in which a table names its days.
type dayKind uint8

const (
	noDay    dayKind = iota
	calendar         // number counts days from 1 January 1970
	yearless         // the same, in the stand-in year
	weekday          // 0 is Monday
	ordinal          // "Day 3"
)

// standInYear is a leap year, so that it holds every date.
const standInYear = 2000

// dayLabel names one day.
type dayLabel struct {
	kind   dayKind
	number int32
}

func (d dayLabel) time() time.Time { return time.Unix(int64(d.number)*int64(day), 0).UTC() }

func (d dayLabel) dated() bool { return d.kind == calendar || d.kind == yearless }

func (d dayLabel) plus(days int) dayLabel {
	d.number += int32(days)
	if d.kind == weekday {
		d.number = (d.number%7 + 7) % 7
	}
	return d
}

// weekday counts from Monday, or is -1 if unknown.
func (d dayLabel) weekday() int {
	switch d.kind {
	case calendar:
		return (int(d.time().Weekday()) + 6) % 7
	case weekday:
		return int(d.number)
	}
	return -1
}

func (d dayLabel) String() string {
	switch d.kind {
	case calendar:
		return d.time().Format(time.DateOnly)
	case yearless:
		return d.time().Format("2 Jan")
	case weekday:
		return time.Weekday((d.number + 1) % 7).String()
	case ordinal:
		return fmt.Sprintf("day %d", d.number)
	}
	return "the day"
}

// writtenDate is a date as written. If open, first and second are day and month
// in an order that the cell does not tell; otherwise they are month and day.
type writtenDate struct {
	kind                dayKind
	first, second, year int
	open                bool
	dotted              bool // 03.04.2024 is day first wherever it is written
}

func (w writtenDate) resolve(order string) (dayLabel, bool) {
	if w.kind != calendar && w.kind != yearless {
		return dayLabel{w.kind, int32(w.first)}, true
	}
	year, month, date := w.year, w.first, w.second
	switch {
	case w.open && order == YearFirst && w.kind == calendar:
		year, month, date = w.first, w.second, w.year
	case w.open && order == DayFirst:
		month, date = date, month
	}
	switch {
	case w.kind == yearless:
		year = standInYear
	case year < 70:
		year += 2000
	case year < 100:
		year += 1900
	}
	moment := time.Date(year, time.Month(month), date, 0, 0, 0, 0, time.UTC)
	valid := month >= 1 && month <= 12 && date >= 1 && year >= 1899 && year < 2200 && (date <= 28 || date <= 31 && moment.Day() == date)
	return dayLabel{w.kind, int32(moment.Unix() / int64(day))}, valid
}

func (w writtenDate) possible() bool {
	if _, ok := w.resolve(MonthFirst); ok || !w.open {
		return ok
	}
	_, ok := w.resolve(DayFirst)
	return ok
}

// cutDate reads the date at the start of s, which is in lower case.
func cutDate(s string) (date writtenDate, rest string, ok bool) {
	first, rest, count := digits(s)
	switch {
	case count == 0:
		date, rest, ok = cutMonthFirst(s)
	case count == 8 || count == 12 || count == 14:
		compact, _, _ := digits(s[:8])
		date, rest, ok = writtenDate{kind: calendar, year: compact / 10000, first: compact / 100 % 100, second: compact % 100}, s[8:], compact > 19000000
	case count <= 4 && rest != "":
		if date, rest, ok = cutNumeric(first, count, rest); !ok {
			date, rest, ok = cutDayFirst(first, count, s[count:])
		}
	}
	return date, rest, ok && date.possible()
}

func cutNumeric(first, firstCount int, s string) (writtenDate, string, bool) {
	mark := s[:1]
	second, rest, count := digits(skip(s[1:], " "))
	if !strings.Contains("-/.", mark) || count == 0 || count > 2 {
		return writtenDate{}, "", false
	}
	date := writtenDate{kind: yearless, first: first, second: second, open: true, dotted: mark == "."}
	rest, marked := strings.CutPrefix(rest, mark)
	if !marked { // 7.30 and 9-10 are times
		return date, rest, mark == "/" && firstCount <= 2
	}
	third, after, count := digits(skip(rest, " "))
	switch {
	case firstCount == 4:
		return writtenDate{kind: calendar, year: first, first: second, second: third}, strings.TrimPrefix(after, "."), count == 1 || count == 2
	case count == 4 || count == 2 && rest[0] != ' ':
		date.kind, date.year = calendar, third
		clock := date.dotted && count == 2 && (third == 0 || second > 12) // as in 07.30.00
		return date, after, !clock
	}
	return date, rest, date.dotted
}

// cutDayFirst reads the rest of "4 March 2024", "04-Mar-24" or "2024-Mar-04".
func cutDayFirst(number, count int, s string) (writtenDate, string, bool) {
	name, rest := cutWord(skipFiller(s))
	month := monthOf(name)
	if month == 0 {
		return writtenDate{}, "", false
	}
	if count == 4 {
		date, rest, _ := digits(skip(rest, " -/."))
		return writtenDate{kind: calendar, year: number, first: month, second: date}, rest, true
	}
	date, rest := cutYear(writtenDate{first: month, second: number}, rest)
	return date, rest, true
}

// cutMonthFirst reads "March 4th, 2024" or "Day 4".
func cutMonthFirst(s string) (writtenDate, string, bool) {
	name, rest := cutWord(s)
	number, rest, count := digits(skip(rest, " -/._"))
	if count > 0 && count < 6 && among(name, "day d tag jour dia día dag") {
		return writtenDate{kind: ordinal, first: number}, rest, true
	}
	if count == 0 || count > 2 || monthOf(name) == 0 {
		return writtenDate{}, "", false
	}
	if suffix, after := cutWord(rest); among(suffix, "st nd rd th") {
		rest = after
	}
	date, rest := cutYear(writtenDate{first: monthOf(name), second: number}, rest)
	return date, rest, true
}

func cutYear(date writtenDate, s string) (writtenDate, string) {
	year, rest, count := digits(skipFiller(s))
	attached := strings.HasPrefix(s, "-") || strings.HasPrefix(s, "/")
	if count == 4 && year >= 1899 && year < 2200 || count == 2 && (attached || rest == "" || rest[0] == ' ' && strings.Contains(rest, ":")) {
		date.kind, date.year = calendar, year
		return date, rest
	}
	date.kind = yearless
	return date, skip(s, ".")
}

// skipFiller passes the marks and small words between the parts of a date.
func skipFiller(s string) string {
	for {
		s = skip(s, " -/.,")
		word, rest := cutWord(s)
		if !among(word, "st nd rd th er of de") {
			return s
		}
		s = rest
	}
}

func skip(s, marks string) string { return strings.TrimLeft(s, marks) }

func cutWord(s string) (word, rest string) {
	end := strings.IndexFunc(s, func(r rune) bool { return !unicode.IsLetter(r) })
	if end < 0 {
		return s, ""
	}
	return s[:end], s[end:]
}

// monthOf knows English, German, French, Spanish, Italian, Portuguese and Dutch.
func monthOf(word string) int {
	if len(word) < 3 {
		return 0
	}
	return 1 + indexAmong(word,
		"jan january januar jän janv janvier ene enero gen gennaio janeiro januari",
		"feb february februar févr fév février febrero febbraio fev fevereiro februari",
		"mar march mär mrz märz mars marzo março mrt maart",
		"apr april avr avril abr abril aprile",
		"may mai mayo mag maggio maio mei",
		"jun june juni juin junio giu giugno junho",
		"jul july juli juil juillet julio lug luglio julho",
		"aug august août ago agosto augustus",
		"sep sept september septembre septiembre set settembre setembro",
		"oct october okt oktober octobre octubre ott ottobre out outubro",
		"nov november novembre noviembre novembro",
		"dec december dez dezember déc décembre dic diciembre dicembre dezembro")
}

// weekdayOf counts from Monday, or is -1.
func weekdayOf(word string) int {
	return indexAmong(word,
		"mon monday mondays mo montag lun lundi lunes lunedì segunda maandag",
		"tue tues tuesday tuesdays tu di dienstag mar mardi martes martedì terça dinsdag",
		"wed weds wednesday wednesdays we mi mittwoch mer mercredi mié miércoles mercoledì quarta woensdag",
		"thu thur thurs thursday thursdays th do donnerstag jeu jeudi jue jueves giovedì quinta donderdag",
		"fri friday fridays fr freitag ven vendredi vie viernes venerdì sexta vrijdag",
		"sat saturday saturdays sa samstag sam samedi sáb sábado sabato zaterdag",
		"sun sunday sundays su so sonntag dim dimanche dom domingo domenica zondag")
}
