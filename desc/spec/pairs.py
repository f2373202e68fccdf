"""Refuses the pairs of features that have no meaning together."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from desc.model.model import Model
from desc.model.network import Queue
from desc.spec.context import Context
from desc.spec.wording import listed, quoted


@dataclass(frozen=True)
class Feature:
    key: str  # of a queue, where a refusal points
    is_used: Callable[[Model, Queue], bool]


@dataclass(frozen=True)
class Refusal:
    reason: str
    mend: str  # {blockers} stands for the queues that can block this one


FEATURES = {
    "ps": Feature("discipline", lambda _, queue: queue.discipline == "ps"),
    "patience": Feature("patience", lambda _, queue: any(t.patience for t in queue.treatments)),
    "blocking": Feature("routing", lambda model, queue: bool(model.blockers[queue.name])),
}
REFUSED_PAIRS = {
    ("ps", "patience"): Refusal(
        "service begins on admission, so nobody could renege",
        "remove `patience`, or use `time_slice`",
    ),
    ("ps", "blocking"): Refusal(
        "an entity has no server of its own to hold while it is blocked",
        "set `when_full: reject` at {blockers}, or use `time_slice`",
    ),
}


def refuse_pairs(context: Context, model: Model) -> None:
    for name, queue in model.queues.items():
        for (first, second), refusal in REFUSED_PAIRS.items():
            if FEATURES[first].is_used(model, queue) and FEATURES[second].is_used(model, queue):
                message = f"{quoted(name)} cannot have {first} with {second}: {refusal.reason}"
                blockers = listed(model.blockers[name], "and") if model.blockers[name] else ""
                place = context.place("queues", name, FEATURES[second].key)
                context.error(
                    place, "feature-pair", message, refusal.mend.format(blockers=blockers)
                )
