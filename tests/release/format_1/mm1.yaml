# M/M/1, whose utilization is its load.
parameters:
  load: 0.5
entities:
  job:
    arrivals: {to: cpu, rate: load}
queues:
  cpu:
    service: {exponential: {mean: 1}}
run:
  until: {time: 1000}
  warmup: auto
  precision: {cpu.utilization: 10%}
  max_replications: 20
expect:
  cpu.utilization: {value: load, within: 20%}
