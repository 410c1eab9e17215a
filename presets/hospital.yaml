version: 1
name: Hospital
about: Over two days, the small clinics queue long before the big wards. Rates and routes are illustrative.
# The departments and their servers are those of Table 3 in the Euler approximation paper,
# after Alenany and El-Baz (2017). It gives no rates or routes, so these are illustrative.
unit: hour
start: "00:00"
horizon: 2d
step: 2m
nodes:
  - name: triage
    servers: 10
    arrivals: {sine: {mean: 44/h, amplitude: 20/h, period: 24h, peak: "13:00"}}
    service: {mean: 9m}
    routes:
      internal medicine: 0.2
      surgery room: 0.4
      eye room: 0.07
      ENT room: 0.07
      orthopaedics: 0.1
      resuscitation: 0.16
  - {name: internal medicine, servers: 4, service: {mean: 21m}, routes: {management: 0.9}}
  - {name: surgery room, servers: 50, service: {mean: 100m}, routes: {pre/post-op: 0.6, burn unit: 0.04, burn ICU: 0.01}}
  - {name: eye room, servers: 3, service: {mean: 30m}, routes: {eye theatre: 0.6}}
  - {name: ENT room, servers: 3, service: {mean: 30m}, routes: {ENT theatre: 0.4}}
  - {name: orthopaedics, servers: 3, service: {mean: 27m}, routes: {fixation: 0.5, ortho care: 0.3}}
  - {name: resuscitation, servers: 20, service: {mean: 90m}, routes: {ICU: 0.7, management: 0.3}}
  - {name: management, servers: 90, initial: 55, service: {mean: 6h}, routes: {internal ward: 0.6}}
  - {name: ICU, servers: 200, initial: 150, service: {mean: 32h}, routes: {internal ward: 0.4}}
  - {name: pre/post-op, servers: 120, initial: 85, service: {mean: 8h}, routes: {theatres: 1}}
  - {name: theatres, servers: 100, initial: 50, service: {mean: 5h}}
  - {name: fixation, servers: 6, service: {mean: 80m}}
  - {name: internal ward, servers: 200, initial: 155, service: {mean: 20h}}
  - {name: burn unit, servers: 12, initial: 6, service: {mean: 10h}, routes: {burn theatre: 0.6}}
  - {name: burn ICU, servers: 4, initial: 1, service: {mean: 10h}, routes: {burn theatre: 0.9}}
  - {name: burn theatre, servers: 3, service: {mean: 2.5h}}
  - {name: ortho care, servers: 6, initial: 3, service: {mean: 3h}, routes: {ortho theatre: 0.9}}
  - {name: ortho theatre, servers: 12, initial: 4, service: {mean: 4h}}
  - {name: eye theatre, servers: 12, service: {mean: 3h}}
  - {name: ENT theatre, servers: 3, service: {mean: 60m}}
