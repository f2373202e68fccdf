"""A whole model: the network, how to run it, and what is expected of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

from desc.model.distributions import Distribution
from desc.model.network import EntityType, Queue, Resource, Source
from desc.model.routing import ByChance, Routing, next_queues, walk

Style = Literal["event", "process", "three-phase", "activity-scan"]
STYLES = get_args(Style)
STEPPED: Style = "activity-scan"  # the one whose clock moves in fixed steps


@dataclass(frozen=True)
class Until:
    """The run ends at the first of these that is reached. With none, the system drains."""

    time: float | None = None
    departures: int | None = None
    served: Mapping[str, int] = field(default_factory=dict)
    events: int | None = None


@dataclass(frozen=True)
class Run:
    until: Until = field(default_factory=Until)
    warmup: float | Literal["auto"] = 0.0
    replications: int | None = None  # None: by whether the model is random
    batches: int | None = None
    precision: Mapping[str, float] = field(default_factory=dict)
    max_replications: int = 1000
    seed: int = 1
    confidence: float = 0.95


@dataclass(frozen=True)
class Expectation:
    """`measure` is to lie from `low` to `high`; `wording` says so as the spec did."""

    measure: str
    low: float
    high: float
    wording: str  # such as "4.444 within 5%", "11" or "at most 3"
    line: int = 0
    column: int = 0


@dataclass(frozen=True)
class Parameter:
    name: str
    value: float | Distribution  # an int where it is whole
    text: str  # the value as a user would type it
    description: str = ""


@dataclass(frozen=True)
class Model:
    name: str
    entities: Mapping[str, EntityType]
    queues: Mapping[str, Queue]
    resources: Mapping[str, Resource] = field(default_factory=dict)
    description: str = ""
    time_unit: str | None = None  # in its short form
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    run: Run = field(default_factory=Run)
    extras: frozenset[str] = frozenset()  # also those that `expect` and `precision` turn on
    expectations: tuple[Expectation, ...] = ()
    caveats: tuple[str, ...] = ()  # warnings that bear on the numbers, so every result has them
    # How it is to be simulated, which the call decides and not the spec.
    style: Style = "event"
    step: float | None = None  # of the clock, in an activity scan
    warnings: tuple[str, ...] = ()  # for the result, of that choice

    @property
    def sources(self) -> list[Source]:
        return [source for entity in self.entities.values() for source in entity.sources]

    def routings(self) -> Iterator[Routing]:
        """Every routing in the model, nested ones too."""
        outermost: list[Routing | None] = [source.to for source in self.sources]
        for queue in self.queues.values():
            outermost.append(queue.overflow)
            for treatment in queue.treatments:
                outermost += [treatment.routing, treatment.after_reneging]
        for routing in outermost:
            if routing is not None:
                yield from walk(routing)

    def distributions(self) -> Iterator[Distribution]:
        """Every distribution of a duration; sizes of groups are not among them."""
        found = [source.interarrival for source in self.sources]
        for queue in self.queues.values():
            for treatment in queue.treatments:
                found += [treatment.service, treatment.patience]
            if queue.failures:
                found += [queue.failures.between, queue.failures.repair]
        return (distribution for distribution in found if distribution)

    @cached_property
    def is_random(self) -> bool:
        queues = self.queues.values()
        balking = [t.balking for queue in queues for t in queue.treatments if t.balking]
        choices = [routing for routing in self.routings() if isinstance(routing, ByChance)]
        return (
            any(distribution.is_random for distribution in self.distributions())
            or any(s.rate is not None or (s.batch and s.batch.is_random) for s in self.sources)
            or any(queue.discipline == "random" for queue in queues)
            or any(0 < p < 1 for rule in balking for p in rule.probabilities)
            or any(0 < option.probability < 1 for choice in choices for option in choice.options)
        )

    @property
    def replications(self) -> int:
        return self.run.replications or (10 if self.is_random and not self.run.batches else 1)

    @cached_property
    def blockers(self) -> Mapping[str, tuple[str, ...]]:
        """For each queue, the others whose lack of room can hold an entity on its server."""
        return {name: self._blockers_of(queue) for name, queue in self.queues.items()}

    def _blockers_of(self, queue: Queue) -> tuple[str, ...]:
        ahead = [name for t in queue.treatments for name in next_queues(t.routing)]
        seen, found = {queue.name}, []
        for name in ahead:  # grows as overflows are followed
            target = self.queues[name]
            if name not in seen and target.has_finite_room:
                seen.add(name)
                if target.overflow:
                    ahead += next_queues(target.overflow)
                elif target.when_full == "block":
                    found.append(name)
        return tuple(found)
