"""A small valid spec for each place where a number goes, with the parameter `x` in that place."""

import yaml

VALUES = ["0", "1e-320", "1e-300", "1e-30", "1", "1e18", "1e160", "1e308"]

DISTRIBUTIONS = [
    "x",
    "{exponential: {mean: x}}",
    "{exponential: {rate: x}}",
    "{exponential: {mean: x}, shift: x}",
    "{uniform: {min: 0, max: x}}",
    "{uniform: {min: -x, max: x}, shift: x}",
    "{triangular: {min: 0, mode: x/2, max: x}}",
    "{pert: {min: 0, mode: x/2, max: x}}",
    "{erlang: {k: x, mean: 1}}",
    "{gamma: {shape: x, scale: 1}}",
    "{gamma: {mean: 1, sd: x}}",
    "{lognormal: {mu: 0, sigma: x}}",
    "{lognormal: {mu: x, sigma: 1}}",
    "{lognormal: {mean: x, sd: 1}}",
    "{normal: {mean: 1, sd: x}}",
    "{weibull: {shape: x, scale: 1}}",
    "{pareto: {shape: x, min: 1}}",
    "{beta: {alpha: x, beta: x}}",
    "{phase_type: {initial: [1], rates: [[-x]]}}",
    "{geometric: {p: x}}",
    "{binomial: {n: x, p: 0.5}}",
    "{poisson: {mean: x}}",
    "{sequence: {values: [1, x], repeat: true}}",
]
RANDOM = "{exponential: {mean: 1}}"
# The keys that differ from a plain queue, by the part of the spec that they go in.
CHANGES = [
    *({"queue": f"service: {each}"} for each in DISTRIBUTIONS),
    *({"queue": f"{key}: x"} for key in ("servers", "capacity", "patience", "speed")),
    {"queue": "target_wait: x"},
    {"queue": "speed: x * size(q)"},
    {"queue": "servers: x, discipline: ps"},
    {"queue": "service: x, discipline: ps"},
    {"queue": "servers: x, failures: {between: 5, repair: 1}"},
    {"queue": "servers: x", "top": "measures: [per_server]"},
    {"queue": "service: x", "top": "measures: [percentiles]"},
    {"queue": "service: {exponential: {mean: x}}, servers: 99", "top": "measures: [percentiles]"},
    {"queue": "failures: {between: x, repair: 1}"},
    {"queue": "failures: {between: 1, repair: x}"},
    {"queue": "servers: {schedule: {0: 1, 5: x}, cycle: 10}"},
    {"queue": "servers: {schedule: {0: 1, x: 2}, cycle: 2 * x}"},
    {"queue": "discipline: {time_slice: {quantum: x}}"},
    {"queue": "discipline: {time_slice: {quantum: 1, overhead: x}}"},
    {"queue": "batch: {min: x}"},
    {"queue": "batch: {min: 2, max: x, timeout: x}"},
    {"queue": "needs: {r: x}", "top": "resources: {r: {units: x}}"},
    {"queue": "takes: {r: x}", "top": "resources: {r: {units: 1e18}}"},
    {"queue": "balking: {from: x}"},
    {"source": "rate: x"},
    {"source": "rate: x / (1 + size(q))"},
    {"source": "rate: {schedule: {0: x, 1: 0}, cycle: 2}"},
    {"source": "rate: {schedule: {0: 1, x: 0}, cycle: 2 * x}"},
    {"source": "batch: x"},
    {"source": "batch: {poisson: {mean: x}}"},
    {"source": "batch: {geometric: {p: x}}"},
    {"source": "first: x"},
    {"source": "last: x"},
    {"source": "limit: x"},
    {"run": "seed: x"},
    {"run": "replications: x"},
    {"run": "confidence: x"},
    {"run": "precision: {q.wait.mean: x}, max_replications: 4"},
    {"run": "until: {time: x}", "source": "limit: 5", "queue": "service: 0.1"},
    {"run": "until: {time: x}, warmup: auto", "source": "limit: 5"},
    {"run": "until: {time: x}, replications: 1, batches: 3", "source": "limit: 5"},
    *(
        {"run": "until: {departures: 5}", **change}
        for change in [
            {"source": "rate: x"},
            {"source": "rate: {schedule: {0: x, 1: 0}, cycle: 2}"},
            {"source": "limit: 5", "queue": "service: x"},
            {"source": "limit: 5", "queue": "service: {exponential: {mean: x}}"},
            {"source": "limit: 5", "queue": "service: {pareto: {shape: x, min: 1}}"},
            {"source": "limit: 5", "queue": "service: 1, speed: x"},
        ]
    ),
]


def spec_with(change, x):
    def part(name):
        return yaml.safe_load("{" + change.get(name, "") + "}")

    service = yaml.safe_load(RANDOM)
    return {
        "parameters": {"x": x},
        "entities": {"e": {"arrivals": {"to": "q", "rate": 0.5, **part("source")}}},
        "queues": {"q": {"service": service, **part("queue")}},
        "run": {"until": {"time": 30}, "replications": 2, **part("run")},
        **part("top"),
    }
