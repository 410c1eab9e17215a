version: 1
name: One station
about: Here the band is a proved bound. Press h and watch it halve around the truth.
horizon: 24
step: 0.4
nodes:
  - name: desk
    servers: 24
    arrivals: {sine: {mean: 18, amplitude: 9, period: 12, peak: 5}}
    service: {rate: 1}
