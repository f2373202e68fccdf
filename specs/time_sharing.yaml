name: Time-shared computer
description: Users think, send a job, and wait while one processor serves all jobs in turns.
time_unit: s

parameters:
  terminals: {default: 25, description: Users logged in}
  quantum: {default: 200 ms, description: The longest turn}
  swap: {default: 0, description: Overhead of each turn; try 15 ms}

entities:
  job:
    initial: {thinking: terminals}

queues:
  thinking:
    servers: unlimited
    service: {exponential: {mean: 25}}
    routing: cpu
  cpu:
    discipline: {time_slice: {quantum: quantum, overhead: swap}}
    service: {exponential: {mean: 0.8}}
    routing: thinking

run:
  until: {time: 7200}
  warmup: 200

# With exponential work and no overhead, turns leave the means of the machine repair model
# as they are: n jobs are at the processor in proportion to 25! / (25 - n)! * (0.8 / 25)^n.
expect:
  cpu.utilization: {value: 0.7310, within: 0.025}
  cpu.throughput: {value: 0.9138, within: 3%}
  cpu.response.mean: {value: 2.359, within: 10%}  # 25 / throughput - 25
