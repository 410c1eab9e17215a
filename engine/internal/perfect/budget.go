package perfect

import "context"

// budget bounds the time of one draw and watches for cancellation. Once err is
// set, spend fails for good, so every loop that spends unwinds.
type budget struct {
	ctx   context.Context
	ready int   // steps that may be taken before the next check
	left  int64 // steps after those
	err   error
}

// stepsPerStored allows for redrawn blocks and for the passes of every attempt.
const stepsPerStored = 32

func newBudget(ctx context.Context, maxDepth int) budget {
	return budget{ctx: ctx, left: stepsPerStored * int64(maxDepth)}
}

func (b *budget) spend(steps int) bool {
	b.ready -= steps
	return b.ready >= 0 || b.check()
}

func (b *budget) check() bool {
	const stride = 1 << 13
	b.left += int64(b.ready)
	b.ready = int(min(stride, b.left))
	b.left -= int64(b.ready)
	switch {
	case b.err != nil || b.ready < 0:
		b.fail(ErrWorkLimit)
	case b.ctx.Err() != nil:
		b.fail(b.ctx.Err())
	}
	return b.err == nil
}

// fail keeps the first error.
func (b *budget) fail(err error) {
	if b.err == nil {
		b.err = err
	}
	b.ready = -1
}
