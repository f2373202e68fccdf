"""Sharing standard output among the outputs of `desc run`."""

import io
import sys
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import TextIO

import click

from desc.report.logs import same_destination


@dataclass
class Outputs:
    report: TextIO
    steps: TextIO | None
    trace: Path | TextIO | None
    records: Path | TextIO | None
    series: Path | TextIO | None


def arrange_outputs(
    form: str, steps: bool, files: dict[str, str | None], show_trace: bool = False
) -> Outputs:
    """CSV or JSON gets standard output to itself; text for people moves to standard error.

    `show_trace` asks for the trace on whichever of the two is free.
    """
    claims = [f"--format {form}"] if form != "text" else []
    logs = {flag: _destination(name) for flag, name in files.items()}
    claims += [f"{flag} -" for flag, destination in logs.items() if destination is sys.stdout]
    if len(claims) > 1:
        both = " and ".join(claims)
        raise click.UsageError(f"{both} would be mixed on standard output; give the log a file")
    for one, other in combinations(files, 2):
        if same_destination(files[one], files[other]):
            raise click.UsageError(f"{one} and {other} name the same file; give each its own")
    if show_trace:
        logs["--trace"] = sys.stderr if claims else sys.stdout
    holds_data = bool(claims) or show_trace
    if holds_data and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # as in a file
    for_people = sys.stderr if holds_data else sys.stdout
    return Outputs(
        report=for_people if form == "text" else sys.stdout,
        steps=for_people if steps else None,
        trace=logs["--trace"],
        records=logs["--records"],
        series=logs["--series"],
    )


def _destination(name: str | None) -> Path | TextIO | None:
    if name is None:
        return None
    return sys.stdout if name in ("-", "/dev/stdout") else Path(name)
