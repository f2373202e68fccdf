"""The optional parts of the package."""

from importlib.util import find_spec

EXTRA_OF = {
    "numba": "fast",
    "simpy": "process",
    "distributed": "cluster",
    "matplotlib": "report",
    "pygments": "report",
    "pygraphviz": "report",
}


class MissingExtra(ImportError):
    """A feature needs a library that is not installed."""


def is_installed(library: str) -> bool:
    return find_spec(library) is not None


def require(library: str, purpose: str) -> None:
    if not is_installed(library):
        extra = EXTRA_OF[library]
        raise MissingExtra(
            f"{purpose} needs the extra `{extra}`; "
            f'in a clone of desc, run: pip install ".[{extra}]"'
        )
