"""Chooses a warm-up by MSER-5, from the sizes of the queues in pilot runs."""

from typing import Any

import numpy as np

WINDOWS = 100  # each is one of MSER-5's batches: five observations of 1/500 of the run
FIRST_PILOT = 2**31  # no replication has this number, so pilots have streams of their own


def mser(series: Any) -> int:
    """How many values to drop, half at most, for the least standard error of the rest's mean."""
    n = len(series)
    # Rounded, so that a constant series has no variance and both engines choose alike.
    backwards = np.round(np.asarray(series, float) - series[-1], 7)[::-1]
    kept = np.arange(1, n + 1)
    squares = np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept
    return int(np.argmin((squares / kept**2)[::-1][: n // 2 + 1]))


def with_warmup(model: dict[str, Any], length: float, pilots: list[Any]) -> dict[str, Any]:
    """The model with the warm-up of its slowest queue. Pilots hold sizes by window and queue."""
    sizes = np.array(pilots)
    cuts = [mser(series) for series in sizes.mean(axis=0).T]
    drifts = np.sign(sizes[:, WINDOWS // 2 :].sum(axis=1) - sizes[:, : WINDOWS // 2].sum(axis=1))
    # Noise alone can put the cut at its limit, but seldom moves every pilot the same way.
    unsettled = [
        repr(name)
        for name, cut, signs in zip(model["queues"], cuts, drifts.T, strict=True)
        if cut >= 0.48 * WINDOWS and abs(signs.sum()) == len(pilots)
    ]
    caveats = list(model["caveats"])
    if not model["run"]["until"]:
        caveats.append(
            "a run that ends by emptying has no steady state for `warmup: auto` to find; "
            "remove `warmup`, or let arrivals go on and add `until`"
        )
    elif unsettled:
        caveats.append(
            f"`warmup: auto` found no steady state at {', '.join(unsettled)} in the first half of "
            "the run; run for longer, or check whether a queue is overloaded"
        )
    warmup = float(f"{length * max(cuts) / WINDOWS:.3g}")
    return {**model, "run": {**model["run"], "warmup": warmup}, "caveats": caveats}
