"""Checks of the model as a whole: that it has someone to serve, and that a run can end."""

from __future__ import annotations

import math
from dataclasses import dataclass

from desc.model.model import Model
from desc.model.network import Source
from desc.model.rates import Schedule
from desc.model.support import bounds
from desc.spec.context import Context
from desc.spec.flow import EXIT, GONE, Flow, Visit, destinations, leading_to, reachable
from desc.spec.tree import Node
from desc.spec.wording import quoted

MOST_PRESENT = 10_000_000


@dataclass(frozen=True)
class _Supply:
    """Entities that enter the model at one of `starts`."""

    entity: str
    place: Node
    starts: list[Visit]
    most: float  # infinite if no bound is known
    is_endless: bool = False


def check_model(context: Context, model: Model, *, is_until_known: bool) -> None:
    flow = Flow(model)
    _check_population(context, model)
    _check_service(context, model, flow)
    failures = context.failures
    _check_clock_advances(context, model, flow)
    if is_until_known and context.failures == failures:
        _check_ending(context, model, flow)


def _check_population(context: Context, model: Model) -> None:
    if not any(entity.sources or entity.initial for entity in model.entities.values()):
        mend = "give an entity `arrivals` or `initial`"
        context.error(context.place("entities"), "no-entities", "nobody enters the model", mend)
    present = 0
    for name, entity in model.entities.items():
        present += sum(entity.initial.values())
        if present > MOST_PRESENT:
            message = f"{present:,} entities start in the model, and the limit is {MOST_PRESENT:,}"
            context.error(
                context.place("entities", name, "initial"), "too-large", message, "use fewer"
            )
            return


def _check_service(context: Context, model: Model, flow: Flow) -> None:
    for entity, queue in flow.moves:
        if model.queues[queue].treatment_of(entity).service is None:
            message = f"{quoted(entity)} can come to {quoted(queue)}, which has no `service` for it"
            mend = "add `service` to the queue, or for that entity under `by_entity`"
            context.error(context.place("queues", queue), "missing-key", message, mend)


def _check_clock_advances(context: Context, model: Model, flow: Flow) -> None:
    for name, entity in model.entities.items():
        for index, source in enumerate(entity.sources):
            gaps = source.interarrival
            if gaps and not gaps.runs_out and source.limit is None and bounds(gaps)[1] == 0:
                place = context.place("entities", name, "arrivals", index, "interarrival")
                message = "endless arrivals come 0 apart, so the clock would never advance"
                context.error(place, "zero-time-loop", message, "add `limit`, or space them out")
    instant: dict[int, bool] = {}  # by identity, since a shared distribution may be long
    takes_time = [EXIT, GONE]
    for visit in flow.moves:
        queue = model.queues[visit[1]]
        service = queue.treatment_of(visit[0]).service
        if service and id(service) not in instant:
            instant[id(service)] = bounds(service)[1] == 0
        if not instant.get(id(service)) or (queue.time_slice and queue.time_slice.overhead):
            takes_time.append(visit)
    escapes = leading_to(flow.moves, takes_time)
    stuck = [visit for visit in flow.moves if visit not in escapes]
    if stuck:
        name = _on_the_loop(flow, stuck[0])[1]
        message = f"the loop through {quoted(name)} takes no time and cannot be left"
        mend = "give one of its queues a service time above 0, or a way to `exit`"
        context.error(context.place("queues", name, "routing"), "zero-time-loop", message, mend)


def _on_the_loop(flow: Flow, visit: Visit) -> Visit:
    """A visit that comes round again, for an entity that cannot leave from `visit`."""
    seen = set()
    while visit not in seen:
        seen.add(visit)
        visit = flow.lone_moves[visit][0]
    return visit


def _check_ending(context: Context, model: Model, flow: Flow) -> None:
    until = model.run.until
    if until.time is not None or until.events is not None:
        return
    supplies = _supplies(context, model)
    endless = [supply for supply in supplies if supply.is_endless]
    can_leave = leading_to(flow.lone_moves, [EXIT, GONE])
    trapped = [visit for visit in flow.moves if visit not in can_leave]
    if not (endless or trapped) or _can_reach_count(model, flow, supplies, trapped):
        return
    if endless:
        place, message = endless[0].place, f"the arrivals of {quoted(endless[0].entity)} never stop"
        other_mend = "give the source `limit` or `last`"
    else:
        entity, queue = _on_the_loop(flow, trapped[0])
        place = context.place("queues", queue, "routing")
        message = f"{quoted(entity)} can never leave once it is at {quoted(queue)}"
        other_mend = "route it to `exit`"
    if until.departures or until.served:
        place = context.place("run", "until")
        message += ", and the count in run.until cannot be reached"
    else:
        message += ", so run.until is needed"
    context.error(
        place, "never-ends", message, f"add `run: {{until: {{time: ...}}}}`, or {other_mend}"
    )


def _can_reach_count(
    model: Model, flow: Flow, supplies: list[_Supply], trapped: list[Visit]
) -> bool:
    def most_arriving_at(targets: list[Visit]) -> float:
        before = leading_to(flow.moves, targets)
        return sum(supply.most for supply in supplies if before.intersection(supply.starts))

    until = model.run.until
    if until.departures and most_arriving_at([EXIT]) >= until.departures:
        return True
    for queue, count in until.served.items():
        loops = [visit for visit in trapped if visit[1] == queue]
        if any(visit in reachable(flow.moves, flow.moves[visit]) for visit in loops):
            return True
        if most_arriving_at([visit for visit in flow.moves if visit[1] == queue]) >= count:
            return True
    return False


def _supplies(context: Context, model: Model) -> list[_Supply]:
    supplies = []
    for name, entity in model.entities.items():
        for queue, count in entity.initial.items():
            place = context.place("entities", name, "initial")
            supplies.append(_Supply(name, place, [(name, queue)], count))
        for index, source in enumerate(entity.sources):
            place = context.place("entities", name, "arrivals", index)
            starts = list(destinations(source.to, name))
            supplies.append(_Supply(name, place, starts, _most_from(source), _is_endless(source)))
    return supplies


def _most_from(source: Source) -> float:
    groups = math.inf
    if source.times is not None:
        groups = len(source.times)
    elif source.interarrival and source.interarrival.runs_out:
        groups = len(source.interarrival.parameters["values"]) + (source.first is not None)
    elif source.rate == 0:
        return int(source.first is not None)
    most = groups * (max(1, bounds(source.batch)[1]) if source.batch else 1)
    return most if source.limit is None else min(most, source.limit)


def _is_endless(source: Source) -> bool:
    if source.limit is not None or source.last is not None or source.times is not None:
        return False
    if source.interarrival:
        return not source.interarrival.runs_out
    if isinstance(source.rate, Schedule):
        lasting = source.rate.values if source.rate.cycle else source.rate.values[-1:]
        return any(rate != 0 for rate in lasting)
    return source.rate != 0
