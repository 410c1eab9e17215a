package departure

import "unsafe"

// slab hands out rows from allocations that double in size, so that a small
// network wastes little and a large one lies in few pages.
type slab[T any] struct {
	free []T
	last int // the size of the last allocation, in rows
}

// take returns a zero row, or nil if the shelf has no room.
func (s *slab[T]) take(shelf *Shelf) *T {
	const fewestBytes, mostBytes, hugePage = 8 << 10, 8 << 20, 2 << 20
	if len(s.free) == 0 {
		size := int(unsafe.Sizeof(s.free[0]))
		rows := min(max(2*s.last, fewestBytes/size), mostBytes/size)
		if !shelf.spend(int64(rows * size)) {
			return nil
		}
		s.free, s.last = make([]T, rows), rows
		if rows*size > hugePage/2 {
			preferHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s.free[0])), rows*size))
		}
	}
	r := &s.free[0]
	s.free = s.free[1:]
	return r
}
