"""Refuses the parts of the language that are not simulated yet."""

from __future__ import annotations

from desc.spec.context import Context, keyword
from desc.spec.tree import Mapping

# By path in the spec; =word is a key's value.
UNBUILT = {
    "run.warmup=auto": "an automatic warm-up",
    "run.batches": "the method of batch means",
    "run.precision": "running to a precision",
    "run.max_replications": "running to a precision",
}


def refuse_unbuilt(context: Context) -> None:
    run = context.root.values.get("run")
    if not isinstance(run, Mapping):
        return
    for name, key in run.keys.items():
        path = f"run.{keyword(key)}"
        if feature := UNBUILT.get(path) or UNBUILT.get(f"{path}={keyword(run.values[name])}"):
            message = f"{feature} is not simulated yet"
            context.error(key, "not-built", message, "model it without that")
