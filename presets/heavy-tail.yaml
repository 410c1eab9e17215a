version: 1
name: Heavy-tailed service
about: Now and then one huge job blocks a server. See the long tail in Waits and Steady.
horizon: 200
nodes:
  - name: station
    servers: 2
    arrivals: 1.4
    service: {law: pareto, mean: 1, shape: 2.5}
