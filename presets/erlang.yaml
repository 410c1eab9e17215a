version: 1
name: E2/E2/2 at load 0.9
about: Steady draws exactly from the long-run law, with no warm-up to guess.
# The Erlang example of Blanchet, Pei and Sigman: phase rates 9 and 5.
horizon: 100
nodes:
  - name: station
    servers: 2
    arrivals: {gap: {law: erlang, k: 2, rate: 4.5}}
    service: {law: erlang, k: 2, rate: 2.5}
