name: Call centre
description: Callers hang up if they are kept waiting (Erlang A).
time_unit: min

parameters:
  operators: {default: 11, description: Operators on duty}
  calls: {default: 150/h, description: Calls offered}

entities:
  caller:
    arrivals: {to: phones, rate: calls}

queues:
  phones:
    servers: operators
    service: {exponential: {mean: 4}}
    patience: {exponential: {mean: 4}}
    target_wait: 20 s

run:
  until: {time: 8100}
  warmup: 100

# Talk and patience have one mean, so the number present, N, is Poisson with mean 10.
expect:
  phones.size.mean: {value: 10, within: 2%}
  phones.queue_length.mean: {value: 0.8341, within: 10%}  # the mean of max(N - 11, 0)
  phones.utilization: {value: 0.8333, within: 0.015}  # (10 - that) / 11
  # With k waiting ahead, a caller moves up at rate (11 + k) / 4 and hangs up at rate 1/4.
  phones.service_level: {value: 0.6780, within: 0.02}
