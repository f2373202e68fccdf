"""Refuses the parts of the language that are not simulated yet."""

from __future__ import annotations

import re

from desc.model.model import Model
from desc.spec.context import Context, keyword
from desc.spec.tree import Mapping, Node, Scalar, Sequence
from desc.spec.wording import quoted

# By path in the spec: * is any name, ROUTING is any routing, and =word is a key's value.
UNBUILT = {
    "resources": "a resource",
    "entities.*.priority": "priority",
    "entities.*.arrivals.rate.schedule": "a schedule of rates",
    "entities.*.arrivals.rate=size()": "a rate that depends on size()",
    "queues.*.servers.schedule": "a schedule of servers",
    "queues.*.discipline=priority": "the discipline priority",
    "queues.*.discipline=sjf": "the discipline sjf",
    "queues.*.discipline=srpt": "the discipline srpt",
    "queues.*.discipline=ps": "processor sharing",
    "queues.*.discipline.time_slice": "time slicing",
    "queues.*.preemption=restart": "preemption with restart",
    "queues.*.preemption=resample": "preemption with resample",
    "queues.*.when_full.overflow": "overflow",
    "queues.*.patience": "reneging",
    "queues.*.after_reneging": "reneging",
    "queues.*.balking": "balking",
    "queues.*.by_entity": "treatment by entity",
    "queues.*.shift_end": "the end of a shift",
    "queues.*.failures": "failure of servers",
    "queues.*.batch": "service in batches",
    "queues.*.needs": "a resource",
    "queues.*.takes": "a resource",
    "queues.*.returns": "a resource",
    "queues.*.speed": "speed",
    "ROUTING.shortest_queue": "routing by shortest_queue",
    "ROUTING.first_free": "routing by first_free",
    "ROUTING.round_robin": "routing by round_robin",
    "ROUTING.fork": "a fork",
    "ROUTING.join": "a join",
    "ROUTING=join": "a join",
    "ROUTING.becomes": "a change of entity type",
    "run.warmup=auto": "an automatic warm-up",
    "run.batches": "the method of batch means",
    "run.precision": "running to a precision",
    "run.max_replications": "running to a precision",
}
_ROUTINGS = ("entities.*.arrivals.to", "queues.*.routing", "ROUTING.to")
_SIZE = re.compile(r"\bsize\s*\(", re.IGNORECASE)


def refuse_unbuilt(context: Context, model: Model) -> None:
    _visit(context, context.root, context.root, "")
    full = {blocker: name for name, blockers in model.blockers.items() for blocker in blockers}
    for name, feeder in full.items():
        queue = model.queues[name]
        place = context.place(
            "queues", name, "waiting_room" if queue.capacity is None else "capacity"
        )
        written = context.mapping(context.mapping(context.root.values["queues"]).values[name])
        rule = written.values.get("when_full")
        if not written.faulty and not (rule and rule.faulty):
            message = f"a full {quoted(name)} would block {quoted(feeder)}: not simulated yet"
            mend = "add `when_full: reject` to lose those who find it full"
            context.error(place, "not-built", message, mend)


def _visit(context: Context, key: Node, node: Node, path: str) -> None:
    path = "ROUTING" if path in _ROUTINGS else path
    feature = UNBUILT.get(path)
    if feature is None and isinstance(node, Scalar) and isinstance(node.value, str):
        feature = UNBUILT.get(f"{path}={'size()' if _SIZE.search(node.text) else keyword(node)}")
    if feature:
        context.error(key, "not-built", f"{feature} is not simulated yet", "model it without that")
    elif isinstance(node, Sequence):
        for item in node.items:
            _visit(context, item, item, path)
    elif isinstance(node, Mapping):
        is_list_item = key is node
        for name, inner in node.keys.items():
            names_a_queue = (
                path == "ROUTING" and not is_list_item and name.casefold() in context.names
            )
            step = "*" if names_a_queue or path in ("entities", "queues") else keyword(inner)
            _visit(context, inner, node.values[name], f"{path}.{step}" if path else step)
