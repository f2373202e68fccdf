"""What a worker does. A cluster's workers have no desc, so only plain data goes in and out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from desc.experiment.kernels import load_kernel

Row = dict[str, Any]
Run = Callable[[Row, range], list[Any]]


def perform(work: Callable[..., Any], source: str, native: bool, *arguments: Any) -> Any:
    """The work's answer and None, or None and the message of the model's error."""
    kernel = load_kernel(source, native)
    try:
        return work(kernel, *arguments), None
    except kernel.ModelError as error:
        return None, str(error)


def compile_natively(kernel: ModuleType) -> None:
    """Loading the kernel has left its machine code in the cache, for the other workers."""


def replicate(kernel: ModuleType, table: Row, numbers: range) -> list[tuple[str, Row]]:
    return [(type(each).__name__, vars(each)) for each in kernel.replicate_here(table, numbers)]


def simulate(kernel: ModuleType, table: Row, run: Run | None = None) -> tuple[Row, list[Row]]:
    """The result, and the measures of each replication."""
    measures: dict[int, Row] = {}

    def run_and_keep(table: Row, numbers: range) -> list[Any]:
        done = (run or kernel.replicate_here)(table, numbers)
        measures.update(zip(numbers, (each.measures for each in done), strict=True))
        return done

    return kernel.simulate(table, run_and_keep), list(measures.values())


@contextmanager
def between_slices(kernel: ModuleType, action: Callable[[], None]) -> Iterator[None]:
    """Act whenever either engine breaks off its events to check the run's health."""
    names = vars(kernel)
    check_health = names["check_health"]

    def check_and_act(*state: Any) -> None:
        check_health(*state)
        action()

    names["check_health"] = check_and_act
    try:
        yield
    finally:
        names["check_health"] = check_health
