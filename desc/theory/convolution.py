"""Buzen's convolution, in logarithms. It only adds positive terms, so it is stable at any size.

An array has one axis for each chain, indexed by the number of that chain's entities.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from desc.theory.station import NotExact
from desc.theory.waiting import Array, running_sum

_MOST_TERMS = 1e9
_TERMS_PER_STEP = 300  # as costly as one turn of the Python loop


def check_size(populations: Sequence[int], stations: int) -> None:
    states = math.prod(n + 1 for n in populations)
    pairs = math.prod((n + 1) * (n + 2) // 2 for n in populations)
    if max(1, 3 * (stations - 2)) * (pairs + _TERMS_PER_STEP * states) > _MOST_TERMS:
        sizes = " + ".join(map(str, populations))
        raise NotExact(f"a population of {sizes} at {stations} queues is too large to solve")


def station_weights(demands: Sequence[float], servers: float, counts: Array) -> Array:
    """The logarithm of the station's factor in the product form."""
    total = counts.sum(axis=0).astype(int)
    numbers = np.arange(1.0, total.max() + 1)
    factorials = running_sum(np.log(numbers))
    weights: Array = running_sum(np.log(numbers / np.minimum(numbers, servers)))[total]
    for demand, count in zip(demands, counts, strict=True):
        powers = count * math.log(demand) if demand else np.where(count, -np.inf, 0.0)
        weights = weights + powers - factorials[count.astype(int)]
    return weights


def complements(weights: Sequence[Array]) -> Iterator[Array]:
    """For each station, the normalising constants of the network without it."""
    nothing = np.full_like(weights[0], -np.inf)
    nothing.flat[0] = 0.0
    after = [nothing]
    for station in weights[:0:-1]:
        after.append(_convolve(after[-1], station))
    before = nothing
    for station in weights:
        yield _convolve(before, after.pop())
        if after:
            before = _convolve(before, station)


def _convolve(one: Array, other: Array) -> Array:
    sparse, dense = sorted((one, other), key=lambda array: int(np.isfinite(array).sum()))
    total = np.full_like(dense, -np.inf)
    for index in np.argwhere(np.isfinite(sparse)).tolist():
        target = total[tuple(slice(n, None) for n in index)]
        terms = dense[tuple(map(slice, target.shape))] + sparse[tuple(index)]
        np.logaddexp(target, terms, out=target)
    return total
