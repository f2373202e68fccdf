"""Checking a result against the spec's `expect`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from desc.model.model import Expectation


@dataclass(frozen=True)
class Verdict:
    """What was expected of a measure, and the value and interval that the run gave."""

    measure: str
    expected: str
    met: bool
    value: float | None
    low: float | None
    high: float | None

    def __str__(self) -> str:
        got = "no observation" if self.value is None else f"{self.value:.12g}"
        if self.low is not None and self.high is not None and self.low < self.high:
            got = f"{self.value:.6g} (interval {self.low:.6g} to {self.high:.6g})"
        return f"{self.measure}: expected {self.expected}, got {got}"


def check_expectations(
    expectations: Iterable[Expectation], result: Mapping[str, Any]
) -> list[Verdict]:
    """A measure with no observation meets no expectation."""
    verdicts = []
    for wanted in expectations:
        got = result["measures"][wanted.measure]
        met = got["value"] is not None and wanted.low <= got["value"] <= wanted.high
        interval = got["value"], got["low"], got["high"]
        verdicts.append(Verdict(wanted.measure, wanted.wording, met, *interval))
    return verdicts
