"""What goes into a module, and in which order."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from desc.compiler.events import EVENTS
from desc.compiler.features import Features
from desc.model.measures import EXTRA_TALLIES


@dataclass(frozen=True)
class Section:
    """`files` are templates, or with `.py` runtime modules."""

    heading: str
    files: list[str]


def sections_of(uses: Features) -> list[Section]:
    routines = {
        "events/arrival": uses.sources,
        "events/system": True,
        "events/admission": True,
        "events/service": True,
        "events/routing": uses.routes,
        "events/line": uses.ranked,
        "events/preemption": uses.preemption,
        "events/interruption": uses.interruptions,
        "events/servers": uses.crews,
        "events/cycle_time": "cycle_time" in uses.extras,
    }
    if uses.native:
        engine = ["native_memory.py", "native_containers.py", "engines/numba"]
        machine_code = ["native_types.py", "native_calls.py"]
    else:
        engine, machine_code = ["python_engine.py", "engines/python"], []
    statistics = ["accumulators.py", "result.py", "intervals.py", "percentiles.py"]
    return [
        Section("Event routines", [name for name, wanted in routines.items() if wanted]),
        Section("The timing loop", ["events/loop"]),
        Section("The engine", engine),
        Section("Statistics", statistics),
        Section("State", ["state/records", "state/queue", "state/simulation"]),
        Section("Setting up", ["running/build"]),
        Section("Running", ["errors.py", "guards.py", "running/replicate"]),
        Section("Measures", ["running/measure"]),
        Section("Clock ticks", ["ticks.py"]),
        Section("Random numbers", ["samplers.py", "streams.py", "running/streams"]),
        Section("Report and command line", ["text.py", "command.py"]),
        Section("Machine code", machine_code),
    ]


def context_of(uses: Features) -> dict[str, Any]:
    """What templates can see: each feature under its name, and the choices that follow."""
    names = [name for name in dir(uses) if not name.startswith("_")]
    tallies = [name for name in EXTRA_TALLIES if name in uses.extras]
    return {
        **{name: getattr(uses, name) for name in names},
        **{name: name in uses.extras for name in (*EXTRA_TALLIES, "percentiles", "per_server")},
        "extra_tallies": tallies,
        "events": [kind for kind in EVENTS if not kind.feature or getattr(uses, kind.feature)],
        # Where a visit, and where a stay in the system, is counted.
        "at_queue": ["queue", "entity.lane"] if uses.types else ["queue"],
        "in_system": ["sim", "entity.type"] if uses.types else ["sim"],
    }
