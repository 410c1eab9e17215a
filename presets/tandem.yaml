version: 1
name: Three stations in a row
about: A surge walks down the line. Downstream the band is only an estimate, and at first it misses.
horizon: 16
step: 0.2
nodes:
  - name: first
    servers: 24
    arrivals: {linear: [[0, 12], [2, 12], [4, 36], [6, 12]]}
    service: {rate: 1}
    routes: {second: 1}
  - name: second
    servers: 10
    service: {rate: 2}
    routes: {third: 1}
  - name: third
    servers: 17
    service: {rate: 1}
