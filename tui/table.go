package tui

import "github.com/qscope/qscope/tui/internal/screen"

// tableColumn is a heading, and the room that its figures need.
type tableColumn struct {
	heading string
	width   int
	left    bool
}

// table lays columns out from a starting position. Those that do not fit are left out.
type table struct {
	columns []tableColumn
	start   int
}

func (t table) drawHeadings(row screen.Area) {
	cells := make([]screen.Line, len(t.columns))
	for i, column := range t.columns {
		cells[i] = screen.Muted(column.heading)
	}
	t.drawRow(row, cells...)
}

func (t table) drawRow(row screen.Area, cells ...screen.Line) {
	x := t.start
	for i, cell := range cells {
		column := t.columns[i]
		if x+column.width > row.Width {
			return
		}
		if column.left && i == len(t.columns)-1 {
			row.Write(x, 0, cell)
		} else if column.left {
			row.Sub(x, 0, column.width, 1).Write(0, 0, cell)
		} else {
			row.Sub(x, 0, column.width, 1).WriteRight(column.width, 0, cell)
		}
		x += column.width + 1
	}
}

// width is the room that the columns need.
func (t table) width() int {
	width := len(t.columns) - 1
	for _, column := range t.columns {
		width += column.width
	}
	return width
}

// stretch shares out spare room between the columns, up to a point.
func (t table) stretch(width int) {
	const most = 5
	spare := width - t.start - t.width()
	for i := range t.columns {
		t.columns[i].width += max(0, min(most, spare/len(t.columns)))
	}
}
