//go:build !amd64 || purego

package departure

func haveVectors() bool { return false }

func (*Sampler) lookUp(rows []narrowSlot, r *run) { lookUpPortably(rows, r) }

func (*Sampler) lookUpWide(rows *wideRows, r *run) { lookUpWidePortably(rows, r) }

func prefetch([]narrowSlot) {}
