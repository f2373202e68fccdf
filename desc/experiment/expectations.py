"""Checking a result against the spec's `expect`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from desc.model.model import Expectation


@dataclass(frozen=True)
class Verdict:
    """An expectation, and the value and interval that the run gave for its measure."""

    expectation: Expectation
    value: float | None
    low: float | None
    high: float | None

    @property
    def met(self) -> bool:
        """A measure with no observation meets no expectation."""
        wanted = self.expectation
        return self.value is not None and wanted.low <= self.value <= wanted.high

    def __str__(self) -> str:
        got = "no observation" if self.value is None else f"{self.value:.12g}"
        if self.low is not None and self.high is not None and self.low < self.high:
            got += f" (interval {self.low:.6g} to {self.high:.6g})"
        return f"{self.expectation.measure}: expected {self.expectation.wording}, got {got}"


def check_expectations(
    expectations: Iterable[Expectation], result: Mapping[str, Any]
) -> list[Verdict]:
    return [Verdict(each, **result["measures"][each.measure]) for each in expectations]
