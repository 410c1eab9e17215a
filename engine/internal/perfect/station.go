package perfect

// job is one customer's passage. Under fork-join the times are its last part's.
type job struct{ start, finish float64 }

// station is a first-come, first-served queue, or the branches of a fork-join one.
type station struct {
	// free holds when each server finishes all the work it has been given: by
	// branch, or else as a heap that leaves out servers never yet needed.
	free     []float64
	servers  int
	branches bool
}

// empty clears the station as of the given time.
func (st *station) empty(p *Plan, now float64) {
	st.free, st.servers, st.branches = st.free[:0], p.servers, p.queue.Discipline == ForkJoin
	if st.branches {
		for range p.parts {
			st.free = append(st.free, now)
		}
	}
}

// admit takes a customer with one service time for each part.
func (st *station) admit(arrival float64, work []float64) job {
	if !st.branches {
		return st.serve(arrival, work[0])
	}
	last := job{arrival, arrival}
	for i, part := range work {
		start := later(arrival, st.free[i])
		st.free[i] = start + part
		last = job{later(last.start, start), later(last.finish, st.free[i])}
	}
	return last
}

// serve gives a customer to the server that frees first.
func (st *station) serve(arrival, work float64) job {
	if len(st.free) < st.servers && (len(st.free) == 0 || st.free[0] > arrival) {
		st.occupy(arrival + work)
		return job{arrival, arrival + work}
	}
	start := later(arrival, st.free[0])
	heap, finish, i := st.free, start+work, 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if heap[child] >= finish {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = finish
	return job{start, finish}
}

// occupy brings one more server into use.
func (st *station) occupy(until float64) {
	st.free = append(st.free, until)
	i := len(st.free) - 1
	for ; i > 0 && st.free[(i-1)/2] > until; i = (i - 1) / 2 {
		st.free[i] = st.free[(i-1)/2]
	}
	st.free[i] = until
}

// workload is the unfinished work at a time no earlier than the last arrival.
func (st *station) workload(now float64) float64 {
	sum := 0.0
	for _, free := range st.free {
		sum += later(0, free-now)
	}
	return sum
}

// later is max without the care for NaN, which costs in the inner loops.
func later(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
