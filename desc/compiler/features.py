"""Which features a model uses. They alone decide a module's code; its numbers go in its table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from desc.compiler.clock import fixed_durations
from desc.compiler.simplification import simplified
from desc.model.model import Model
from desc.model.network import Source
from desc.model.routing import ByChance, ByPolicy, Exit, ToQueue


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
    priorities: bool
    by_entity: bool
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
    policies: tuple[str, ...]
    becomes: bool
    # Queues
    disciplines: tuple[str, ...]
    unlimited: bool
    finite_room: bool
    blocking: bool
    deadlocks: bool
    overflow: bool
    preemption: bool
    restarts: bool
    resamples: bool
    patience: bool
    after_reneging: bool
    balking: bool
    target_wait: bool
    # Distributions and measures
    families: tuple[str, ...]
    replays: bool
    extras: frozenset[str]

    @cached_property
    def has_disciplines(self) -> bool:
        return self.disciplines != ("fcfs",)

    @cached_property
    def sharing(self) -> bool:
        return "ps" in self.disciplines

    @cached_property
    def time_slices(self) -> bool:
        return "time_slice" in self.disciplines

    @cached_property
    def ranked(self) -> bool:
        """Lines are heaps: a plain first-in, first-out line would not do."""
        return self.patience or not set(self.disciplines) <= {"fcfs", "ps", "time_slice"}

    @cached_property
    def interruptions(self) -> bool:
        return self.preemption or self.time_slices

    @cached_property
    def redoes(self) -> bool:
        """Some interruptions lose the work done so far."""
        return self.restarts or self.resamples

    @cached_property
    def paced(self) -> bool:
        """The pace of a service can change while it lasts."""
        return self.sharing

    @cached_property
    def accrues(self) -> bool:
        """A visit's wait and service are added up piece by piece."""
        return self.interruptions or self.paced or self.patience

    @cached_property
    def own_levels(self) -> bool:
        """The numbers waiting and being served do not follow from the number present."""
        return self.blocking or self.sharing

    @cached_property
    def seats(self) -> bool:
        """Queues list those in service."""
        return self.preemption

    @cached_property
    def line_routines(self) -> bool:
        return self.ranked or self.own_levels or self.interruptions

    @cached_property
    def server_routines(self) -> bool:
        return self.own_levels or self.interruptions or self.crews

    @cached_property
    def numbers(self) -> bool:
        """Something is ordered by taking a number."""
        return self.ranked or self.overflow or self.paced or self.blocking

    @cached_property
    def cancels(self) -> bool:
        return self.preemption or self.paced or self.patience

    @cached_property
    def losses(self) -> bool:
        return self.finite_room or self.patience or self.balking

    @cached_property
    def crews(self) -> bool:
        """Servers are told apart."""
        return "per_server" in self.extras

    @cached_property
    def counted_stop(self) -> bool:
        return self.until_departures or self.until_served


def features_of(model: Model, *, native: bool, watched: bool = False) -> Features:
    model = simplified(model)
    queues, sources, until = model.queues.values(), model.sources, model.run.until
    treatments = [treatment for queue in queues for treatment in queue.treatments]
    routings = list(model.routings())
    distributions = [*model.distributions(), *(s.batch for s in sources if s.batch)]
    families = {"exponential" for source in sources if source.rate is not None}
    families |= {"choice" for routing in routings if isinstance(routing, ByChance)}
    families |= {"exponential" for queue in queues if queue.discipline == "random"}
    families |= {"uniform" for treatment in treatments if treatment.balking}
    families |= {"sequence" for queue in queues if queue.treatment.service is None}
    types = len(model.entities) > 1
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
        types=types,
        priorities=types and any(queue.discipline == "priority" for queue in queues),
        by_entity=any(queue.by_entity for queue in queues),
        initial=any(entity.initial for entity in model.entities.values()),
        sources=bool(sources),
        interarrivals=any(source.times is None for source in sources),
        arrival_times=any(source.times is not None for source in sources),
        first=any(source.first is not None for source in sources),
        last=any(_comes_to_an_end(source) for source in sources),
        limit=any(source.limit is not None for source in sources),
        groups=any(source.batch for source in sources),
        routes=not all(isinstance(source.to, ToQueue) for source in sources)
        or not all(isinstance(treatment.routing, Exit) for treatment in treatments)
        or any(queue.overflow for queue in queues)
        or any(treatment.after_reneging for treatment in treatments),
        chance="choice" in families,
        policies=tuple(sorted({each.policy for each in routings if isinstance(each, ByPolicy)})),
        becomes=types
        and any(o.becomes for each in routings if isinstance(each, ByChance) for o in each.options),
        disciplines=tuple(sorted({queue.discipline for queue in queues})),
        unlimited=any(queue.servers is None for queue in queues),
        finite_room=any(queue.has_finite_room for queue in queues),
        preemption=any(queue.preemption != "none" for queue in queues),
        restarts=any(queue.preemption == "restart" for queue in queues),
        resamples=any(queue.preemption == "resample" for queue in queues),
        blocking=any(model.blockers.values()),
        deadlocks=_has_cycle(model.blockers),
        overflow=any(queue.overflow for queue in queues),
        patience=any(treatment.patience for treatment in treatments),
        after_reneging=any(t.patience and t.after_reneging for t in treatments),
        balking=any(treatment.balking for treatment in treatments),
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


def _has_cycle(graph: Mapping[str, Iterable[str]]) -> bool:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError:
        return True
    return False
