"""Load, validate, compile and run specs from Python.

The compiler and NumPy are imported only where they are needed, so that `validate` starts fast.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, TypeAlias, get_args

from desc.report.logs import Destination, open_log, same_destination
from desc.report.notebook import model_bundle
from desc.report.result import Result
from desc.report.theory import exact_result, with_exact
from desc.spec.diagnostics import Diagnostic, SpecError
from desc.spec.loading import OverrideError, Spec, load_spec, read_spec

if TYPE_CHECKING:
    from desc.compiler import Engine
    from desc.experiment.running import EngineChoice
    from desc.model.distributions import Distribution
    from desc.model.model import Model as Resolved
    from desc.model.model import Style

Source: TypeAlias = str | PathLike[str] | Mapping[str, Any]
Parameters: TypeAlias = Mapping[str, Any]


class Model:
    """A valid spec with values for its parameters, as `load` returns it."""

    def __init__(
        self, spec: Spec, overrides: Parameters | None = None, until: float | str | None = None
    ) -> None:
        self._spec, self._overrides, self._until = spec, dict(overrides or {}), until
        loaded = spec.resolve(self._overrides, until)
        if loaded.model is None:
            errors = [found for found in loaded.diagnostics if found.severity == "error"]
            if until is not None and [found.code for found in errors] == ["warmup-too-long"]:
                raise OverrideError(
                    f"cannot run until that: {errors[0].message}; give a time above the warm-up"
                )
            raise SpecError(loaded.diagnostics)
        self._resolved = loaded.model
        self.name: str = loaded.model.name
        self.warnings: list[Diagnostic] = loaded.diagnostics

    @property
    def parameters(self) -> dict[str, float | Distribution]:
        return {name: parameter.value for name, parameter in self._resolved.parameters.items()}

    def __repr__(self) -> str:
        return f"<Model {self.name!r}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return model_bundle(self._resolved)


def load(spec: Source | Model, parameters: Parameters | None = None) -> Model:
    """Read and check a spec, from a path or a dict. Raises SpecError if it is invalid."""
    return _model_of(spec, parameters)


def validate(spec: Source | Model) -> list[Diagnostic]:
    """Every error and warning of a spec, in the order of its lines."""
    if isinstance(spec, Model):
        return list(spec.warnings)
    return load_spec(_path_or_mapping(spec)).diagnostics


def compile(
    spec: Source | Model,
    *,
    engine: Engine = "python",
    parameters: Parameters | None = None,
    style: Style = "event",
    step: float | str | None = None,
) -> str:
    """The source of a standalone module that simulates the spec."""
    from desc.compiler import Engine, render

    _check_engine(engine, get_args(Engine))
    return render(_in_style(_model_of(spec, parameters), style, step, engine)._resolved, engine)


def run(
    spec: Source | Model,
    *,
    parameters: Parameters | None = None,
    seed: int | None = None,
    replications: int | None = None,
    until: float | str | None = None,
    engine: EngineChoice = "auto",
    style: Style = "event",
    step: float | str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: bool = False,
    theory: bool = False,
    steps: bool | TextIO | None = None,
    trace: Destination | None = None,
    records: Destination | None = None,
    series: Destination | None = None,
    html: str | PathLike[str] | None = None,
) -> Result:
    """Simulate a spec. `steps`, `trace`, `records` and `series` log its first replication."""
    from desc.experiment.running import EngineChoice, run_models, runs_natively
    from desc.experiment.series import SERIES_HEADER, write_series
    from desc.experiment.watching import RECORDS_HEADER, TRACE_HEADER, watch
    from desc.report.html import writing

    _check_engine(engine, get_args(EngineChoice))
    loaded = _in_style(_model_of(spec, parameters, until), style, step, engine)
    model = _with_settings(loaded, seed, replications)
    if jobs is not None:
        jobs = _whole("jobs", jobs, least=1)
    if any(same_destination(*pair) for pair in combinations((trace, records, series, html), 2)):
        raise ValueError("two logs would be mixed in one place; give each its own")
    if html is not None:
        writing.prepare(Path(html))
    table = sys.stdout if steps is True else steps or None
    with open_log(trace, TRACE_HEADER) as moves, open_log(records, RECORDS_HEADER) as visits:
        watch(model, table, moves, visits)
    with open_log(series, SERIES_HEADER) as sizes:
        with run_models([model], engine, jobs=jobs, cluster=cluster, progress=progress) as outcomes:
            result, each_replication = outcome = next(outcomes)
        if sizes:
            write_series(model, runs_natively([model], engine), each_replication[0], sizes)
    if html is not None:
        from desc.report.html.listings import command
        from desc.report.html.run_page import run_page

        flags = {"--replications": replications, "--until": loaded._until, "--step": step}
        flags["--style"] = None if style == "event" else style
        repeat = command(loaded._spec, model, loaded._overrides, flags)
        page = run_page(loaded._spec, model, outcome, runs_natively([model], engine), repeat)
        writing.write_page(Path(html), page)
    if theory:
        from desc.theory import solve_model

        result = with_exact(result, solve_model(model))
    return Result(result, model.expectations)


def solve(spec: Source | Model, *, parameters: Parameters | None = None) -> Result:
    """The exact steady-state values of a spec. The warnings say what has none, and why."""
    from desc.theory import solve_model

    model = _model_of(spec, parameters)._resolved
    return Result(exact_result(model, solve_model(model)))


def _model_of(
    spec: Source | Model, parameters: Parameters | None, until: float | str | None = None
) -> Model:
    if not isinstance(spec, Model):
        return Model(read_spec(_path_or_mapping(spec)), parameters, until)
    if not parameters and until is None:
        return spec
    overrides = {**spec._overrides, **(parameters or {})}
    return Model(spec._spec, overrides, spec._until if until is None else until)


def _in_style(loaded: Model, style: Style, step: float | str | None, engine: str) -> Model:
    if style == "event" and step is None:
        return loaded
    if engine == "numba" and style != "event":
        message = f"the numba engine cannot run the style {style}"
        raise OverrideError(message, "use the default style, event, or the python engine")
    return Model(replace(loaded._spec, style=style, step=step), loaded._overrides, loaded._until)


def _with_settings(loaded: Model, seed: int | None, replications: int | None) -> Resolved:
    model = loaded._resolved
    settings = model.run
    if seed is not None:
        settings = replace(settings, seed=_whole("seed", seed, least=0))
    if replications is not None:
        settings = replace(settings, replications=_whole("replications", replications, least=1))
    return replace(model, run=settings)


def _path_or_mapping(spec: Source) -> Path | Mapping[str, Any]:
    return spec if isinstance(spec, Mapping) else Path(spec)


def _check_engine(engine: str, known: tuple[str, ...]) -> None:
    if engine not in known:
        raise ValueError(f"engine must be one of {', '.join(known)}, not {engine!r}")


def _whole(name: str, value: int, least: int) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise ValueError(f"{name} must be a whole number of {least} or more, not {value!r}")
    return operator.index(value)  # a NumPy integer would not go into JSON
