# Arrivals at 0, 1 and 2 need 2 each, so they wait 0, 1 and 2, and the last leaves at 6.
$schema: desc.schema.json
desc: 1
name: By hand
description: One clerk and three customers.
time_unit: min
parameters:
  clerks: {default: 1, description: Number of clerks}
entities:
  customer:
    arrivals: {to: till, times: {file: visits.csv, column: arrived}}
queues:
  till:
    servers: clerks
    service: {sequence: {file: visits.csv, column: work}}
    target_wait: 90 s
expect:
  till.wait.mean: 1
  till.service_level: {value: 2/3, within: 0.1%}
  system.end_time: {min: 6, max: 6}
