version: 1
name: Emergency department
about: The bottleneck moves from triage to the doctors to x-ray. Relieve one and watch the next take over.
# The figures are illustrative.
unit: minute
start: "06:00"
horizon: 18h
step: 1m
nodes:
  - name: reception
    servers: 4
    arrivals:
      linear: [["06:00", 10/h], ["08:00", 30/h], ["10:00", 50/h], ["12:30", 46/h], ["16:00", 38/h], ["19:00", 34/h], ["22:00", 14/h]]
    service: {mean: 3m}
    cost: 25/h
    routes: {triage: 1}
  - name: triage
    servers: {steps: [["06:00", 4], ["11:00", 7], ["21:00", 4]]}
    service: {mean: 6m}
    cost: 45/h
    routes: {doctors: 0.75, minor injuries: 0.25}
  - name: doctors
    servers: {steps: [["06:00", 10], ["09:00", 12], ["15:00", 15], ["22:00", 10]]}
    service: {mean: 22m}
    cost: 110/h
    routes: {x-ray: 0.5, treatment: 0.35}
  - name: minor injuries
    servers: 6
    service: {mean: 18m}
    cost: 45/h
    routes: {x-ray: 0.2}
  - name: x-ray
    servers: {steps: [["06:00", 5], ["17:00", 4]]}
    service: {mean: 14m}
    cost: 55/h
    routes: {treatment: 0.7}
  - name: treatment
    servers: 18
    service: {mean: 30m}
    cost: 20/h
    routes: {discharge: 1}
  - name: discharge
    servers: 4
    service: {mean: 5m}
    cost: 25/h
