version: 1
name: Call centre with retries
about: Critically loaded. In Curves the fluid misses the retry pool by over half, and the adjusted diffusion does not.
horizon: 20
step: 0.05
nodes:
  - name: agents
    servers: 50
    arrivals: {steps: [[0, 45], [2, 55]], period: 4}
    service: {rate: 1}
    patience: {rate: 2}
    retry: {probability: 0.5, delay: {rate: 0.2}}
