"""Chooses the method, and names what it finds."""

from __future__ import annotations

import math
from dataclasses import dataclass

from desc.model.measures import measure_names
from desc.model.model import Model
from desc.theory.assumptions import model_fault
from desc.theory.closed_network import solve_closed
from desc.theory.findings import Findings
from desc.theory.open_network import OpenNetwork
from desc.theory.station import NotExact


@dataclass(frozen=True)
class Solution:
    values: dict[str, float]  # only what is exact, by the names of the simulation's measures
    bottleneck: str | None  # None if it is not known
    warnings: list[str]  # what is not exact, where and why


def solve_model(model: Model) -> Solution:
    """The steady state. A model that has no exact values gets warnings, not an error."""
    try:
        if fault := model_fault(model):
            raise NotExact(fault)
        findings = OpenNetwork(model).solve() if model.sources else solve_closed(model)
    except NotExact as fault:
        findings = Findings(warnings=[f"nothing is exact: {fault}"])
    except (OverflowError, ZeroDivisionError):
        findings = Findings(warnings=["nothing is exact: its times or rates are too extreme"])
    scopes = dict(findings.overall)
    for name, solved in findings.queues.items():
        scopes[name] = solved.whole
        scopes |= {f"{name}.{entity}": part for entity, part in solved.by_type.items()}
    found = {f"{scope}.{k}": v for scope, each in scopes.items() for k, v in each.items()}
    names = (name for name in measure_names(model) if name in found)
    values = {name: float(found[name]) for name in names if math.isfinite(found[name])}
    return Solution(values, findings.bottleneck or _bottleneck(model, values), findings.warnings)


def _bottleneck(model: Model, values: dict[str, float]) -> str | None:
    limited = [name for name, queue in model.queues.items() if queue.servers is not None]
    if any(f"{name}.utilization" not in values for name in limited):
        return None
    return max(limited, key=lambda name: values[f"{name}.utilization"], default=None)
