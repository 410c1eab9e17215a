# Every feature of version 1 of the format. Files like this must always open and
# mean the same, so never edit it: a later version gets a file of its own.
version: 1
name: Every feature
about: >
  A network with no purpose
  but to use the whole format.
unit: minute
start: "06:00"
horizon: 18h
step: 30s

x-quick: &quick {servers: 2, service: {mean: 90s}}

nodes:
  - name: triage
    servers: {steps: [["06:00", 2], ["10:00", infinite], ["20:00", 0], ["22:00", 3]]}
    arrivals: {rate: {sine: {mean: 30/h, amplitude: 12/h, period: 1d, peak: "14:00"}}, day_cv: 0.1}
    service: {law: exponential, rate: {linear: [[0, 10/h], [1h, 20/h]], period: 2h}}
    patience: {law: erlang, k: 4, mean: 45m}
    retry:
      probability: {steps: [[0, 30%], [6h, 0.5]]}
      delay: {law: uniform, min: 30m, max: 1.5h}
    initial: 5
    cost: 40/h
    routes: {St. Anne's ward: 0.7, triage: 0.1}
  - name: St. Anne's ward
    servers: {linear: [[0, 4], [8h, 12]]}
    arrivals: {population: 90, shape: {linear: [[0, 0], [9h, 1], [18h, 0]]}}
    service: {law: lognormal, mean: 20m, sd: 12m}
    routes: {受付: 0.5000001, lab: 0.5}
  - {name: 受付, servers: 1, arrivals: {with: St. Anne's ward}, service: {law: deterministic, mean: 2}}
  - {name: lab, servers: 3, arrivals: {gap: {law: gamma, mean: 10m, cv: 0.5}}, service: {law: hyperexponential, mean: 5m, sd: 10m}}
  - {name: post, servers: 2, arrivals: 6/h, service: {law: pareto, mean: 4m, shape: 3}}
  - {<<: *quick, name: spare, servers: 4, patience: {mean: {steps: [[0, 10m], [1h, 20m]]}}}

changes:
  - lab.servers += 2 @ 10:00..14:00
  - lab.servers -= 1 @ 13:00
  - post.arrivals *= 2
  - post.profile = ramp
  - post.service.mean = 2m @ 1h
  - spare.service.rate = 1/min @ ..07:00
  - St. Anne's ward.population *= 2 @ 15:00
