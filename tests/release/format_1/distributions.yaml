# Every family in each of its forms. Each expected mean is the family's textbook mean.
entities:
  item:
    arrivals: {to: a, interarrival: {exponential: {rate: 1}}, first: 0, last: 10000, limit: 300}
queues:
  a: {servers: unlimited, routing: b, service: {exponential: {mean: 2}}}
  b: {servers: unlimited, routing: c, service: {uniform: {min: 1, max: 3}, shift: 1}}
  c: {servers: unlimited, routing: d, service: {triangular: {min: 0, mode: 1, max: 5}}}
  d: {servers: unlimited, routing: e, service: {pert: {min: 0, mode: 1, max: 8}}}
  e: {servers: unlimited, routing: f, service: {erlang: {k: 3, mean: 2}}}
  f: {servers: unlimited, routing: g, service: {gamma: {shape: 2, scale: 3}}}
  g: {servers: unlimited, routing: h, service: {gamma: {mean: 2, sd: 1}}}
  h: {servers: unlimited, routing: i, service: {lognormal: {mean: 2, sd: 1}}}
  i: {servers: unlimited, routing: j, service: {lognormal: {mu: 1, sigma: 0.5}}}
  j: {servers: unlimited, routing: k, service: {normal: {mean: 5, sd: 1}}}
  k: {servers: unlimited, routing: l, service: {weibull: {shape: 2, scale: 2}}}
  l: {servers: unlimited, routing: m, service: {pareto: {shape: 5, min: 4}}}
  m: {servers: unlimited, routing: n, service: {beta: {alpha: 1, beta: 3, min: 1, max: 5}}}
  n: {servers: unlimited, routing: o, service: {phase_type: {initial: [1, 0], rates: [[-1, 1], [0, -2]]}}}
  o: {servers: unlimited, routing: p, service: {bernoulli: {p: 0.75}}}
  p: {servers: unlimited, routing: q, service: {geometric: {p: 0.5}}}
  q: {servers: unlimited, routing: r, service: {binomial: {n: 4, p: 0.5}}}
  r: {servers: unlimited, routing: s, service: {poisson: {mean: 3}}}
  s: {servers: unlimited, routing: t, service: {discrete: {values: [1, 5], probabilities: [0.75, 0.25]}}}
  t: {servers: unlimited, routing: u, service: {mixture: [{probability: 0.5, distribution: 1}, {probability: 0.5, distribution: 3}]}}
  u: {servers: unlimited, routing: v, service: {empirical: {values: [1, 2, 6]}}}
  v: {servers: unlimited, routing: w, service: {empirical: {file: visits.csv, column: work}}}
  w: {servers: unlimited, routing: exit, service: {sequence: {values: [1, 3], repeat: true}}}
run: {replications: 5}
expect:
  a.service.mean: {value: 2, within: 15%}
  b.service.mean: {value: 3, within: 15%}
  c.service.mean: {value: 2, within: 15%}
  d.service.mean: {value: 2, within: 15%}
  e.service.mean: {value: 2, within: 15%}
  f.service.mean: {value: 6, within: 15%}
  g.service.mean: {value: 2, within: 15%}
  h.service.mean: {value: 2, within: 15%}
  i.service.mean: {value: exp(1.125), within: 15%}
  j.service.mean: {value: 5, within: 15%}
  k.service.mean: {value: sqrt(3.14159), within: 15%}
  l.service.mean: {value: 5, within: 15%}
  m.service.mean: {value: 2, within: 15%}
  n.service.mean: {value: 1.5, within: 15%}
  o.service.mean: {value: 0.75, within: 15%}
  p.service.mean: {value: 2, within: 15%}
  q.service.mean: {value: 2, within: 15%}
  r.service.mean: {value: 3, within: 15%}
  s.service.mean: {value: 2, within: 15%}
  t.service.mean: {value: 2, within: 15%}
  u.service.mean: {value: 3, within: 15%}
  v.service.mean: {value: 2, within: 15%}
  w.service.mean: {value: 2, within: 15%}
