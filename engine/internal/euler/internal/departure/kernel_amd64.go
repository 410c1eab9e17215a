//go:build !purego

package departure

import "golang.org/x/sys/cpu"

func haveVectors() bool { return cpu.X86.HasAVX2 && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT }

func (s *Sampler) lookUp(rows []narrowSlot, r *run) {
	if s.vector {
		lookUpAVX2(rows, r)
	} else {
		lookUpPortably(rows, r)
	}
}

func (s *Sampler) lookUpWide(rows *wideRows, r *run) {
	if s.vector {
		lookUpWideAVX2(rows, r)
	} else {
		lookUpWidePortably(rows, r)
	}
}

// The kernels make the same draws as their portable twins, though they may stop at different ones.

//go:noescape
func lookUpAVX2(rows []narrowSlot, r *run)

//go:noescape
func lookUpWideAVX2(rows *wideRows, r *run)

// prefetch asks for all the rows at once, where a run would wait for each in turn.
//
//go:noescape
func prefetch(rows []narrowSlot)
