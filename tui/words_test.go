package tui

import (
	"strings"
	"testing"

	"github.com/qscope/qscope/engine"
)

func TestSuccessionNamesARecurringBottleneckOnce(t *testing.T) {
	d := start(t, "tandem")
	for want, nodes := range map[string][]int{
		"first from 1 and again from 2.":                                  {0, 0},
		"first from 1 on and off, then third from 4.":                     {0, 0, 0, 2},
		"first from 1, then second from 2, then first from 3, and so on.": {0, 1, 0, 1},
	} {
		var leads []engine.Lead
		for i, node := range nodes {
			leads = append(leads, engine.Lead{Node: node, From: float64(i + 1)})
		}
		if got := d.succession(leads); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSharesFitSixColumns(t *testing.T) {
	for share, want := range map[float64]string{0: "0%", 1e-30: "<0.01%", 1.8e-5: "<0.01%", 1.74e-4: "0.017%", 0.086: "8.6%", 1: "100%"} {
		if got := percent(share); got != want {
			t.Errorf("%v is written %q, want %q", share, got, want)
		}
	}
}

func TestRefusalsInTheExplorerNameNoCommand(t *testing.T) {
	d := start(t, "call-centre").press("7").settle()
	if text := reason(d.results.draws.err); !strings.Contains(text, "customers abandon") || strings.Contains(text, "qscope") {
		t.Errorf("the reason is %q", text)
	}
}

func TestLongNamesAndHugeStationsLeaveRoomForBars(t *testing.T) {
	d := start(t, writeFile(t, "awkward.yaml", awkward))
	if c := d.stationColumns(leastWidth - 4); c.gaugeWidth < 4 || c.queueWidth < 4 {
		t.Errorf("the bars have %d and %d columns", c.gaugeWidth, c.queueWidth)
	}
}
