"""Refuses the parts of the language that are not simulated yet."""

from __future__ import annotations

import re

from desc.spec.context import Context, keyword
from desc.spec.tree import Mapping, Node, Scalar, Sequence

# By path in the spec: * is any name, ROUTING is any routing, and =word is a key's value.
UNBUILT = {
    "resources": "a resource",
    "entities.*.arrivals.rate.schedule": "a schedule of rates",
    "entities.*.arrivals.rate=size()": "a rate that depends on size()",
    "queues.*.servers.schedule": "a schedule of servers",
    "queues.*.shift_end": "the end of a shift",
    "queues.*.failures": "failure of servers",
    "queues.*.batch": "service in batches",
    "queues.*.needs": "a resource",
    "queues.*.takes": "a resource",
    "queues.*.returns": "a resource",
    "queues.*.speed": "speed",
    "ROUTING.fork": "a fork",
    "ROUTING.join": "a join",
    "ROUTING=join": "a join",
    "run.warmup=auto": "an automatic warm-up",
    "run.batches": "the method of batch means",
    "run.precision": "running to a precision",
    "run.max_replications": "running to a precision",
}
_ROUTINGS = (
    "entities.*.arrivals.to",
    "queues.*.routing",
    "queues.*.after_reneging",
    "queues.*.when_full.overflow",
    "ROUTING.to",
)
_SAME_AS = dict.fromkeys(_ROUTINGS, "ROUTING") | {"queues.*.by_entity.*": "queues.*"}
_BY_NAME = ("entities", "queues", "queues.*.by_entity")
_SIZE = re.compile(r"\bsize\s*\(", re.IGNORECASE)


def refuse_unbuilt(context: Context) -> None:
    _visit(context, context.root, context.root, "")


def _visit(context: Context, key: Node, node: Node, path: str) -> None:
    path = _SAME_AS.get(path, path)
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
            step = "*" if names_a_queue or path in _BY_NAME else keyword(inner)
            _visit(context, inner, node.values[name], f"{path}.{step}" if path else step)
