name: Web service
description: A request that misses the cache fans out, and is as slow as its slowest call.
time_unit: ms

parameters:
  traffic: {default: 200/s, description: Requests offered}
  hit_rate: {default: 30%, description: Share of requests answered from the cache}
  lookup: {default: 4 ms, description: Mean time for a shard to search its index}
  renderers: {default: 2, description: Workers that build the page}

entities:
  request:
    arrivals: {to: gateway, rate: traffic}

queues:
  gateway:
    discipline: ps
    service: {lognormal: {mean: 2, sd: 1}}
    routing:
      - {probability: hit_rate, to: render}
      - {probability: 1 - hit_rate, to: {fork: {branches: [profile, search], then: render}}}
  profile:  # a remote call, with no line on this side
    servers: unlimited
    service: {lognormal: {mean: 12, sd: 8}}
    routing: join
  search:  # fans out again
    service: 0.5
    routing: {fork: {branches: [shard_a, shard_b, shard_c], then: join}}
  shard_a: &shard
    service: {exponential: {mean: lookup}}
    routing: join
  shard_b: *shard
  shard_c: *shard
  render:
    servers: renderers
    service: {gamma: {mean: 5, sd: 2}}

measures: [percentiles]

run:
  until: {time: 18 s}
  warmup: 1 s

# 200 requests a second come in, and 140 of them fan out.
expect:
  system.throughput: {value: 200/s, within: 3%}
  gateway.response.mean: {value: 2 / (1 - 0.4), within: 6%}  # M/G/1 with processor sharing
  profile.size.mean: {value: 0.14 * 12, within: 4%}
  shard_a.utilization: {value: 0.14 * 4, within: 5%}
  shard_c.throughput: {value: 140/s, within: 3.5%}
  render.utilization: {value: 0.2 * 5 / 2, within: 3%}
