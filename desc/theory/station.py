"""A queue with the traffic that reaches it, and the measures that follow from a few others."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from desc.model.model import Model
from desc.model.moments import moments
from desc.model.network import Queue, Treatment

Measures = dict[str, float]


class NotExact(Exception):
    """No exact method applies. The message says why."""


@dataclass(frozen=True)
class Visitor:
    """One entity type at one queue. `mean` and `second` are moments of its time in service."""

    entity: str
    rate: float
    mean: float
    second: float
    priority: float
    treatment: Treatment

    @property
    def load(self) -> float:
        return self.rate * self.mean


@dataclass(frozen=True)
class Station:
    queue: Queue
    visitors: tuple[Visitor, ...]

    @property
    def servers(self) -> float:
        return self.queue.servers if isinstance(self.queue.servers, int) else math.inf

    @property
    def rate(self) -> float:
        return sum(visitor.rate for visitor in self.visitors)

    @property
    def load(self) -> float:
        """In erlangs."""
        return sum(visitor.load for visitor in self.visitors)

    @property
    def is_overloaded(self) -> bool:
        return not self.load < self.servers * (1 - 1e-12)  # 3 * (1/3) may round below 1

    @property
    def discipline(self) -> str:
        """Priority among equals is first come, first served."""
        levels = {visitor.priority for visitor in self.visitors}
        if self.queue.discipline == "priority" and len(levels) < 2:
            return "fcfs"
        return self.queue.discipline

    @property
    def preempts(self) -> bool:
        return self.queue.preemption != "none" and self.discipline != "fcfs"

    @property
    def waits_only_on_arrival(self) -> bool:
        return self.discipline != "ps" and not self.preempts

    def share_of_load(self, visitor: Visitor) -> float:
        return visitor.load / self.load if self.load else 0.0


@dataclass
class Solved:
    """A queue's measures, and those of each type there, which have at least `throughput`."""

    by_type: dict[str, Measures]
    whole: Measures = field(default_factory=dict)


def station_of(model: Model, name: str, rates: Mapping[str, float]) -> Station:
    queue = model.queues[name]
    speed = queue.speed if isinstance(queue.speed, int | float) and queue.speed else math.nan
    visitors = []
    for entity, rate in rates.items():
        treatment = queue.treatment_of(entity)
        if rate > 0 and treatment.service:
            mean, second = moments(treatment.service)
            priority = model.entities[entity].priority
            visitors.append(
                Visitor(entity, rate, mean / speed, second / speed / speed, priority, treatment)
            )
    return Station(queue, tuple(visitors))


def deviation(mean: float, second: float) -> float:
    variance = second - mean * mean
    return 0.0 if variance < 1e-14 * mean * mean else math.sqrt(variance)


def complete(station: Station, solved: Solved) -> Solved:
    """Adds what follows by Little's law and by averaging over the types."""
    whole, parts = solved.whole, list(solved.by_type.values())
    throughput = whole["throughput"] = sum(part["throughput"] for part in parts)
    busy = second = 0.0
    for visitor in station.visitors:
        part = solved.by_type[visitor.entity]
        part["service.mean"] = visitor.mean
        part["service.sd"] = deviation(visitor.mean, visitor.second)
        busy += part["throughput"] * visitor.mean
        second += part["throughput"] * visitor.second
        if "wait.mean" in part:
            part["response.mean"] = part["wait.mean"] + visitor.mean
            part.setdefault("size.mean", part["throughput"] * part["response.mean"])
            part.setdefault("queue_length.mean", part["throughput"] * part["wait.mean"])
    whole["busy_servers.mean"] = busy
    if 0 < station.servers < math.inf:
        whole["utilization"] = busy / station.servers
        whole["idle"] = max(0.0, 1 - whole["utilization"])
    for name in ("size.mean", "queue_length.mean"):
        if all(name in part for part in parts):
            whole[name] = sum(part[name] for part in parts)
    if throughput:
        whole["service.mean"] = busy / throughput
        whole["service.sd"] = deviation(busy / throughput, second / throughput)
        for name in ("wait.mean", "response.mean", "wait_probability", "service_level"):
            if all(name in part for part in parts):
                whole[name] = sum(part[name] * part["throughput"] for part in parts) / throughput
        if len(parts) == 1:
            whole |= parts[0] | whole
            parts[0] |= whole
    for measures in (whole, *parts):
        if measures.get("wait_probability") and "wait.mean" in measures:
            measures["wait_if_waited"] = measures["wait.mean"] / measures["wait_probability"]
    return solved
