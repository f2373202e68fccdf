"""A model's names and numbers as plain data: the table at the top of a generated module."""

from __future__ import annotations

from typing import Any

from desc.compiler.clock import fixed_durations, ticks_per_unit
from desc.compiler.simplification import simplified
from desc.model.distributions import Distribution
from desc.model.model import Model
from desc.model.network import EntityType, Queue, Source, Treatment
from desc.model.routing import ByChance, ByPolicy, Exit, Routing, ToQueue

Row = dict[str, Any]

# For a queue whose every visitor has a service of its own. A draw from it would be an error.
NO_SERVICE = Distribution("sequence", {"values": (), "repeat": False})


def table_of(model: Model) -> Row:
    model = simplified(model)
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
        "queues": {name: _queue(queue, model) for name, queue in model.queues.items()},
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
    return _given(
        priority=float(entity.priority) or None,
        initial=dict(entity.initial) or None,
        arrivals=sources or None,
    )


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


def _queue(queue: Queue, model: Model) -> Row:
    overrides = {
        name: {key: row for key, row in _rules(each.treatment).items() if key in each.keys}
        for name, each in queue.by_entity.items()
    }
    return _given(
        servers=queue.servers,
        waiting_room=queue.waiting_room,
        capacity=queue.capacity,
        when_full=queue.when_full if queue.has_finite_room else None,
        overflow=_routing(queue.overflow),
        can_be_blocked=bool(model.blockers[queue.name]) or None,
        discipline=None if queue.discipline == "fcfs" else queue.discipline,
        **(vars(queue.time_slice) if queue.time_slice else {}),
        preemption=None if queue.preemption == "none" else queue.preemption,
        target_wait=queue.target_wait,
        **_rules(queue.treatment),
        by_entity=overrides or None,
    )


def _rules(treatment: Treatment) -> Row:
    balking = treatment.balking
    return _given(
        service=_distribution(treatment.service or NO_SERVICE),
        patience=_distribution(treatment.patience),
        after_reneging=_routing(treatment.after_reneging),
        balking=balking and {"from": balking.start, "probabilities": _plain(balking.probabilities)},
        routing=_routing(treatment.routing),
    )


def _routing(routing: Routing | None) -> Any:
    """A name for a fixed destination, a list of options, or a mapping for a policy."""
    match routing:
        case Exit():
            return "exit"
        case ToQueue(name):
            return name
        case ByChance(options):
            return [
                (each.probability, _routing(each.to), *([each.becomes] if each.becomes else []))
                for each in options
            ]
        case ByPolicy(policy, queues):
            return {"policy": policy, "among": list(queues)}
    return None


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
