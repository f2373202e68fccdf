"""Loads generated code as a module."""

from __future__ import annotations

import hashlib
import sys
from types import ModuleType

from desc.experiment.extras import blame_untested_numba
from desc.experiment.machine_code import supply_machine_code


def load_kernel(source: str, native: bool) -> ModuleType:
    name = "desc_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:24]
    if name not in sys.modules:
        module = sys.modules[name] = ModuleType(name)
        try:
            exec(compile(source, f"<{name}>", "exec", dont_inherit=True), vars(module))
            if native:
                supply_machine_code(module.kernel, name)
        except BaseException as error:
            del sys.modules[name]
            if native and isinstance(error, Exception):
                blame_untested_numba(error)
            raise
    return sys.modules[name]
