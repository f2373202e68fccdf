# Disciplines, routings, finite room, impatience and every extra measure.
parameters:
  work: {exponential: {mean: 0.5}}
entities:
  regular:
    priority: 1
    arrivals:
      - {to: {shortest_queue: [fcfs, lcfs]}, rate: 0.5}
      - {to: {first_free: [random, sjf]}, interarrival: 5, batch: 2}
  urgent:
    initial: {priority: 1}
    arrivals: {to: {round_robin: [priority, lcfs_pr]}, times: [1, 2, 3, 4]}
queues:
  fcfs:
    service: work
    discipline: fcfs
    waiting_room: 1
    when_full: {overflow: fifo}
    routing: {srpt: 30%, exit: 70%}
  fifo: {service: work, discipline: fifo, capacity: 2, when_full: reject}
  lcfs: {service: work, discipline: lcfs, preemption: restart, routing: lifo}
  lifo: {service: work, discipline: lifo, preemption: resample, capacity: 1, when_full: block}
  random:
    service: work
    discipline: random
    patience: 0.3
    after_reneging: siro
    balking: {from: 4}
    target_wait: 0.2
  siro: {service: work, discipline: siro, balking: {probabilities: [0, 0.5]}}
  sjf:
    service: work
    discipline: sjf
    preemption: none
    routing:
      - {probability: 0.5, to: priority, becomes: urgent}
      - {probability: 0.5, to: priority}
  priority:
    service: work
    discipline: priority
    preemption: resume
    by_entity:
      urgent: {service: 0.2, routing: ps, patience: 5, after_reneging: exit, balking: {from: 9}}
  lcfs_pr: {service: work, discipline: lcfs_pr}
  srpt:
    service: work
    discipline: srpt
    routing: {fork: {branches: [left, right], then: exit}}
  left: {service: work, routing: join}
  right: {service: work, discipline: {time_slice: {quantum: 0.2, overhead: 0.01}}, routing: join}
  ps: {service: work, discipline: ps}
measures: [percentiles, cycle_time, busy_period, interarrival, interdeparture, per_server]
run:
  until: {time: 100, departures: 1000, served: {fcfs: 1000}, events: 100000}
  replications: 2
  seed: 7
  confidence: 90%
expect:
  urgent.arrivals: {min: 5}
