"""Says who waits for what in a run that can never finish."""

from collections import Counter
from typing import Any

from desc.runtime.errors import ModelError

MOST_FRUITLESS_EVENTS = 1_000_000


def progress(sim: Any) -> int:
    """A count that rises whenever anybody comes to a queue or leaves one."""
    return int(sum(2 * queue.arrivals - queue.size.value for queue in sim.queues))


def stall_error(sim: Any, time: float) -> ModelError:
    causes = [cause for queue in sim.queues for cause in stall_causes(queue)]
    more = f"; and {len(causes) - 8} more" if len(causes) > 8 else ""
    return ModelError(
        f"the run can never finish: at time {time:.12g}, {'; '.join(causes[:8])}{more}. "
        "Supply what they wait for, or end the run with `until: {time: ...}`"
    )


def stall_causes(queue: Any) -> list[str]:
    causes = []
    if held_up := len(getattr(queue, "held_up", ())):
        causes.append(f"{held_up} blocked on the way to {queue.name!r} wait for room there")
    waiting = queue.waiting.value if hasattr(queue, "waiting") else len(queue.line)
    if waiting:
        causes.append(f"{waiting} at {queue.name!r} wait for {what_is_missing(queue, waiting)}")
    if queue.size.value > waiting and getattr(queue, "speed", 1) == 0:
        causes.append(f"{queue.size.value - waiting} at {queue.name!r} wait for a speed above 0")
    elif not waiting and hasattr(queue, "serving") and queue.serving.value:
        causes.append(f"{queue.serving.value} at {queue.name!r} never get to the end of a service")
    return causes


def what_is_missing(queue: Any, waiting: int) -> str:
    if waiting < getattr(queue, "batch_min", 1) and not getattr(queue, "overdue", 0):
        return f"a batch of {queue.batch_min}"
    missing = [f"a server ({queue.servers} on duty)"] if queue.busy >= queue.servers else []
    for request in getattr(queue, "requests", ()):
        for demand in request.demands if request.line else ():
            resource, used = demand.resource, demand.resource.in_use.value
            if demand.needs + demand.takes > resource.units - used or resource.is_held_back:
                missing.append(f"{resource.name!r} ({used} of {resource.units} in use)")
    return " and ".join(dict.fromkeys(missing)) or "servers or units that are never there together"


def check_holdings(sim: Any, time: float) -> None:
    """Find those who wait for units that only others who wait for ever could give back."""
    stuck = [
        entity
        for queue in sim.claimants
        for request in queue.requests
        for entity in request.line.everyone()
        if not getattr(entity, "is_impatient", False)
    ]
    while stuck:
        held = sum(map(holdings_of, stuck), Counter[str]())
        still_stuck = [entity for entity in stuck if lacking(entity, held)]
        if len(still_stuck) == len(stuck):
            waits = {f"at {e.queue.name!r} for {lacking(e, held)!r}": None for e in stuck}
            raise ModelError(
                f"deadlock by time {time:.12g}: entities wait {' and '.join(waits)}, and hold "
                "those units among themselves; add units, or take all of them at one queue"
            )
        stuck = still_stuck


def holdings_of(entity: Any) -> Counter[str]:
    held: Counter[str] = Counter()
    holding = entity.holdings
    while holding is not None:
        held[holding.resource.name] += holding.units
        holding = holding.next
    return held


def lacking(entity: Any, held: Counter[str]) -> str | None:
    for demand in entity.request.demands:
        wanted = demand.needs + (0 if entity.has_begun else demand.takes)
        if wanted > demand.resource.most_units - held[demand.resource.name]:
            return str(demand.resource.name)
    return None
