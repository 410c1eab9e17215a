package tui

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/qscope/qscope/model"
)

// when writes a time in a sentence.
func (e *explorer) when(t float64) string {
	s := e.scenario()
	if s.HasClock {
		return s.FormatTime(t)
	}
	return s.FormatTime(t) + unitSuffix(s)
}

// roughly writes an estimated time, no more finely than it is known.
func (e *explorer) roughly(t float64) string {
	s := e.scenario()
	grain := s.RoundUp(s.Horizon / 200)
	return e.when(min(s.Horizon, floorTo(t+grain/2, grain)))
}

func unitSuffix(s *model.Scenario) string {
	return map[model.Unit]string{model.Second: " s", model.Minute: " min", model.Hour: " h", model.Day: " d"}[s.Unit]
}

// about writes an estimated duration to two figures.
func (e *explorer) about(d float64) string { return coarsen(e.scenario().FormatDuration(d)) }

// aboutRate does the same for a rate.
func (e *explorer) aboutRate(r float64) string { return coarsen(e.scenario().FormatRate(r)) }

// coarsen rounds the number that starts a text, and keeps its unit.
func coarsen(text string) string {
	end := strings.IndexAny(text+" ", " /")
	value, err := strconv.ParseFloat(text[:end], 64)
	if err != nil {
		return text
	}
	return twoFigures(value) + text[end:]
}

func twoFigures(x float64) string {
	if size := math.Abs(x); size > 0 && size < 100 {
		scale := math.Pow10(1 - int(math.Floor(math.Log10(size))))
		x = math.Round(x*scale) / scale
	}
	return model.FormatNumber(x)
}

func whole(x float64) string { return model.FormatNumber(math.Round(x)) }

func percent(share float64) string {
	switch size := math.Abs(share); {
	case math.IsNaN(share):
		return "–"
	case share > 0 && share < 0.0001:
		return "<0.01%"
	case size > 0 && size < 0.0995:
		return twoFigures(100*share) + "%"
	default:
		return whole(100*share) + "%"
	}
}

// fullStop ends a message with a full stop. Its first word stays as it is,
// as that may be a node's name.
func fullStop(message string) string {
	if strings.HasSuffix(message, ".") || strings.HasSuffix(message, "?") {
		return message
	}
	return message + "."
}

// reason is the engine's refusal without its advice on commands and flags, which does not fit the explorer.
func reason(err error) string {
	clauses := strings.Split(strings.ReplaceAll(err.Error(), " (--at)", ""), "; ")
	kept := slices.DeleteFunc(slices.Clone(clauses[1:]), func(clause string) bool {
		return strings.HasPrefix(clause, "use ") || strings.Contains(clause, "--")
	})
	return fullStop(strings.Join(append(clauses[:1], kept...), "; "))
}
