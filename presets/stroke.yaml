version: 1
name: Stroke pathway
about: Beds are unlimited, so Steady shows how many are needed. Try acute.servers = 10.
# Rates from Monks et al. (2016), BMC Health Services Research 16:530, reduced to one class of patient.
unit: day
horizon: 180d
nodes:
  - name: acute
    servers: infinite
    arrivals: 1.5311
    service: {mean: 5.457d}
    routes: {rehabilitation: 0.1615}
  - name: rehabilitation
    servers: infinite
    arrivals: 0.11238
    service: {mean: 27.02d}
