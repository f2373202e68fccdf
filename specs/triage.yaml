name: Emergency triage
description: A nurse sorts patients, and doctors see the gravest first.
time_unit: min

entities:
  patient:
    arrivals: {to: nurse, rate: 4/h}
  critical: {priority: 1}
  urgent: {priority: 2}
  minor: {priority: 3}

queues:
  nurse:
    service: {exponential: {mean: 5}}
    routing:
      - {probability: 10%, to: doctors, becomes: critical}
      - {probability: 30%, to: doctors, becomes: urgent}
      - {probability: 60%, to: doctors, becomes: minor}
  doctors:
    servers: 3
    discipline: priority  # a consultation is never interrupted
    service: {exponential: {mean: 30}}

run:
  until: {time: 141 d}
  warmup: 1 d

# The nurse is M/M/1, so patients leave her as a Poisson stream. Erlang's C is 4/9 for the doctors.
# By Cobham's formula a level waits 40/9 min / ((1 - load above it) * (1 - load down to it)).
expect:
  nurse.wait.mean: {value: 2.5, within: 8%}
  doctors.utilization: {value: 2/3, within: 0.015}
  doctors.critical.wait.mean: {value: 40/9 / (14/15), within: 12%}
  doctors.urgent.wait.mean: {value: 40/9 / (14/15 * 11/15), within: 12%}
  doctors.minor.wait.mean: {value: 40/9 / (11/15 * 1/3), within: 15%}
