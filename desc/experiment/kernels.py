"""Loads generated code as a module."""

from __future__ import annotations

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType

from desc.files import replacing


def load_kernel(source: str, native: bool) -> ModuleType:
    name = "desc_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:24]
    if name not in sys.modules:
        module = ModuleType(name)
        # Numba keeps machine code only for source that is in a file.
        module.__file__ = str(_store(name, source)) if native else f"<{name}>"
        sys.modules[name] = module
        try:
            exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]


def _store(name: str, source: str) -> Path:
    try:
        cache = os.environ.get("DESC_CACHE_DIR") or _user_cache()
        return _write(Path(cache, name), source)
    except (OSError, RuntimeError):  # no room, no permission or no home
        scratch = tempfile.mkdtemp(prefix="desc-")
        atexit.register(shutil.rmtree, scratch, ignore_errors=True)
        return _write(Path(scratch), source)


def _user_cache() -> Path:
    try:
        from platformdirs import user_cache_path
    except ImportError:  # on a cluster's worker
        return Path.home() / ".cache" / "desc"
    return user_cache_path("desc", appauthor=False)


def _write(folder: Path, source: str) -> Path:
    path = folder / "kernel.py"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(source)
    return path
