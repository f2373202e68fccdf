"""The CSV files in which the first replication is logged."""

import errno
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path
from typing import TextIO

from desc.files import replacing
from desc.runtime.errors import ModelError

Destination = str | PathLike[str] | TextIO


@contextmanager
def open_log(destination: Destination | None, header: str) -> Iterator[TextIO | None]:
    """A stream for the log. A file is replaced only if it is empty or an earlier such log."""
    if not isinstance(destination, str | PathLike):
        yield destination
        return
    path = Path(destination)
    _refuse_foreign_file(path, header)
    failure = None
    with ExitStack() as stack:
        try:
            stream = stack.enter_context(replacing(path))
        except OSError as error:  # name the user's file, not its draft
            raise OSError(error.errno, error.strerror, str(path)) from None
        try:
            yield stream
        except ModelError as error:  # keep the log: it shows what led to the error
            failure = error
    if failure:
        raise failure


def same_destination(one: Destination | None, other: Destination | None) -> bool:
    if isinstance(one, str | PathLike) and isinstance(other, str | PathLike):
        return os.path.realpath(one) == os.path.realpath(other)
    return one is not None and one is other


def _refuse_foreign_file(path: Path, header: str) -> None:
    if path.is_file():
        with path.open("rb") as existing:
            first_line = existing.readline(len(header) + 2)
        if first_line and first_line.rstrip(b"\r\n") != header.encode():
            reason = f"not overwritten, as it does not start with {header}; choose another file"
            raise FileExistsError(errno.EEXIST, reason, str(path))
