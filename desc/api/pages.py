"""Writing the HTML page of a run or a sweep, with the command that repeats it."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from desc.api.arguments import EngineChoice
    from desc.api.grid import Grid
    from desc.api.model import Model
    from desc.experiment.running import Outcome
    from desc.model.model import Model as Resolved
    from desc.report.sweep import Sweep


def write_run_page(
    path: Path,
    loaded: Model,
    model: Resolved,
    outcome: Outcome,
    engine: EngineChoice,
    replications: int | None,
) -> None:
    from desc.experiment.running import runs_natively
    from desc.report.html.listings import command
    from desc.report.html.run_page import run_page
    from desc.report.html.writing import write_page

    repeat = command(loaded._spec, model, loaded._overrides, _flags(loaded, replications))
    write_page(path, run_page(loaded._spec, model, outcome, runs_natively([model], engine), repeat))


def write_sweep_page(path: Path, grid: Grid, swept: Sweep) -> None:
    from desc.report.html.sweep_page import sweep_page
    from desc.report.html.writing import write_page

    write_page(path, sweep_page(swept, grid.models, _sweep_command(grid)))


def _sweep_command(grid: Grid) -> str:
    words = ["desc", "sweep", grid.last._spec.findings.file]
    for name, values in zip(grid.varied, grid.ranges, strict=True):
        typed = dict.fromkeys(model.parameters[name].text for model in grid.models)
        words += ["--vary", f"{name}={values if isinstance(values, str) else ','.join(typed)}"]
    given = {name.casefold() for name in grid.last._overrides}
    for name, parameter in grid.models[0].parameters.items():
        if name.casefold() in given and name not in grid.varied:
            words += ["--set", f"{name}={parameter.text}"]
    flags = {"--seed": grid.seed, **_flags(grid.last, grid.replications)}
    flags["--engine"] = None if grid.engine == "auto" else grid.engine
    words += (str(word) for pair in flags.items() if pair[1] is not None for word in pair)
    return shlex.join(words)


def _flags(loaded: Model, replications: int | None) -> dict[str, object]:
    """None stands for a flag that was not given."""
    spec = loaded._spec
    return {
        "--replications": replications,
        "--until": loaded._until,
        "--step": spec.step,
        "--style": None if spec.style == "event" else spec.style,
    }
