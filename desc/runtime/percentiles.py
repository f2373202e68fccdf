"""Percentiles from a histogram whose bins widen in proportion to their values."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from desc.runtime.intervals import estimate
from desc.runtime.python_engine import record
from desc.runtime.result import Replication

BINS_PER_E = 100.0  # a bin's middle is then within 0.5% of all that is in it
PERCENTS = (50, 90, 95, 99)


@record
class Histogram:
    """Bins in the order 0, -1, 1, -2, 2, ..., so that one list can grow in both directions."""

    zeros: int = 0
    counts: list[int] = field(default_factory=list)

    def add(self, value: float) -> None:
        if not value > 0.0:  # or NaN, from an overflowed clock, which the tally reports
            self.zeros += 1
            return
        number = math.floor(BINS_PER_E * math.log(min(value, 1e300)) + 0.5)
        index = 2 * number if number >= 0 else -2 * number - 1
        while index >= len(self.counts):
            self.counts.append(0)
        self.counts[index] += 1

    def by_middle(self, ticks: float = 1.0) -> dict[float, int]:
        counts = {0.0: self.zeros}
        for index, count in enumerate(self.counts):
            number = -(index + 1) // 2 if index % 2 else index // 2
            if count:  # an empty bin may lie beyond the largest float
                middle = math.exp(number / BINS_PER_E) / ticks
                counts[middle] = counts.get(middle, 0) + count
        return {middle: count for middle, count in counts.items() if count}


@dataclass
class BinnedReplication(Replication):
    histograms: dict[str, dict[float, int]]


def percentile(counts: dict[float, int], percent: int, tally: dict[str, Any]) -> float:
    """The least value with that share of the observations at or below it."""
    missing = percent * sum(counts.values())
    for middle in sorted(counts):
        missing -= 100 * counts[middle]
        if missing <= 0:
            break
    return float(min(max(middle, tally["min"]), tally["max"]))


def add_percentiles(result: dict[str, Any], replications: list[BinnedReplication]) -> None:
    """Pool the replications' observations; their own percentiles give the interval."""
    measures = {}
    for name, entry in result["measures"].items():
        measures[name] = entry
        tally = name.removesuffix(".max")
        if tally not in replications[0].histograms:
            continue
        ends = {end: result["measures"][f"{tally}.{end}"]["value"] for end in ("min", "max")}
        sections = [each.histograms[tally] for each in replications if each.histograms[tally]]
        pooled: Counter[float] = Counter()
        for section in sections:
            pooled.update(section)
        for percent in PERCENTS:
            values = [percentile(section, percent, ends) for section in sections]
            centre = percentile(pooled, percent, ends) if pooled else None
            measures[f"{tally}.p{percent}"] = estimate(values, result["confidence"], centre)
    result["measures"] = measures
