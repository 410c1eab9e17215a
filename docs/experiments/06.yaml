version: 1
name: Ko and Gautam, experiment 6
# From their Table 1. Their p = 0.7 is the chance of leaving for good, so a retry has chance 1 − p.
horizon: 20
nodes:
  - name: agents
    servers: 50
    arrivals: {steps: [[0, 40], [2, 60]], period: 4}
    service: {rate: 1}
    patience: {rate: 1.5}
    retry: {probability: 0.3, delay: {rate: 0.2}}
