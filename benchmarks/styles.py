"""The cost of each style on M/M/1 at load 0.5, and the error of an activity scan.

Run with `python benchmarks/styles.py`.
"""

import time

import desc

SPEC = {
    "entities": {"job": {"arrivals": {"to": "q", "rate": 0.5, "limit": 5000}}},
    "queues": {"q": {"service": {"exponential": {"mean": 1}}}},
    "run": {"replications": 1},
}
RUNS = [("event", None), ("process", None), ("three-phase", None)]
RUNS += [("activity-scan", step) for step in (1, 0.1, 0.01)]


def timed(style, step, until=None):
    start = time.process_time()
    result = desc.run(SPEC, style=style, step=step, engine="python", until=until)
    return time.process_time() - start, result["q.response.mean"].value


def measure(style, step):
    """The least time of three runs with start-up apart, and the mean response time."""
    start_up = min(timed(style, step, until=1)[0] for _ in range(3))
    seconds, response = min(timed(style, step) for _ in range(3))
    return seconds - start_up, response


if __name__ == "__main__":
    figures = [measure(style, step) for style, step in RUNS]
    print("| style | step | time, as a multiple of `event` | error in mean response |")
    print("|---|---|---|---|")
    for (style, step), (seconds, response) in zip(RUNS, figures, strict=True):
        cost, error = seconds / figures[0][0], response / figures[0][1] - 1
        print(f"| `{style}` | {step or ''} | {cost:.1f} | {abs(error):.1%} |")
