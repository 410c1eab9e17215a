package departure

import (
	"math"

	"github.com/qscope/qscope/engine/internal/variate"
)

// A wide binomial is the sum of two: one over whole blocks of customers, which
// needs few rows, and a narrow one over the rest. A block is the largest power
// of two whose mean is at most blockMean.
const blockMean = 32

// drawWide makes the run's next draw, whose mean is too large for a walk, and
// any like it that follow.
func (s *Sampler) drawWide(t *Table, r *run) {
	for r.next < len(r.present) && !t.narrow(r.present[r.next]) {
		n, stream := r.present[r.next], more(r.words[r.next], r.slot)
		switch {
		case n > t.Servers && t.Patience > 0:
			r.record(rejectImpatient(&t.terms, n, &stream))
		case n > t.Servers:
			r.record(finishQueue(&t.terms, n, s.completions(t, &stream), &stream))
		case float64(n)*t.rare*(1-t.rare) > t.Widest:
			r.record(rejectBinomial(&t.terms, n, &stream))
		default:
			b := s.binomialTable(t)
			r.record(s.invertBlocks(b, n, stream.Uint64()))
			s.lookUpBlocks(b, t.Servers, r)
		}
	}
}

// binomialTable returns the table of t's law without its limit on servers.
func (s *Sampler) binomialTable(t *Table) *Table {
	b := t.binomial.Load()
	if b == nil && t.kept {
		b = s.shelf.table(Law{Servers: Unlimited, Service: t.Service, Widest: t.Widest}, &s.walker)
		t.binomial.Store(b)
	}
	if b == nil {
		return t
	}
	return b
}

// blockShift is log2 of the size of a block.
func (t *terms) blockShift() uint {
	_, exponent := math.Frexp(blockMean / t.rare)
	return uint(min(exponent-1, 62))
}

// invertBlocks draws a wide binomial: the blocks from the top half of word, and the rest from its first slot.
func (s *Sampler) invertBlocks(t *Table, n int64, word uint64) int64 {
	shift := t.blockShift()
	blocks := n >> shift
	whole, odds := blocks<<shift, t.rare/(1-t.rare)
	law := bell{float64(whole) * odds, odds}
	line := t.blocks.at(blocks)
	if line == nil && t.kept {
		if rows := t.blocks.grow(s.shelf, blocks+1, math.MaxInt32); rows != nil {
			line = s.keepBell(law)
			rows[blocks].Store(line)
		}
	}
	count := s.invertBell(law, line, word)
	if t.flipped {
		count = whole - count
	}
	return count + s.drawNarrow(t, n-whole, word, 0)
}

// completions draws how many the servers would finish if they never ran out of customers.
func (s *Sampler) completions(t *Table, stream *variate.Stream) int64 {
	if t.capacity > t.Widest {
		return stream.Poisson(t.capacity)
	}
	law, line := bell{a: t.capacity}, t.poisson.Load()
	if line == nil && t.kept {
		line = s.keepBell(law)
		t.poisson.Store(line)
	}
	return s.invertBell(law, line, stream.Uint64())
}

// finishQueue turns the completions of ever-busy servers into departures. If the
// queue runs out, the first server falls idle at an order statistic of their
// times, and the others have the rest of the step.
func finishQueue(t *terms, n, completions int64, stream *variate.Stream) int64 {
	waiting := n - t.Servers
	if completions <= waiting {
		return completions
	}
	if t.Servers == 1 {
		return n
	}
	rest := stream.Beta(float64(completions-waiting), float64(waiting+1))
	return waiting + 1 + stream.Binomial(t.Servers-1, -math.Expm1(-t.Service*rest))
}

func rejectBinomial(t *terms, n int64, stream *variate.Stream) int64 {
	count := stream.Binomial(n, t.rare)
	if t.flipped {
		return n - count
	}
	return count
}

// rejectImpatient draws the share T of the step at which the queue empties, for
// which exp(−Patience·T) ~ Beta(capacity/Patience + 1, waiting).
func rejectImpatient(t *terms, n int64, stream *variate.Stream) int64 {
	waiting := n - t.Servers
	odds := stream.Gamma(float64(waiting)) / stream.Gamma(t.capacity/t.Patience+1)
	if emptied := math.Log1p(odds) / t.Patience; emptied <= 1 {
		return waiting + stream.Binomial(t.Servers, -math.Expm1(-t.Service*(1-emptied)))
	}
	return stream.Binomial(waiting-1, -math.Expm1(-t.Patience)*(1+odds)/odds)
}

// blockRows is what the kernels need to draw wide binomials.
type blockRows struct {
	blocks      []wideSlot
	rest        []narrowSlot
	least, most int64 // the range of n that is drawn this way
	shift       uint64
	flip        int64  // all ones if the blocks count those who stay
	salt        uint64 // added to a word, gives the state of its slot's first further word
}

// lookUpBlocks makes wide binomial draws from finished rows until one needs more.
func (s *Sampler) lookUpBlocks(t *Table, servers int64, r *run) {
	// The margins leave the borderline counts to drawWide's own tests.
	const margin = 1e-9
	rows := blockRows{
		blocks: t.blocks.rows(), rest: t.byCount.rows(), shift: uint64(t.blockShift()),
		least: int64(narrowMean/t.rare*(1+margin)) + 1,
		most:  int64(min(t.Widest/(t.rare*(1-t.rare))*(1-margin), endless)),
		salt:  uint64(more(0, r.slot).Skip(1)),
	}
	if len(rows.rest) == 0 || t.Servers != Unlimited {
		return
	}
	rows.most = min(rows.most, servers, int64(len(rows.blocks))<<rows.shift-1)
	if t.flipped {
		rows.flip = -1
	}
	s.lookUpWide(&rows, r)
}

func lookUpWidePortably(rows *blockRows, r *run) {
	for r.next < len(r.present) {
		n := r.present[r.next]
		if n < rows.least || n > rows.most {
			return
		}
		whole := n >> rows.shift << rows.shift
		wide, narrow := rows.blocks[n>>rows.shift].Load(), rows.rest[min(n-whole, int64(len(rows.rest)-1))].Load()
		if wide == nil || narrow == nil {
			return
		}
		word := variate.Stream(r.words[r.next] + rows.salt).At(0)
		count, settled := wide.find(uint32(word >> 32))
		rest, restSettled := narrow.find(int16(word))
		if !settled || !restSettled {
			return
		}
		r.record((count ^ rows.flip) + (whole+1)&rows.flip + rest)
	}
}
