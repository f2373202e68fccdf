"""Keeps compiled kernels in the user's cache folder.

Numba's own cache trusts its files, so a damaged one could crash a run or change its numbers. Here
each kernel is one file, written atomically, that starts with a checksum of its key and its content.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from desc.files import replacing_bytes

MOST_BYTES = 100_000_000
SUFFIX = ".kernel"


def supply_machine_code(entry: Any, name: str) -> None:
    """Give a kernel's entry point its machine code: from the cache, or compiled now and kept."""
    import llvmlite
    import numba
    from numba.core import compiler, serialize

    versions = (sys.version, numba.__version__, llvmlite.__version__, numba.config.BOUNDSCHECK)
    key = repr((name, versions, entry.targetctx.codegen().magic_tuple())).encode()
    with suppress(Exception):  # whatever is wrong with the cache, compiling is the mend
        kept = pickle.loads(_fetch(key))
        entry.targetctx.refresh()  # installs the symbols that machine code links to
        entry.add_overload(compiler.CompileResult._rebuild(entry.targetctx, *kept))
    if not entry.overloads:
        print("compiling to machine code, once for models with these features", file=sys.stderr)
        entry.compile((numba.int64, numba.int64))
        (compiled,) = entry.overloads.values()
        with suppress(Exception):
            _keep(key, serialize.dumps(compiled._reduce()))
    entry.disable_compile()


def cache_folder() -> Path:
    if chosen := os.environ.get("DESC_CACHE_DIR"):
        return Path(chosen)
    try:
        from platformdirs import user_cache_path
    except ImportError:  # on a cluster's worker
        return Path.home() / ".cache" / "desc"
    return user_cache_path("desc", appauthor=False)


def _path_of(key: bytes) -> Path:
    return cache_folder() / (hashlib.sha256(key).hexdigest()[:32] + SUFFIX)


def _fetch(key: bytes) -> bytes:
    path = _path_of(key)
    stored = path.read_bytes()
    if stored[:32] != hashlib.sha256(key + stored[32:]).digest():
        raise ValueError("the file is damaged")
    with suppress(OSError):
        os.utime(path)  # those used longest ago go first
    return stored[32:]


def _keep(key: bytes, content: bytes) -> None:
    path = _path_of(key)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with replacing_bytes(path) as stream:
        stream.write(hashlib.sha256(key + content).digest() + content)
    files = [(each.stat(), each) for each in path.parent.glob(f"*{SUFFIX}")]
    total = 0
    for status, each in sorted(files, key=lambda file: -file[0].st_mtime):
        total += status.st_size
        if total > MOST_BYTES:
            each.unlink(missing_ok=True)
