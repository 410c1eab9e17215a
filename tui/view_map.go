package tui

import "github.com/qscope/qscope/tui/internal/screen"

type mapLayout struct{}

func newMapView() view {
	return view{name: "Map", ask: (*explorer).askStates, draw: func(*explorer, screen.Area) {}, sentence: (*explorer).liveSentence}
}
