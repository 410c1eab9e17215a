package tui

import (
	"fmt"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// notice is a passing message above the keys. The next key clears it.
type notice struct {
	text    string
	warning bool
	aside   bool // shown only where it hides nothing
	expiry  time.Time
	timing  bool // a timer is running; one serves however many messages come
}

// tell shows a message for long enough to read it.
func (e *explorer) tell(text string) {
	n := &e.notice
	n.text, n.warning, n.aside = text, false, false
	n.expiry = time.Now().Add(3*time.Second + time.Duration(len(text))*40*time.Millisecond)
	if !n.timing {
		e.expireNotice()
	}
}

// expireNotice clears a message whose time is up, or comes back when it is.
func (e *explorer) expireNotice() {
	n := &e.notice
	left := time.Until(n.expiry)
	if n.timing = left > 0; n.timing {
		e.queue(tea.Tick(left, func(time.Time) tea.Msg { return event((*explorer).expireNotice) }))
	} else if !n.warning {
		n.text = ""
	}
}

func (e *explorer) tellf(format string, args ...any) { e.tell(fmt.Sprintf(format, args...)) }

// warn shows a problem until the next key.
func (e *explorer) warn(text string) { e.notice.text, e.notice.warning = text, true }
