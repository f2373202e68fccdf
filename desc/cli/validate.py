"""`desc validate`."""

import sys
from collections import Counter
from pathlib import Path

import click

from desc import api
from desc.cli.failures import FINDING
from desc.cli.options import specs_argument
from desc.cli.terminal import counted, emit, emit_diagnostics


@click.command("validate")
@specs_argument
@click.option("--strict", is_flag=True, help="Fail on warnings too. Example: --strict specs")
def validate_command(specs: list[Path], strict: bool) -> None:
    """Check specs without running them. A PATH is a file or a folder.

    Example: desc validate specs
    """
    found: Counter[str] = Counter()
    for spec in specs:
        diagnostics = api.validate(spec)
        emit_diagnostics(diagnostics, sys.stdout)
        found.update(diagnostic.severity for diagnostic in diagnostics)
    tally = f"{counted(found['error'], 'error')}, {counted(found['warning'], 'warning')}"
    emit(f"{counted(len(specs), 'spec')} checked: {tally}", sys.stdout)
    if found["error"] or (strict and found["warning"]):
        sys.exit(FINDING)
