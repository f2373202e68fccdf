"""Runs a spec at every point of a grid of parameter values."""

from __future__ import annotations

import itertools
import json
import math
import shlex
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from desc import api
from desc.experiment.differences import paired_differences, samples_of
from desc.experiment.fingerprint import fingerprint
from desc.model.model import Model
from desc.report.sweep import Point, Sweep
from desc.report.sweep_file import SweepFile
from desc.report.sweep_text import place_of
from desc.runtime.errors import ModelError
from desc.spec.diagnostics import Diagnostic, SpecError
from desc.spec.loading import OverrideError, read_spec
from desc.spec.value_lists import MOST_POINTS, check_size, read_values

if TYPE_CHECKING:
    from desc.experiment.running import EngineChoice


def sweep(
    spec: api.Source | api.Model,
    vary: Mapping[str, str | Iterable[Any]],
    *,
    parameters: api.Parameters | None = None,
    seed: int | None = None,
    replications: int | None = None,
    until: float | str | None = None,
    engine: EngineChoice = "auto",
    jobs: int | None = None,
    cluster: str | None = None,
    output: str | PathLike[str] | None = None,
    resume: bool = False,
    html: str | PathLike[str] | None = None,
) -> Sweep:
    """Simulate every combination of the values in `vary`, with common random numbers."""
    grid = Grid(spec, vary, parameters or {}, seed, replications, until)
    saved, page = (None if path is None else Path(path) for path in (output, html))
    return grid.run(engine, jobs, cluster, saved, resume, page)


