version: 1
name: Ko and Gautam, experiment 3
# From their Table 1. Their p = 0.7 is the chance of leaving for good, so a retry has chance 1 − p.
horizon: 20
nodes:
  - name: agents
    servers: 100
    arrivals: {steps: [[0, 80], [2, 120]], period: 4}
    service: {rate: 1}
    patience: {rate: 2}
    retry: {probability: 0.3, delay: {rate: 0.2}}
