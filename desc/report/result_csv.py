"""A result as CSV."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from desc.experiment.cells import text_cell
from desc.report.theory import has_exact


def measure_fields(result: Mapping[str, Any]) -> list[str]:
    return ["value", "low", "high", *(["exact"] if has_exact(result) else [])]


def format_csv(result: Mapping[str, Any]) -> str:
    """A row for each measure. A null is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    fields = measure_fields(result)
    writer.writerow(["measure", *fields])
    for name, measure in result["measures"].items():
        writer.writerow([text_cell(name), *(measure[field] for field in fields)])
    return text.getvalue().removesuffix("\n")
