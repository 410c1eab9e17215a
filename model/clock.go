package model

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

const secondsPerDay = float64(Day)

var clockPattern = regexp.MustCompile(
	`(?i)^(?:day\s*(\d{1,9})[\s,]+)?(\d{1,4})(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?\s*([ap]m)?$`)

// moment is a time as written, before its day is known.
type moment struct {
	onClock bool
	dated   bool    // the text fixes the day
	value   float64 // seconds after the first midnight if onClock, else time since the start
}

// parseClock reads 7:05, 13:25:30, 2pm, 24:00 or day 2 06:00.
func parseClock(text string) (moment, bool) {
	if !strings.ContainsAny(text, ":mM") {
		return moment{}, false
	}
	parts := clockPattern.FindStringSubmatch(text)
	if parts == nil {
		return moment{}, false
	}
	number := func(i int) float64 {
		value, _ := strconv.ParseFloat(parts[i], 64) // an absent part counts as zero
		return value
	}
	hour, days := number(2), 0.0
	if half := strings.ToLower(parts[5]); half != "" {
		if hour < 1 || hour > 12 {
			return moment{}, false
		}
		if hour = float64(int(hour) % 12); half == "pm" {
			hour += 12
		}
	}
	if parts[1] != "" {
		days = number(1) - 1
	}
	seconds := days*secondsPerDay + hour*3600 + number(3)*60 + number(4)
	return moment{onClock: true, dated: parts[1] != "" || hour >= 24, value: seconds}, days >= 0
}

func (s *Scenario) moment(text string) (moment, error) {
	m, onClock := parseClock(text)
	switch {
	case onClock && s.Unit == NoUnit:
		return m, needsUnit(text)
	case onClock:
		return m, nil
	case strings.Contains(text, ":") && !strings.ContainsAny(text, "“”‘’"):
		return m, fmt.Errorf("%s is not a clock time; write one such as 09:30 or day 2 09:30", quote(text))
	}
	value, err := s.duration(text)
	if _, _, numeric := cutNumber(text); !numeric && s.Unit != NoUnit {
		err = unreadable(text, "a time", "09:30, or 90m from the start")
	}
	return moment{value: value}, err
}

// timeline places moments that were written in order. A clock reading earlier
// than the one before it belongs to the next day. If the first reading is
// earlier than the start, the whole list belongs to the next day unless today
// approves of it; today is told how many seconds after the start its ends lie.
func (s *Scenario) timeline(moments []moment, today func(first, last float64) bool) []float64 {
	seconds := make([]float64, len(moments))
	floating := true
	for i, m := range moments {
		floating = floating && m.onClock && !m.dated
		if !m.onClock {
			seconds[i] = m.value * float64(s.Unit)
			continue
		}
		seconds[i] = m.value - s.Start
		if i > 0 && !m.dated && seconds[i] < seconds[i-1] {
			seconds[i] += secondsPerDay * math.Ceil((seconds[i-1]-seconds[i])/secondsPerDay)
		}
	}
	shift := 0.0
	if floating && seconds[0] < 0 && !today(seconds[0], seconds[len(seconds)-1]) {
		shift = secondsPerDay
	}
	for i, m := range moments {
		if m.onClock {
			seconds[i] = (seconds[i] + shift) / float64(s.Unit)
		} else {
			seconds[i] = m.value
		}
	}
	return seconds
}

// ParseTime reads a point in time: a duration since the start, or a clock
// reading such as 13:25 (its first occurrence) or day 2 13:25.
func (s *Scenario) ParseTime(text string) (float64, error) {
	t, err := s.time(strings.TrimSpace(text))
	return t, badInput(err)
}

func (s *Scenario) time(text string) (float64, error) {
	m, err := s.moment(text)
	if err != nil {
		return 0, err
	}
	t := s.timeline([]moment{m}, func(_, _ float64) bool { return false })[0]
	if t < 0 {
		return 0, fmt.Errorf("%s is before the scenario starts; use %s or later", quote(text), s.FormatTime(0))
	}
	return t, nil
}

// ParseHorizon reads a duration, or the clock time at which to stop.
func (s *Scenario) ParseHorizon(text string) (float64, error) {
	t, err := s.horizon(strings.TrimSpace(text))
	return t, badInput(err)
}

func (s *Scenario) horizon(text string) (float64, error) {
	clock, onClock := parseClock(text)
	switch {
	case !onClock || s.Unit == NoUnit:
		return s.duration(text)
	case clock.value == s.Start && !clock.dated:
		return secondsPerDay / float64(s.Unit), nil
	}
	return s.time(text)
}
