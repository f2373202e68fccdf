"""A result as CSV."""

import csv
import io
from collections.abc import Mapping
from typing import Any

from desc.experiment.cells import text_cell


def format_csv(result: Mapping[str, Any]) -> str:
    """A row for each measure. A null is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["measure", "value", "low", "high"])
    for name, measure in result["measures"].items():
        writer.writerow([text_cell(name), measure["value"], measure["low"], measure["high"]])
    return text.getvalue().removesuffix("\n")
