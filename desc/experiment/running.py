"""Runs a model's generated code."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import Any, Literal, NamedTuple

from desc.compiler.detection import features_of
from desc.compiler.rendering import render_kernel
from desc.compiler.table import table_of
from desc.experiment.extras import is_installed, require
from desc.experiment.kernels import load_kernel
from desc.experiment.workload import expected_events
from desc.model.model import Model
from desc.runtime.errors import ModelError

EngineChoice = Literal["auto", "python", "numba"]

# The python engine does about this many events in the time that Numba takes to start.
EVENTS_THAT_REPAY_NUMBA = 1_000_000


class Outcome(NamedTuple):
    result: dict[str, Any]  # as JSON holds it
    replications: list[dict[str, Any]]  # the measures of each


def run_model(model: Model, engine: EngineChoice = "auto") -> dict[str, Any]:
    """The result, as JSON holds it."""
    with run_models([model], engine, jobs=1) as outcomes:
        return next(outcomes).result


@contextmanager
def run_models(
    models: Sequence[Model],
    engine: EngineChoice,
    *,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: bool = False,
    planned: Sequence[Model] | None = None,
) -> Iterator[Iterator[Outcome]]:
    """The outcomes in the order of the models, each as soon as it is done."""
    native = runs_natively(models if planned is None else planned, engine)
    yield (_outcome_of(model, native) for model in models)


def _outcome_of(model: Model, native: bool) -> Outcome:
    measures: dict[int, dict[str, Any]] = {}
    with kernel_for(model, native=native) as kernel:

        def run(table: dict[str, Any], numbers: range) -> list[Any]:
            done: list[Any] = kernel.replicate_here(table, numbers)
            measures.update(zip(numbers, (each.measures for each in done), strict=True))
            return done

        return Outcome(kernel.simulate(table_of(model), run), list(measures.values()))


def runs_natively(models: Sequence[Model], engine: EngineChoice) -> bool:
    if engine == "numba":
        require("numba", "the numba engine")
    if engine != "auto":
        return engine == "numba"
    if not is_installed("numba"):
        return False
    events = 0.0
    for model in models:
        with kernel_for(model, native=False) as kernel:
            events += expected_events(model, kernel) * model.replications
    return events >= EVENTS_THAT_REPAY_NUMBA


@contextmanager
def kernel_for(model: Model, *, native: bool, watched: bool = False) -> Iterator[ModuleType]:
    """The model's code. It has a ModelError of its own, which leaves here as the public one."""
    kernel = load_kernel(render_kernel(features_of(model, native=native, watched=watched)), native)
    try:
        yield kernel
    except kernel.ModelError as error:
        raise ModelError(str(error)) from None
