"""Runs a model's generated code."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any, Literal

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


def run_model(model: Model, engine: EngineChoice = "auto") -> dict[str, Any]:
    """The result, as JSON holds it."""
    with kernel_for(model, native=runs_natively(model, engine)) as kernel:
        result: dict[str, Any] = kernel.simulate(table_of(model))
    return result


def runs_natively(model: Model, engine: EngineChoice) -> bool:
    if engine == "numba":
        require("numba", "the numba engine")
    if engine != "auto":
        return engine == "numba"
    if not is_installed("numba"):
        return False
    with kernel_for(model, native=False) as kernel:
        return expected_events(model, kernel) * model.replications >= EVENTS_THAT_REPAY_NUMBA


@contextmanager
def kernel_for(model: Model, *, native: bool, watched: bool = False) -> Iterator[ModuleType]:
    """The model's code. It has a ModelError of its own, which leaves here as the public one."""
    kernel = load_kernel(render_kernel(features_of(model, native=native, watched=watched)), native)
    try:
        yield kernel
    except kernel.ModelError as error:
        raise ModelError(str(error)) from None
