"""Runs many models, each whatever becomes of the others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from functools import partial
from itertools import accumulate
from typing import Any

from desc.experiment.running import EngineChoice, kernel_for, run_model
from desc.experiment.workers import mapped, usable_cores
from desc.experiment.workload import expected_events
from desc.model.model import Model
from desc.runtime.errors import ModelError

# The python engine does about half as many events in the time that a worker takes to start.
EVENTS_THAT_REPAY_WORKERS = 600_000


def run_models(
    models: Sequence[Model], engine: EngineChoice, jobs: int | None
) -> AbstractContextManager[Iterator[dict[str, Any] | ModelError]]:
    """Each model's result, or what stopped it. `jobs` of None is every core, if that pays."""
    if jobs is None:
        jobs = usable_cores() if len(models) > 1 and _repay_workers(models, engine) else 1
    return mapped(partial(_attempt, engine=engine), models, jobs)


def _attempt(model: Model, engine: EngineChoice) -> dict[str, Any] | ModelError:
    try:
        return run_model(model, engine)
    except ModelError as error:
        return error


def _repay_workers(models: Sequence[Model], engine: EngineChoice) -> bool:
    totals = accumulate(map(_events, models))
    return engine == "numba" or any(total >= EVENTS_THAT_REPAY_WORKERS for total in totals)


def _events(model: Model) -> float:
    with kernel_for(model, native=False) as kernel:
        return expected_events(model, kernel) * model.replications
