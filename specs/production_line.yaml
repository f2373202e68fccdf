name: Production line
description: A lathe feeds a grinder through a small buffer, and stops when that is full.
time_unit: min

parameters:
  buffer: {default: 2, description: Places between the machines}

entities:
  pallet:
    initial: {lathe: 20}  # enough that the lathe never runs out

queues:
  lathe:
    service: {exponential: {mean: 5}}
    routing: grinder
  grinder:
    waiting_room: buffer
    service: {exponential: {mean: 5}}
    routing: conveyor
  conveyor:  # takes the part off and brings the pallet back with a new blank
    servers: unlimited
    service: 2
    routing: lathe

run:
  until: {time: 20 d}
  warmup: 8 h

# From 0 to buffer + 2 parts are between the end of turning and the end of grinding. The machines
# are equally fast, so each number is equally likely. At 0 the grinder starves; at the top the
# lathe is blocked.
expect:
  grinder.throughput: {value: (buffer + 2) / (buffer + 3) / 5, within: 3%}
  grinder.idle: {value: 1 / (buffer + 3), within: 0.02}
  lathe.blocked_servers.mean: {value: 1 / (buffer + 3), within: 0.02}
  grinder.rejected: 0
