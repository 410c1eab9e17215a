package table

import (
	"iter"
	"maps"
	"math"
	"slices"
)

// sequence is what the order of the rows says about their times.
type sequence struct {
	ordered  bool    // times mostly rise down the page
	sorted   bool    // they always do
	halfDay  bool    // they run 11:00, 12:00, 1:00 without am or pm
	wraps    bool    // they pass midnight under one day's label
	dayStart float64 // where such a day begins
}

// sampleStamps gives the day and time of each value in the sample, in order.
func (l *layout) sampleStamps() iter.Seq[stamp] {
	return func(yield func(stamp) bool) {
		rows := rowReader{layout: l}
		for _, at := range l.body {
			if l.excluded(at) {
				continue
			}
			s, fault := rows.stampOf(at)
			if fault != nil {
				continue
			}
			if l.across == nil || !l.across[0].hasClock {
				if !yield(s) {
					return
				}
				continue
			}
			for _, h := range l.across {
				if !yield(merge(s, h.stamp)) {
					return
				}
			}
		}
	}
}

// merge joins the day that one stamp has to the time that the other has.
func merge(ofRow, ofColumn stamp) stamp {
	if !ofColumn.hasClock {
		ofRow.date = ofColumn.date
		return ofRow
	}
	if !ofColumn.hasDay() {
		ofColumn.date = ofRow.date
	}
	return ofColumn
}

func (l *layout) studySequence() {
	if l.elapsed() {
		return
	}
	var previous stamp
	rises, falls, longest, first := 0, 0, hour, 0.0
	noon, twelveHour := false, true
	seen := map[writtenDate]bool{}
	l.sorted = !l.binned
	for s := range l.sampleStamps() {
		twelveHour = twelveHour && !s.meridiem && s.clock >= hour && s.clock < 13*hour
		switch gap := s.clock - previous.clock; {
		case !previous.hasClock || s.date != previous.date:
			if first = s.clock; seen[s.date] {
				falls++
			}
			seen[s.date] = true
		case gap > 0:
			rises, longest = rises+1, max(longest, gap)
		case gap < 0:
			l.sorted = false
			if gap+day <= 8*hour {
				rises++
			} else {
				falls++
			}
			noon = noon || previous.clock >= 11*hour && gap+12*hour <= longest
			if s.clock < first && gap+day <= max(longest, 8*hour) && !l.wraps {
				l.wraps, l.dayStart = true, first
			}
		}
		previous = s
	}
	const convincing = 20 // rows of a log, which a few could fake by chance
	l.ordered = (rises >= 2*falls || rises == 1 && falls == 1) && (!l.binned || rises >= convincing)
	l.halfDay = l.ordered && twelveHour && noon
	l.wraps = l.wraps && l.ordered && (l.times == nil || l.times.holds != momentCell) && l.everyDayBegins()
	if l.binned {
		l.dayStart = math.Floor(l.dayStart/hour) * hour
	}
}

// everyDayBegins is false if some date has only the hours after midnight, as the
// last does when each row carries its true date.
func (l *layout) everyDayBegins() bool {
	begins := map[writtenDate]bool{}
	for s := range l.sampleStamps() {
		begins[s.date] = begins[s.date] || s.clock >= l.dayStart
	}
	return !slices.Contains(slices.Collect(maps.Values(begins)), false)
}

// afternoon turns the 1:00 that follows 12:00 into 13:00.
type afternoon struct {
	previous stamp
	shift    float64
}

func (a *afternoon) adjust(s stamp) stamp {
	switch {
	case s.date != a.previous.date:
		a.shift = 0
	case s.clock < a.previous.clock && a.shift == 0 && a.previous.clock >= 11*hour && s.clock < 6*hour:
		a.shift = 12 * hour
	case s.clock < a.previous.clock-hour:
		a.shift = 0
	}
	a.previous = s
	s.clock += a.shift
	if s.hasEnd {
		s.end = s.clock + math.Mod(s.end-s.clock+2*day, 12*hour)
	}
	return s
}
