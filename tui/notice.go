package tui

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// notice is a passing message beside the footer. The next key clears it.
type notice struct {
	text    string
	warning bool
	number  int // so that an old notice's timer does not clear a new one
}

// tell shows a message for long enough to read it.
func (e *explorer) tell(text string) {
	e.notice = notice{text: text, number: e.notice.number + 1}
	number := e.notice.number
	e.queue(tea.Tick(3*time.Second+time.Duration(len(text))*40*time.Millisecond, func(time.Time) tea.Msg {
		return event(func(e *explorer) {
			if e.notice.number == number {
				e.notice.text = ""
			}
		})
	}))
}

func (e *explorer) tellf(format string, args ...any) { e.tell(fmt.Sprintf(format, args...)) }

// warn shows a problem until the next key.
func (e *explorer) warn(text string) {
	e.notice = notice{text: text, warning: true, number: e.notice.number + 1}
}
