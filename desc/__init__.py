"""A compiler for queueing simulations: YAML in, a readable and fast Python simulator out."""

from desc.api import Model, compile, load, run, solve, validate
from desc.experiment.extras import MissingExtra
from desc.report.result import Estimate, Result
from desc.report.sweep import Sweep
from desc.runtime.errors import ModelError
from desc.spec.diagnostics import Diagnostic, SpecError
from desc.spec.loading import OverrideError
from desc.sweeping import sweep

__all__ = [
    "Diagnostic",
    "Estimate",
    "MissingExtra",
    "Model",
    "ModelError",
    "OverrideError",
    "Result",
    "SpecError",
    "Sweep",
    "compile",
    "load",
    "run",
    "solve",
    "sweep",
    "validate",
]
