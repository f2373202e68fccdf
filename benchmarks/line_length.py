"""The cost of a visit with 100,000 waiting, as a multiple of its cost with 100.

A closed population circles through one queue, so the line keeps its length.
Run with `python benchmarks/line_length.py`.
"""

import time

import desc

RULES = {
    "priority": {"discipline": "priority"},
    "srpt": {"discipline": "srpt"},
    "random": {"discipline": "random"},
    "ps": {"discipline": "ps"},
    "patience": {"patience": {"exponential": {"mean": "waiting"}}, "after_reneging": "q"},
}
EVENTS = {"python": 200_000, "numba": 3_000_000}


def seconds_and_visits(rule, engine, waiting, events):
    spec = {
        "parameters": {"waiting": waiting},
        "entities": {
            name: {"priority": level, "initial": {"q": "waiting / 2"}}
            for level, name in enumerate(["high", "low"])
        },
        "queues": {"q": {"service": {"exponential": {"mean": 1}}, "routing": "q", **rule}},
        "run": {"until": {"events": events}, "replications": 1},
    }
    start = time.process_time()
    visits = desc.run(spec, engine=engine)["q.arrivals"].value
    return time.process_time() - start, visits


def cost(rule, engine, waiting):
    """Of one visit. A run of one event measures what it takes to fill the line."""
    seconds_and_visits(rule, engine, 2, 1)
    filling, first = seconds_and_visits(rule, engine, waiting, 1)
    seconds, visits = seconds_and_visits(rule, engine, waiting, EVENTS[engine])
    return (seconds - filling) / (visits - first)


if __name__ == "__main__":
    for name, rule in RULES.items():
        ratios = (f"{e} {cost(rule, e, 100_000) / cost(rule, e, 100):4.1f} x" for e in EVENTS)
        print(f"{name:<10}", *ratios, sep="   ")
