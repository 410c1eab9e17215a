package engine

import (
	"math"
	"strconv"
	"strings"

	"github.com/qscope/qscope/model"
)

// Measure is a figure by which scenarios are compared. Those about waiting take
// in everyone who came within the horizon, followed until they left. At a node
// each visit counts once; in the total each customer does, with all their waits.
type Measure string

// The measures. NeverServed and Cost appear only in comparisons that have some.
const (
	MeanWait       Measure = "mean_wait"
	P90Wait        Measure = "p90_wait"
	ServiceLevel   Measure = "service_level" // served within the limit, of all who came
	AbandonedShare Measure = "abandoned_share"
	Utilisation    Measure = "utilisation"  // busy over on-duty time
	PeakWaiting    Measure = "peak_waiting" // the mean of each replication's longest queue
	ServerTime     Measure = "server_time"
	LeftAtEnd      Measure = "left_at_end" // present at the horizon
	NeverServed    Measure = "never_served"
	Cost           Measure = "cost"
)

// Measures lists those that every comparison has.
func Measures() []Measure {
	return []Measure{MeanWait, P90Wait, ServiceLevel, AbandonedShare, Utilisation, PeakWaiting, ServerTime, LeftAtEnd}
}

// planned reports whether the measure follows from the roster, without chance.
func (m Measure) planned() bool { return m == ServerTime || m == Cost }

func (m Measure) isShare() bool { return m == ServiceLevel || m == AbandonedShare || m == Utilisation }

// Label names the measure for people. The service level's names the wait it allows.
func (m Measure) Label(s *model.Scenario, within float64) string {
	switch m {
	case MeanWait:
		return "mean wait"
	case P90Wait:
		return "90% wait at most"
	case ServiceLevel:
		return "served " + withinText(s, within)
	case AbandonedShare:
		return "abandon"
	case Utilisation:
		return "servers busy"
	case PeakWaiting:
		return "longest queue"
	case ServerTime:
		_, name := serverTimeUnit(s)
		return name
	case LeftAtEnd:
		return "left at the end"
	case NeverServed:
		return "never served"
	default:
		return string(m)
	}
}

func withinText(s *model.Scenario, within float64) string {
	if within <= 0 {
		return "at once"
	}
	return "within " + s.FormatDuration(within)
}

// serverTimeUnit counts in hours, unless the horizon makes that absurd.
func serverTimeUnit(s *model.Scenario) (perUnit float64, name string) {
	switch unit := float64(s.Unit); {
	case s.Unit == model.NoUnit:
		return 1, "server time"
	case s.Unit == model.Day:
		return 1, "server-days"
	case s.Horizon*unit < 10*float64(model.Minute):
		return unit, "server-seconds"
	default:
		return unit / float64(model.Hour), "server-hours"
	}
}

// Format writes a value of the measure for people. Server time is in the unit of its Label.
func (m Measure) Format(s *model.Scenario, value float64) string {
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return model.FormatNumber(value)
	case m == MeanWait || m == P90Wait:
		return s.FormatDuration(value)
	case m.isShare():
		return percentFigure(value) + "%"
	case m == ServerTime:
		perUnit, _ := serverTimeUnit(s)
		return model.FormatNumber(value * perUnit)
	default:
		return model.FormatNumber(value)
	}
}

// percentFigure has one decimal, or as many as it takes to show a small share.
func percentFigure(share float64) string {
	if size := math.Abs(share); size < 0.001 {
		return strconv.FormatFloat(100*share, 'g', 1, 64)
	}
	return strconv.FormatFloat(100*share, 'f', 1, 64)
}

// FormatDifference writes a difference with its sign. That of two shares is in percentage points.
func (m Measure) FormatDifference(s *model.Scenario, difference float64) string {
	text := m.Format(s, math.Abs(difference))
	if m.isShare() && !math.IsNaN(difference) {
		text = percentFigure(math.Abs(difference)) + " pt"
	}
	switch {
	case difference > 0:
		return "+" + text
	case difference < 0:
		return "-" + text
	case difference == 0:
		return "0"
	default:
		return text
	}
}

// FormatInterval writes the difference's 95% interval, or nothing if it has no width.
// One too narrow for its ends to differ as written is given as a margin.
func (r ComparedRow) FormatInterval(s *model.Scenario) string {
	if !(r.High > r.Low) {
		return ""
	}
	low, high := r.Measure.FormatDifference(s, r.Low), r.Measure.FormatDifference(s, r.High)
	if low == high {
		return r.FormatMargin(s)
	}
	return low + " to " + high
}

// FormatMargin writes half the width of that interval, as in "±1.7 s".
func (r ComparedRow) FormatMargin(s *model.Scenario) string {
	if !(r.High > r.Low) {
		return ""
	}
	return "±" + strings.TrimPrefix(r.Measure.FormatDifference(s, (r.High-r.Low)/2), "+")
}

// Judgement says in a word or two what a difference means.
type Judgement string

// The judgements. Higher and Lower are for the measures that are neither good nor bad alone.
const (
	Undefined   Judgement = ""
	NoChange    Judgement = "no change"
	WithinNoise Judgement = "within noise"
	TooFewRuns  Judgement = "too few runs"
	Better      Judgement = "better"
	Worse       Judgement = "worse"
	Higher      Judgement = "higher"
	Lower       Judgement = "lower"
)

// Judgement weighs the row's difference against its noise.
func (r ComparedRow) Judgement() Judgement {
	neutral := r.Measure.planned() || r.Measure == Utilisation
	switch {
	case math.IsNaN(r.Difference):
		return Undefined
	case r.same():
		return NoChange
	case r.WithinNoise && math.IsNaN(r.Low):
		return TooFewRuns
	case r.WithinNoise:
		return WithinNoise
	case neutral && r.Difference > 0:
		return Higher
	case neutral:
		return Lower
	case r.Difference > 0 == (r.Measure == ServiceLevel):
		return Better
	default:
		return Worse
	}
}
