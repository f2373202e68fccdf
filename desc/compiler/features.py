"""Which features a model uses. They alone decide a module's code; its numbers go in its table."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from desc.compiler.clock import fixed_durations
from desc.model.model import Model
from desc.model.network import Source
from desc.model.routing import ByChance, Exit, ToQueue


@dataclass(frozen=True)
class Features:
    # How it runs
    native: bool
    watched: bool
    random: bool
    ticks: bool
    until_departures: bool
    until_served: bool
    until_events: bool
    # Entities
    types: bool
    initial: bool
    sources: bool
    interarrivals: bool
    arrival_times: bool
    first: bool
    last: bool
    limit: bool
    groups: bool
    # Routing
    routes: bool  # anything but "from a source to one queue, and from there out"
    chance: bool
    # Queues
    disciplines: tuple[str, ...]
    unlimited: bool
    finite_room: bool
    preemption: bool
    target_wait: bool
    # Distributions and measures
    families: tuple[str, ...]
    replays: bool
    extras: frozenset[str]

    @cached_property
    def ranked(self) -> bool:
        """Lines are heaps: a plain first-in, first-out line would not do."""
        return self.disciplines != ("fcfs",)

    @cached_property
    def interruptions(self) -> bool:
        return self.preemption

    @cached_property
    def cancels(self) -> bool:
        return self.interruptions

    @cached_property
    def losses(self) -> bool:
        return self.finite_room

    @cached_property
    def crews(self) -> bool:
        """Servers are told apart."""
        return "per_server" in self.extras

    @cached_property
    def counted_stop(self) -> bool:
        return self.until_departures or self.until_served


def features_of(model: Model, *, native: bool, watched: bool = False) -> Features:
    queues, sources, until = model.queues.values(), model.sources, model.run.until
    treatments = [treatment for queue in queues for treatment in queue.treatments]
    routings = list(model.routings())
    distributions = [*model.distributions(), *(s.batch for s in sources if s.batch)]
    families = {"exponential" for source in sources if source.rate is not None}
    families |= {"choice" for routing in routings if isinstance(routing, ByChance)}
    families |= {"exponential" for queue in queues if queue.discipline == "random"}
    for distribution in distributions:  # grows by the parts of mixtures
        families.add(distribution.family)
        distributions += distribution.parameters.get("components", ())
    return Features(
        native=native,
        watched=watched,
        random=model.is_random,
        ticks=next(fixed_durations(model), None) is not None,
        until_departures=until.departures is not None,
        until_served=bool(until.served),
        until_events=until.events is not None,
        types=len(model.entities) > 1,
        initial=any(entity.initial for entity in model.entities.values()),
        sources=bool(sources),
        interarrivals=any(source.times is None for source in sources),
        arrival_times=any(source.times is not None for source in sources),
        first=any(source.first is not None for source in sources),
        last=any(_comes_to_an_end(source) for source in sources),
        limit=any(source.limit is not None for source in sources),
        groups=any(source.batch for source in sources),
        routes=not all(isinstance(source.to, ToQueue) for source in sources)
        or not all(isinstance(treatment.routing, Exit) for treatment in treatments),
        chance="choice" in families,
        disciplines=tuple(sorted({queue.discipline for queue in queues})),
        unlimited=any(queue.servers is None for queue in queues),
        finite_room=any(queue.has_finite_room for queue in queues),
        preemption=any(queue.preemption != "none" for queue in queues),
        target_wait=any(queue.target_wait is not None for queue in queues),
        families=tuple(sorted(families - {"sequence"})),
        replays="sequence" in families or any(source.times is not None for source in sources),
        extras=model.extras,
    )


def _comes_to_an_end(source: Source) -> bool:
    """At some time, as against after some count."""
    if source.interarrival and source.interarrival.runs_out:
        return True
    return source.last is not None or source.times is not None or source.rate == 0
