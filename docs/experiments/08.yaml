version: 1
name: Ko and Gautam, experiment 8
# From their Table 1. Their p = 0.5 is the chance of leaving for good, so a retry has chance 1 − p.
horizon: 20
nodes:
  - name: agents
    servers: 100
    arrivals: {steps: [[0, 95], [2, 105]], period: 4}
    service: {rate: 1}
    patience: {rate: 2}
    retry: {probability: 0.5, delay: {rate: 0.2}}
