version: 1
name: One shift of even work
about: 1,000 jobs arrive evenly, and the whole line collapses to one queue, at its slowest machine.
# The tandem line with uniform arrivals from the transitory networks paper (Example 1).
horizon: 1.6
step: 0.0005
nodes:
  - name: cut
    servers: 1
    arrivals: {population: 1000, shape: {steps: [[0, 1], [1, 0]]}}
    service: {rate: 1300}
    routes: {drill: 1}
  - {name: drill, servers: 1, service: {rate: 1300}, routes: {weld: 1}}
  - {name: weld, servers: 1, service: {rate: 1300}, routes: {paint: 1}}
  - {name: paint, servers: 1, service: {rate: 750}}
