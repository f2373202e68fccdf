"""The types of the functions' arguments, and the checks of those that a spec does not see."""

import operator
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

Source: TypeAlias = str | PathLike[str] | Mapping[str, Any]
Parameters: TypeAlias = Mapping[str, Any]
Engine: TypeAlias = Literal["python", "numba"]
EngineChoice: TypeAlias = Literal["auto", Engine]


def path_or_mapping(spec: Source) -> Path | Mapping[str, Any]:
    if isinstance(spec, Mapping):
        return spec
    if not isinstance(spec, str | PathLike):
        raise TypeError(f"spec must be a path, a dict or a Model, not {type(spec).__name__}")
    return Path(spec)


def check_choice(name: str, value: str, choices: object) -> None:
    """`choices` is a Literal type."""
    known = get_args(choices)
    if value not in known:
        raise ValueError(f"{name} must be one of {', '.join(known)}, not {value!r}")


def whole(name: str, value: int | None, least: int) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not hasattr(value, "__index__") or value < least:
        raise ValueError(f"{name} must be a whole number of {least} or more, not {value!r}")
    return operator.index(value)  # a NumPy integer would not go into JSON
