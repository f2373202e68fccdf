"""The comparison that `desc compile --check` makes."""

import difflib
from pathlib import Path

from desc.runtime.text import printable


def module_diff(target: Path, source: str) -> str:
    """From the file to what it should hold, or nothing. Line endings do not count."""
    exists = target.is_file()
    found = target.read_text("utf-8-sig", "replace") if exists else ""
    if found == source:
        return ""
    before, after = (
        text.removesuffix("\n").split("\n") if text else [] for text in (found, source)
    )
    lines = difflib.unified_diff(
        before, after, str(target) if exists else "/dev/null", str(target), lineterm=""
    )
    return "\n".join(map(printable, lines)) or f"{printable(str(target))}: no final line break"
