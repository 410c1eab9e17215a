package table

import (
	"strings"
	"unicode"
)

// What headings tend to say. These only rank columns whose cells already fit a role.
const (
	countWords    = "calls call count counts arrivals arrival arrived offered volume contacts patients visits visitors attendances admissions customers requests orders tickets jobs chats emails demand incoming inbound received n qty quantity freq frequency rate lambda anrufe anzahl ankünfte appels arrivées llamadas llegadas chiamate chamadas aantal 件数"
	pluralWords   = "calls count counts arrivals volume rate"
	demandWords   = "offered arrivals arrived incoming inbound received presented demand"
	outcomeWords  = "answered handled abandoned abandon abandons lost missed served completed outbound forecast departures"
	measureWords  = "id duration aht asa wait waiting handle handling talk hold wrap acw length los service level sl occupancy pct percent age cost price seconds secs sec minutes mins ms dauer durée duración phone code priority year month week weekday"
	staffWords    = "servers server staff staffed staffing agents agent roster rota headcount fte nurses doctors beds operators tellers cashiers scheduled rostered duty mitarbeiter personal agenten effectif agentes"
	indexWords    = "rownames row rows index idx id no nr unnamed line seq x"
	timeWords     = "time times timestamp datetime ts t when period interval slot bucket start from begin hour hours hr minute minutes min second seconds sec elapsed epoch clock zeit uhrzeit stunde heure hora ora tijd"
	dateWords     = "date day datum tag jour fecha dia día data"
	startWords    = "arrival arrived arrive arrivals start started begin from created opened received queued entered in von"
	endWords      = "end ended ending to until till finish finished stop out closed departure departed discharge answered bis ende fin"
	durationWords = "duration service interarrival gap response aht asa wait waiting handle handling talk hold wrap acw length los avg average dauer durée birth dob born"
	sumWords      = "total totals subtotal sum summe gesamt gesamtergebnis insgesamt totaal totale totaux somme suma 合計 合计"
	totalWords    = sumWords + " overall average avg mean median max min maximum minimum moyenne mittelwert"
)

// among reports whether word is one of the space-separated words.
func among(word, words string) bool {
	if word == "" || !strings.Contains(words, word) {
		return false
	}
	for known := range strings.SplitSeq(words, " ") {
		if known == word {
			return true
		}
	}
	return false
}

func indexAmong(word string, lists ...string) int {
	for i, words := range lists {
		if among(word, words) {
			return i
		}
	}
	return -1
}

// wordsOf splits a heading at marks and at the humps of CamelCase, in lower case.
func wordsOf(heading string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range narrow(heading) {
		switch {
		case r == '/':
			spaced.WriteString(" per ")
		case unicode.IsUpper(r) && unicode.IsLower(previous), unicode.IsLetter(r) && unicode.IsDigit(previous):
			spaced.WriteString(" " + string(unicode.ToLower(r)))
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			spaced.WriteRune(unicode.ToLower(r))
		default:
			spaced.WriteByte(' ')
		}
		previous = r
	}
	return strings.Fields(spaced.String())
}

func mentions(heading, words string) bool {
	for _, word := range wordsOf(heading) {
		if among(word, words) {
			return true
		}
	}
	return false
}

// sameName ignores case, spaces and punctuation.
func sameName(a, b string) bool {
	key := strings.Join(wordsOf(a), "")
	return a == b || key != "" && key == strings.Join(wordsOf(b), "")
}

// unitNamed gives the seconds in the unit of time that a word names, or 0.
func unitNamed(word string) float64 {
	return [...]float64{0, 0.001, 1, minute, hour, day}[1+indexAmong(word,
		"ms millis milliseconds", "s sec secs second seconds", "min mins minute minutes",
		"h hr hrs hour hours stunde heure hora ora uur", "day days")]
}

// perUnit reads the unit in "calls per hour" or "calls/min", in seconds, or 0.
func perUnit(heading string) float64 {
	words := wordsOf(heading)
	for i, word := range words {
		if among(word, "per pro par por") && i+1 < len(words) {
			return unitNamed(words[i+1])
		}
		if word == "hourly" {
			return hour
		}
	}
	return 0
}

// isTotal recognises the label of a row or column that sums up the others.
func isTotal(cell string) bool {
	if cell == "" || len(cell) > 40 {
		return false
	}
	return mentions(cell, totalWords) || strings.EqualFold(cell, "all")
}

// meansAll recognises the label that stands for every queue at once.
func meansAll(cell string) bool {
	return len(cell) <= len("grand total") && among(strings.TrimPrefix(strings.ToLower(cell), "grand "), sumWords+" all (all)")
}
