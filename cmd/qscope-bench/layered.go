package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

const (
	layers = 10
	fanOut = 4
)

// layered is the benchmark network, after the one in the Euler paper. Customers
// enter the first of ten layers, and each node feeds four of the next. Service
// rates are set for utilisations between 0.75 and 0.9.
type layered struct {
	nodes, servers int
	horizon, step  float64
	seed           uint64
}

func newLayered(nodes, servers int) layered {
	return layered{nodes: nodes, servers: servers, horizon: 100, step: 0.1, seed: 1}
}

func parseLayered(args []string) (layered, error) {
	if len(args) < 2 || len(args) > 5 {
		return layered{}, errors.New("usage: qscope-bench layered NODES SERVERS [HORIZON [STEP [SEED]]]")
	}
	usual := newLayered(0, 0)
	values := []float64{0, 0, usual.horizon, usual.step, float64(usual.seed)}
	for i, arg := range args {
		value, err := strconv.ParseFloat(arg, 64)
		if err != nil || !(value > 0 && value <= 1e9) {
			return layered{}, fmt.Errorf("%q is not a number above 0 and up to 10^9", arg)
		}
		values[i] = value
	}
	if math.Mod(values[0], layers) != 0 || values[0] < layers*fanOut || values[0] > 100_000 || math.Mod(values[1], 1) != 0 {
		return layered{}, errors.New("NODES must be a multiple of 10 from 40 to 100000, and SERVERS a whole number")
	}
	return layered{int(values[0]), int(values[1]), values[2], values[3], uint64(values[4])}, nil
}

func (l layered) name() string {
	return fmt.Sprintf("layered-%d-%d-%g-%g", l.nodes, l.servers, l.horizon, l.step)
}

// write prints the scenario as JSON, which qscope reads as YAML and a baseline can read without a YAML library.
func (l layered) write(to io.Writer) error {
	w, random := bufio.NewWriter(to), rand.New(rand.NewPCG(l.seed, 0))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	width, inflow := l.nodes/layers, make([]float64, l.nodes)
	fmt.Fprintf(w, `{"name": %q, "horizon": %g, "step": %g, "nodes": [`, l.name(), l.horizon, l.step)
	for i := range inflow {
		if i > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprintf(w, "\n"+`{"name": "n%d", "servers": %d`, i, l.servers)
		if i < width {
			inflow[i] = float64(l.servers) * between(1, 1.2)
			fmt.Fprintf(w, `, "arrivals": %.3f`, inflow[i])
		}
		fmt.Fprintf(w, `, "service": {"rate": %.4f}`, inflow[i]/float64(l.servers)/between(0.75, 0.9))
		if next := (i/width + 1) * width; next < l.nodes {
			routes, unshared := make([]string, fanOut), 1000
			for k := range routes {
				thousandths := unshared
				if k < fanOut-1 {
					thousandths = 220 + random.IntN(61)
				}
				target, share := next+(i+k)%width, float64(thousandths)/1000
				unshared -= thousandths
				inflow[target] += share * inflow[i]
				routes[k] = fmt.Sprintf(`"n%d": %g`, target, share)
			}
			fmt.Fprintf(w, `, "routes": {%s}`, strings.Join(routes, ", "))
		}
		fmt.Fprint(w, "}")
	}
	fmt.Fprintln(w, "\n]}")
	return w.Flush()
}
