version: 1
name: A surge through a factory
about: 1,000 jobs, one surge. Paint chokes first, cut joins it, and both queues outlast the surge.
# The tandem line with unimodal arrivals from the transitory networks paper (Example 2).
horizon: 1.5
step: 0.0005
nodes:
  - name: cut
    servers: 1
    arrivals: {population: 1000, shape: {linear: [[0, 0], [0.5, 1], [1, 0]]}}
    service: {rate: 1500}
    routes: {drill: 1}
  - {name: drill, servers: 1, service: {rate: 1500}, routes: {weld: 1}}
  - {name: weld, servers: 1, service: {rate: 1500}, routes: {paint: 1}}
  - {name: paint, servers: 1, service: {rate: 800}}
