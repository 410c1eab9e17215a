package engine

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/qscope/qscope/model"
)

// Target is what the customers who come in each interval should experience.
type Target struct {
	Measure Measure // ServiceLevel, MeanWait or AbandonedShare
	Value   float64 // the least service level, or the most of the other two
	Within  float64 // the wait that a service level allows
}

var (
	levelTarget = regexp.MustCompile(`^([\d.]+\s*%?)\s*(?:/|within|in)\s*(\S.*)$`)
	limitTarget = regexp.MustCompile(`^(?:(?:mean[ _-]?)?(wait|asa)|abandon(?:ment|ed[ _-]share|ed)?)\s*(?:<=|[<=:≤])?\s*(\S.*)$`)
)

// ParseTarget reads 80/20s (80% served within 20 seconds), wait=30s (the mean)
// or abandon=5%.
func ParseTarget(s *model.Scenario, text string) (Target, error) {
	var target Target
	var err error
	words := strings.ToLower(strings.TrimSpace(text))
	level, limit := levelTarget.FindStringSubmatch(words), limitTarget.FindStringSubmatch(words)
	switch {
	case level != nil:
		target = Target{Measure: ServiceLevel, Value: parseShare(level[1])}
		target.Within, err = s.ParseDuration(level[2])
	case limit != nil && limit[1] != "":
		target.Measure = MeanWait
		target.Value, err = s.ParseDuration(limit[2])
	case limit != nil:
		target = Target{Measure: AbandonedShare, Value: parseShare(limit[2])}
	default:
		return target, refusedf("%q is not a target; write 80/20s for a service level, wait=30s for a mean wait or abandon=5%% for abandonment", text)
	}
	if err != nil {
		return target, err
	}
	return target, target.check()
}

// parseShare reads 80%, 80 or 0.8, and gives NaN for anything else.
func parseShare(text string) float64 {
	digits, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	switch {
	case err != nil:
		return math.NaN()
	case percent || share >= 1:
		return share / 100
	default:
		return share
	}
}

func (t Target) check() error {
	switch {
	case t.Measure != ServiceLevel && t.Measure != MeanWait && t.Measure != AbandonedShare:
		return refusedf("a target must be on the service level, the mean wait or abandonment, not on %q", t.Measure)
	case t.Measure == MeanWait && !(t.Value > 0 && t.Value < math.Inf(1)):
		return refusedf("no number of servers rules out all waiting; give a mean wait above zero")
	case t.Measure != MeanWait && !(t.Value > 0 && t.Value < 1):
		return refusedf("a target's share must lie above 0%% and below 100%%, such as 80/20s or abandon=5%%; chance always leaves a few out")
	case !(t.Within >= 0 && t.Within < math.Inf(1)):
		return refusedf("a service level's wait must be finite and not negative")
	}
	return nil
}

// Describe puts the target in words: "80% served within 20 s".
func (t Target) Describe(s *model.Scenario) string {
	share := strconv.FormatFloat(100*t.Value, 'g', 6, 64) + "%"
	switch t.Measure {
	case MeanWait:
		return "a mean wait of at most " + s.FormatDuration(t.Value)
	case AbandonedShare:
		return "at most " + share + " abandoning"
	default:
		return share + " served " + withinText(s, t.Within)
	}
}

// DefaultTarget suggests 80% within 20 seconds where that is DefaultWithin, and
// otherwise within a round duration near a third of the node's service time.
func DefaultTarget(s *model.Scenario, node int) Target {
	within := DefaultWithin(s)
	if !callCentreScale(s) {
		within = s.RoundUp(typicalService(s, node) / 3)
	}
	return Target{Measure: ServiceLevel, Value: 0.8, Within: within}
}

// DefaultInterval suggests a round staffing interval: no more than 48 in the
// horizon, and no shorter than the node's service unless that leaves under four.
func DefaultInterval(s *model.Scenario, node int) float64 {
	return s.RoundUp(max(s.Horizon/48, min(typicalService(s, node), s.Horizon/4)))
}
