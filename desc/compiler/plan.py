"""What goes into a module, and in which order."""

from __future__ import annotations

from dataclasses import dataclass

from desc.compiler.features import Features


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
        "events/overflow": uses.overflow,
        "events/line": uses.line_routines,
        "events/servers": uses.server_routines,
        "events/preemption": uses.preemption,
        "events/interruption": uses.interruptions,
        "events/time_slice": uses.time_slices,
        "events/pace": uses.paced,
        "events/impatience": uses.patience or uses.balking,
        "events/blocking": uses.blocking,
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
        Section("State", ["state/entity", "state/queue", "state/flow", "state/simulation"]),
        Section("Setting up", ["running/build", "running/build_queue"]),
        Section("Running", ["errors.py", "guards.py", "running/replicate"]),
        Section("Measures", ["running/measure", "running/reset"]),
        Section("Clock ticks", ["ticks.py"]),
        Section("Random numbers", ["samplers.py", "streams.py", "running/streams"]),
        Section("Report and command line", ["text.py", "running/report", "command.py"]),
        Section("Machine code", machine_code),
    ]