class Grid:
    """The model at each point, the last name changing fastest. Every one of them is valid."""

    def __init__(
        self,
        spec: api.Source | api.Model,
        vary: Mapping[str, str | Iterable[Any]],
        fixed: api.Parameters,
        seed: int | None,
        replications: int | None,
        until: float | str | None,
    ) -> None:
        axes = _axes(vary, fixed)
        # The spec's defaults are no point of the grid, so they need not make a valid model.
        read = spec if isinstance(spec, api.Model) else read_spec(api._path_or_mapping(spec))
        self.models: list[Model] = []
        self.warnings: dict[Diagnostic, list[str]] = {}  # each with the points that have it
        for values in itertools.product(*axes.values()):
            given = dict(zip(axes, values, strict=True))
            try:
                if isinstance(read, api.Model):
                    loaded = api._model_of(read, {**fixed, **given}, until)
                else:
                    loaded = api.Model(read, {**fixed, **given}, until)
            except (SpecError, OverrideError) as error:
                error.add_note(f"at {place_of(given)}")
                raise
            self.models.append(api._with_settings(loaded, seed, replications))
            for warning in loaded.warnings:
                self.warnings.setdefault(warning, []).append(place_of(given))
        declared = self.models[0].parameters
        spellings = {name.casefold(): name for name in declared}
        self.varied = [name if name in declared else spellings[name.casefold()] for name in axes]
        self._file = loaded._spec.findings.file
        self._ranges = list(vary.values())
        self._fixed = [name for name in loaded._overrides if name not in axes]
        self._flags = {"--seed": seed, "--replications": replications, "--until": loaded._until}

    def run(
        self,
        engine: EngineChoice,
        jobs: int | None,
        cluster: str | None,
        output: Path | None,
        resume: bool,
        html: Path | None = None,
        progress: bool = False,
    ) -> Sweep:
        if html is None:
            return self._simulate(engine, jobs, cluster, output, resume, progress)
        from desc.report.html.writing import prepare, write_page

        if shares_file(html, output):
            raise ValueError("html would take the place of the saved sweep; give each its own file")
        prepare(html)
        swept = self._simulate(engine, jobs, cluster, output, resume, progress)
        from desc.report.html.sweep_page import sweep_page

        write_page(html, sweep_page(swept, self.models, self._command(engine)))
        return swept

    def _command(self, engine: EngineChoice) -> str:
        """What gives the same numbers in a shell."""
        words = ["desc", "sweep", self._file]
        for name, values in zip(self.varied, self._ranges, strict=True):
            typed = dict.fromkeys(model.parameters[name].text for model in self.models)
            words += ["--vary", f"{name}={values if isinstance(values, str) else ','.join(typed)}"]
        fixed = {name.casefold() for name in self._fixed}
        for name, parameter in self.models[0].parameters.items():
            if name.casefold() in fixed and name not in self.varied:
                words += ["--set", f"{name}={parameter.text}"]
        flags = {**self._flags, "--engine": None if engine == "auto" else engine}
        words += (str(word) for pair in flags.items() if pair[1] is not None for word in pair)
        return shlex.join(words)

    def _simulate(
        self,
        engine: EngineChoice,
        jobs: int | None,
        cluster: str | None,
        output: Path | None,
        resume: bool,
        progress: bool,
    ) -> Sweep:
        from desc.experiment.running import EngineChoice, run_models

        api._check_engine(engine, get_args(EngineChoice))
        jobs = None if jobs is None else api._whole("jobs", jobs, least=1)
        if resume and output is None:
            raise ValueError("resume needs `output`, the file that the sweep was saved in")
        plan, file = self._plan(), SweepFile(output) if output else None
        done, plan["first_point"] = file.resumed(plan) if file and resume else ([], {})
        points = [Point(d, m.expectations) for d, m in zip(done, self.models, strict=False)]
        swept, missing = Sweep(self.varied, points, plan), self.models[len(done) :]
        if not missing:
            if file and file.csv:  # a kill may have come between the JSON and the CSV
                file.save(swept)
            return swept
        with run_models(
            missing, engine, jobs=jobs, cluster=cluster, progress=progress, planned=self.models
        ) as outcomes:
            for model, values in zip(missing, plan["grid"][len(done) :], strict=True):
                try:
                    outcome = next(outcomes)
                except ModelError as error:
                    raise ModelError(f"at {place_of(values)}: {error}") from None
                result, samples, differences = outcome.result, samples_of(outcome.replications), {}
                if points:
                    first = points[0].result._data
                    differences = paired_differences(result, samples, first, plan["first_point"])
                else:
                    plan["first_point"] = samples
                point = {"parameters": values, "result": result, "differences": differences}
                points.append(Point(point, model.expectations))
                if file:
                    file.save(swept)
        return swept

    def _plan(self) -> dict[str, Any]:
        """All that decides the numbers."""
        import numpy as np

        from desc.compiler.table import table_of

        tables = (table_of(model)["parameters"] for model in self.models)
        grid = [{name: table[name] for name in self.varied} for table in tables]
        return {
            "spec": fingerprint(self.models),
            "seed": self.models[0].run.seed,
            "numpy": np.__version__,
            "grid": json.loads(json.dumps(grid)),  # as it will be read back
        }


def shares_file(html: Path | None, output: Path | None) -> bool:
    """Whether the page would go where the sweep is saved, or the JSON beside a CSV."""
    if html is None or output is None:
        return False
    return html.resolve() in (output.resolve(), Path(f"{output}.json").resolve())


def _axes(vary: Mapping[str, str | Iterable[Any]], fixed: api.Parameters) -> dict[str, list[Any]]:
    if not isinstance(vary, Mapping) or not vary:
        raise OverrideError("there is nothing to vary", 'give a dict such as {"tellers": [3, 4]}')
    axes = {}
    for name, values in vary.items():
        if name in fixed:
            raise OverrideError(f"{name} is both set and varied", "keep one")
        if isinstance(values, str):
            axes[name] = read_values(name, values)
        elif isinstance(values, Iterable) and not isinstance(values, Mapping):
            axes[name] = list(itertools.islice(values, MOST_POINTS + 1))
        if not axes.get(name):
            raise OverrideError(f"cannot vary {name}", "give a list of one or more values")
    check_size(math.prod(map(len, axes.values())))
    return axes
