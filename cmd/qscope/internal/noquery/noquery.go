// Package noquery stops Bubble Tea from questioning the terminal as the program
// starts. Its init asks for the background colour, and waits five seconds on a
// terminal that does not answer, even for --version.
//
// This package imports only os, so Go initialises it first. A test on a silent
// pseudo-terminal pins that order.
package noquery

import "os"

const savedTerm = "QSCOPE_SAVED_TERM"

func init() {
	_ = os.Setenv(savedTerm, os.Getenv("TERM"))
	_ = os.Setenv("TERM", "dumb")
}

// Restore gives TERM its value back. Call it first in main.
func Restore() {
	_ = os.Setenv("TERM", os.Getenv(savedTerm))
	_ = os.Unsetenv(savedTerm)
}
