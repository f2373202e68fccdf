"""The file in which a sweep is saved as it goes, and from which it is resumed."""

import errno
import json
import tempfile
from pathlib import Path
from typing import Any

from desc.files import replacing
from desc.report.sweep import COLUMNS, FORMAT, Point, Sweep

AFRESH = "run it as before, or leave out --resume to start again"


class SweepFile:
    """CSV cannot hold what resuming needs, so FILE.csv has the JSON beside it, as FILE.csv.json."""

    def __init__(self, path: Path) -> None:
        self.csv = path if path.suffix.lower() == ".csv" else None
        self.json = path.with_name(f"{path.name}.json") if self.csv else path
        if self.csv and _has_content(self.csv):
            with self.csv.open("rb") as existing:
                header = existing.readline(100_000).rstrip().removesuffix(b",exact")
                if not header.endswith(",".join(COLUMNS).encode()):
                    raise _foreign(self.csv)
        self.saved = _read(self.json) if _has_content(self.json) else None
        try:  # learn now, not after the first point, that nothing can be saved
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(path)) from None

    def resumed(self, plan: dict[str, Any]) -> tuple[list[dict[str, Any]], dict[str, Any]]:
        """The points that are done, and the plan as it was saved, if `plan` made them."""
        if self.saved is None:
            if self.csv and _has_content(self.csv):
                raise _refusal(self.csv, f"cannot resume without {self.json.name}; {AFRESH}")
            return [], plan
        if not _is_whole(self.saved):
            raise _refusal(self.json, "cannot resume, as it is damaged; leave out --resume")
        made = {**plan, "theory": False, **self.saved["resume"]}
        reasons = {
            "grid": "another grid of values",
            "seed": f"seed {made['seed']}, not {plan['seed']}",
            "numpy": f"NumPy {made['numpy']}, not {plan['numpy']}",
            "theory": "--theory" if made["theory"] else "no --theory",
            "spec": "another spec, or other --set, --replications, --until or --style",
        }
        for key, reason in reasons.items():
            if json.dumps(made[key]) != json.dumps(plan[key]):
                raise _refusal(self.json, f"cannot resume, as it was made with {reason}; {AFRESH}")
        return self.saved["points"], made if self.saved["points"] else plan

    def save(self, sweep: Sweep) -> None:
        with replacing(self.json) as stream:
            stream.write(sweep.to_json() + "\n")
        if self.csv:
            with replacing(self.csv) as stream:
                stream.write(sweep.to_csv() + "\n")


def _has_content(path: Path) -> bool:
    if path.exists() and not path.is_file():
        raise _refusal(path, "a sweep can be saved only in a regular file; choose another")
    return path.exists() and path.stat().st_size > 0


def _read(path: Path) -> dict[str, Any]:
    try:
        saved = json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        raise _foreign(path) from None
    if not isinstance(saved, dict) or not {"format", "varied", "points"} <= saved.keys():
        raise _foreign(path)
    if saved["format"] != FORMAT:
        reason = f"this desc does not know sweeps of format {saved['format']}"
        raise _refusal(path, f"{reason}; upgrade it, or choose another file")
    return saved


def _is_whole(saved: dict[str, Any]) -> bool:
    try:
        made, points = saved["resume"], [Point(point) for point in saved["points"]]
        samples = [value for values in made["first_point"].values() for value in values]
        return (
            {"seed", "numpy", "spec"} <= made.keys()
            and [point.parameters for point in points] == made["grid"][: len(points)]
            and bool(samples or not points)
            and all(isinstance(value, int | float | None) for value in samples)
        )
    except (LookupError, TypeError, AttributeError):
        return False


def _foreign(path: Path) -> FileExistsError:
    return _refusal(path, "not overwritten, as it is not a sweep's file; choose another")


def _refusal(path: Path, reason: str) -> FileExistsError:
    return FileExistsError(errno.EEXIST, reason, str(path))
