"""Warns of queues that can block each other for good."""

from __future__ import annotations

import math
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from desc.model.model import Model
from desc.model.network import Queue
from desc.spec.context import Context
from desc.spec.flow import most_from
from desc.spec.wording import quoted


def warn_of_deadlock(context: Context, model: Model, reached: Collection[str]) -> None:
    blockers = {name: ahead for name, ahead in model.blockers.items() if name in reached}
    # A deadlock needs two full queues at the least.
    rooms = sorted(_room(model.queues[name]) for name in blockers if blockers[name])
    if sum(rooms[:2]) > _population(model):
        return
    try:
        TopologicalSorter(blockers).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        message = f"{' -> '.join(map(quoted, cycle))} can fill up and block each other for good"
        mend = "give one of them unlimited room, an overflow or `when_full: reject`"
        place = context.place("queues", cycle[0], "routing")
        context.findings.warning(place, "deadlock-possible", message, mend)


def _room(queue: Queue) -> float:
    """The fewest present with which the queue can be full."""
    if queue.waiting_room is None:
        return queue.capacity or math.inf
    return queue.waiting_room + (queue.servers if isinstance(queue.servers, int) else 0)


def _population(model: Model) -> float:
    initial = sum(sum(entity.initial.values()) for entity in model.entities.values())
    return initial + sum(most_from(source) for source in model.sources)
