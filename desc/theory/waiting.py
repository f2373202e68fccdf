"""The distribution of the wait for exponential servers, first come, first served."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from desc.model.measures import PERCENTILES
from desc.theory.station import Measures, Station, deviation

Array = NDArray[np.float64]


def running_sum(terms: Array) -> Array:
    """Sums of the first 0, 1, 2, ... terms."""
    return np.concatenate(([0.0], np.cumsum(terms)))


def normalised(logarithms: Array) -> Array:
    weights: Array = np.exp(logarithms - logarithms.max())
    return weights / float(weights.sum())


def percentiles(tally: str, tail: Callable[[float], float], scale: float) -> Measures:
    """By bisection on `tail`, the probability of exceeding a time."""
    found = {}
    for name in PERCENTILES:
        beyond = 1 - int(name[1:]) / 100
        low, high = 0.0, scale if tail(0.0) > beyond else 0.0
        while tail(high) > beyond:
            low, high = high, 2 * high
        while high - low > 1e-13 * high:
            middle = (low + high) / 2
            low, high = (middle, high) if tail(middle) > beyond else (low, middle)
        found[f"{tally}.{name}"] = high
    return found


def fcfs_waits(
    station: Station, seen: Array, with_percentiles: bool, reneging: float = 0.0
) -> Measures:
    """Of served visits, where `seen[n]` is the chance that one who joins finds n present.

    One who finds j waiting passes j + 1 exponential stages. Given that it is served, their rates
    are drain + reneging, drain + 2 reneging, ..., so the number that end within a time is
    negative binomial, or Poisson if nobody reneges.
    """
    servers, service = int(min(station.servers, len(seen))), station.visitors[0].mean
    drain = servers / service
    places = np.arange(1.0, len(seen) - servers + 1)
    stages = drain + reneging * places
    at_once, later = float(seen[:servers].sum()), seen[servers:] * drain / stages
    served = at_once + float(later.sum())
    later /= served
    means, variances = np.cumsum(1 / stages), np.cumsum(stages**-2.0)
    mean = float(later @ means)
    sd = deviation(mean, float(later @ (variances + means**2)))

    def tail(time: float) -> float:
        if not time or not len(later):
            return float(later.sum())
        span = -math.expm1(-reneging * time) / reneging if reneging else time
        ended = running_sum(np.log(stages * span / places))[:-1] - stages[0] * time
        return float(later @ np.cumsum(np.exp(ended)))

    found = {"wait.mean": mean, "wait.sd": sd, "wait_probability": tail(0.0)}
    found["response.sd"] = math.hypot(sd, service)
    if station.queue.target_wait is not None:
        found["service_level"] = served * max(0.0, 1 - tail(station.queue.target_wait))
    return found | (percentiles("wait", tail, service) if with_percentiles else {})


def no_waits() -> Measures:
    names = ["wait.mean", "wait.sd", "wait_probability", *(f"wait.{p}" for p in PERCENTILES)]
    return dict.fromkeys(names, 0.0) | {"service_level": 1.0}


def level(name: str, values: Array, probabilities: Array) -> Measures:
    mean = float(probabilities @ values)
    spread = math.sqrt(probabilities @ (values - mean) ** 2)
    return {f"{name}.mean": mean, f"{name}.sd": spread}


def levels(present: Array, servers: float) -> Measures:
    """From the distribution of the number present."""
    sizes = np.arange(len(present), dtype=float)
    busy = np.minimum(sizes, servers)
    found = level("size", sizes, present) | level("busy_servers", busy, present)
    return found | level("queue_length", sizes - busy, present)
