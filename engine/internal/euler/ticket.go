package euler

import "slices"

const (
	ticketBits = 53
	// Tickets cost time for each customer, so they are used only for small
	// batches, at a node that has served at most about one customer a step.
	// Larger flows overlap enough for shared words to keep the schemes together.
	largestTicketed = 3
	ticketsInHand   = 20
)

// routeByTicket routes some of the served one by one, and takes them out of
// served. The n-th customer whom a node serves then goes the same way under both
// schemes, even in different steps, so the two stay together downstream.
func (w *worker) routeByTicket(st *station, steps span, served, tickets []int64) (taken, exited int64) {
	allowance := func(step int) int64 { return ticketsInHand + int64(w.grid.cell(w.block.times[step])) }
	if slices.Min(tickets) > allowance(steps.to-1) {
		for row := range slices.Chunk(served, w.lanes) {
			add(tickets, row)
		}
		return 0, 0
	}
	w.ways = w.ways[:0]
	for k := range st.branches {
		w.ways = append(w.ways, w.inflow(st.branches[k].to, st.branches[k].closes, steps.from))
	}
	w.ways = append(w.ways, w.spare) // for those who exit
	exit := len(st.branches)
	for step, at := steps.from, 0; step < steps.to; step, at = step+1, at+w.lanes {
		row := served[at:][:w.lanes]
		add(tickets, row)
		// Each round routes one customer from every lane that still has any.
		for picked := ticketed(w.picked, row, tickets, allowance(step)); len(picked) > 0; {
			taken += int64(len(picked))
			remaining := 0
			for _, lane := range picked {
				row[lane]--
				way := st.choose((w.laneKeys[lane] + st.ticketKey).At(uint64(tickets[lane] - row[lane])))
				w.ways[way][at+int(lane)]++
				exited += int64(uint64(exit-1-way) >> 63)
				picked[remaining] = lane
				remaining += int(uint64(-row[lane]) >> 63)
			}
			picked = picked[:remaining]
		}
	}
	return taken, exited
}

// ticketed lists the lanes whose served go by ticket. Like its caller, it avoids
// branches on counts, which no processor can predict.
func ticketed(lanes []int32, served, tickets []int64, allowance int64) []int32 {
	count := 0
	lanes, tickets = lanes[:len(served)], tickets[:len(served)]
	for lane, n := range served {
		lanes[count] = int32(lane)
		count += int(uint64(^((n - 1) | (largestTicketed - n) | (allowance - tickets[lane]))) >> 63)
	}
	return lanes[:count]
}

// choose returns the index of one customer's branch, or the one after the last for the way out.
func (st *station) choose(word uint64) int {
	u, way := word>>(64-ticketBits), 0
	for size := len(st.branches) + 1; size > 1; size -= size / 2 {
		way += size / 2 & int(int64(st.branches[way+size/2-1].upTo-u-1)>>63)
	}
	return way
}
