"""A model's names and numbers as plain data: the table at the top of a generated module."""

from __future__ import annotations

from typing import Any

from desc.compiler.clock import fixed_durations, ticks_per_unit
from desc.model.distributions import Distribution
from desc.model.model import Model
from desc.model.network import EntityType, Queue, Source
from desc.model.routing import ByChance, Exit, Routing, ToQueue

Row = dict[str, Any]


def table_of(model: Model) -> Row:
    run = model.run
    until = _given(
        time=run.until.time,
        departures=run.until.departures,
        served=dict(run.until.served) or None,
        events=run.until.events,
    )
    table: Row = {
        "name": model.name,
        "time_unit": model.time_unit,
        "parameters": {name: _parameter(each.value) for name, each in model.parameters.items()},
        "entities": {name: _entity(entity) for name, entity in model.entities.items()},
        "queues": {name: _queue(queue) for name, queue in model.queues.items()},
        "run": {
            "until": until,
            "warmup": run.warmup,
            "replications": model.replications,
            "seed": run.seed,
            "confidence": run.confidence,
        },
        "caveats": list(model.caveats),
    }
    if next(fixed_durations(model), None) is not None:
        table["ticks_per_unit"] = ticks_per_unit(model)
    return table


def _entity(entity: EntityType) -> Row:
    sources = [_source(source) for source in entity.sources]
    return _given(initial=dict(entity.initial) or None, arrivals=sources or None)


def _source(source: Source) -> Row:
    interarrival = _distribution(source.interarrival)
    if isinstance(source.rate, int | float):
        mean = 1 / source.rate if source.rate else float("inf")
        interarrival = {"family": "exponential", "mean": mean}
    times = None
    if source.times is not None:
        times = _distribution(Distribution("sequence", {"values": source.times, "repeat": False}))
    return _given(
        to=_routing(source.to),
        interarrival=interarrival,
        times=times,
        first=source.first,
        last=source.last,
        limit=source.limit,
        batch=_distribution(source.batch),
    )


def _queue(queue: Queue) -> Row:
    treatment = queue.treatment
    return _given(
        servers=queue.servers,
        waiting_room=queue.waiting_room,
        capacity=queue.capacity,
        discipline=None if queue.discipline == "fcfs" else queue.discipline,
        preemption=None if queue.preemption == "none" else queue.preemption,
        service=_distribution(treatment.service),
        target_wait=queue.target_wait,
        routing=_routing(treatment.routing),
    )


def _routing(routing: Routing) -> Any:
    """A name for a fixed destination, or a list of (probability, routing)."""
    match routing:
        case Exit():
            return "exit"
        case ToQueue(name):
            return name
        case ByChance(options):
            return [(option.probability, _routing(option.to)) for option in options]
    raise NotImplementedError(routing)


def _distribution(distribution: Distribution | None) -> Row | None:
    if distribution is None:
        return None
    parameters = {name: _plain(value) for name, value in distribution.parameters.items()}
    return _given(family=distribution.family, **parameters, shift=distribution.shift or None)


def _parameter(value: float | Distribution) -> Any:
    """A parameter's value as a spec would write it, for the result."""
    if not isinstance(value, Distribution):
        return "unlimited" if value == float("inf") else value
    given = value.parameters
    if value.family == "constant":
        return given["value"] + value.shift
    if value.family == "mixture":
        parts = zip(given["probabilities"], given["components"], strict=True)
        written: Any = [{"probability": p, "distribution": _parameter(part)} for p, part in parts]
    else:
        written = {name: _plain(each) for name, each in given.items()}
    return _given(**{value.family: written}, shift=value.shift or None)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return _distribution(value) if isinstance(value, Distribution) else value


def _given(**entries: Any) -> Row:
    """The entries that have a value. Counts that no run can reach are cut to fit 64 bits."""
    return {
        key: min(value, 10**18) if type(value) is int else value
        for key, value in entries.items()
        if value is not None
    }
