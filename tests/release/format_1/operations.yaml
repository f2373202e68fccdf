# Schedules, failures, batches, resources and rates that depend on the state.
time_unit: h
resources:
  nurse: {units: {schedule: {0: 1, "08:00": 2}, cycle: 1 d}}
  bed: {units: 4}
entities:
  patient:
    arrivals: {to: triage, rate: {schedule: {0: 0.5/h, "08:00": 1 per hour}, cycle: 24 h}}
  visitor:
    arrivals: {to: triage, rate: 0.5 / (1 + size(triage))}
queues:
  triage:
    servers: {schedule: {0: 1, 8: 2}, cycle: 24}
    shift_end: finish
    service: 10 min
    routing: ward
    by_entity:
      patient: {needs: {nurse: 1}, takes: {bed: 1}}
      visitor: {routing: lift}
  ward:
    servers: {schedule: {0: 1, 8: 2}, cycle: 24}
    shift_end: resume
    service: 15 min
    needs: {nurse: 1}
    routing: scanner
    by_entity:
      patient: {returns: [bed]}
  scanner:
    servers: {schedule: {0: 1, 8: 2}, cycle: 24}
    shift_end: restart
    service: 10 min
    takes: {bed: 1}
    returns: [bed]
    failures: {between: 5, repair: 0.5, clock: busy, interrupted: restart}
    routing: lift
  lift:
    service: 5 min
    batch: {min: 2, max: 4, timeout: 10 min}
    failures: {between: 10, repair: 0.5, clock: elapsed, interrupted: resume}
    routing: door
  door: {service: 1 min, speed: 1 + size(door)}
run: {until: {time: 11 d}, warmup: 1 d, replications: 1, batches: 5}
expect:
  door.service.max: 1/120  # alone at the door, one minute of work at speed 2
