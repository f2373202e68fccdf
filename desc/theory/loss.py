"""Queues that lose entities, as birth-death chains: M/M/c/K, Erlang B and A, and balking."""

from __future__ import annotations

import math

import numpy as np

from desc.model.moments import moments
from desc.theory.assumptions import is_exponential, is_memoryless, product_form_fault
from desc.theory.delay import MOST_STATES, thinned_sd
from desc.theory.station import Measures, NotExact, Solved, Station
from desc.theory.waiting import Array, fcfs_waits, levels, no_waits, normalised, running_sum


def birth_death(station: Station, with_percentiles: bool) -> Solved:
    queue, treatment = station.queue, station.visitors[0].treatment
    room = math.inf if queue.waiting_room is None else station.servers + queue.waiting_room
    room = room if queue.capacity is None else queue.capacity
    _check(station, room)
    reneging = 1 / moments(treatment.patience).mean if treatment.patience else 0.0
    present, joins = _distribution(station, room, reneging)
    admitted = float(present @ joins)
    if not admitted:
        raise NotExact("it admits nobody")
    whole = levels(present, station.servers)
    served = whole["busy_servers.mean"] / station.load
    shared: Measures = {"loss_probability": float(present[-1]) if len(present) > room else 0.0}
    if room <= station.servers:
        shared |= no_waits()
    elif station.discipline == "fcfs":
        shared |= fcfs_waits(station, present * joins / admitted, with_percentiles, reneging)
    elif station.waits_only_on_arrival:
        full = np.arange(len(present)) >= station.servers
        shared["wait_probability"] = float((present * joins)[full].sum()) / admitted
    waiting = whole["queue_length.mean"]
    if reneging and waiting > 1e-250:
        in_vain = waiting - station.rate * served * shared["wait.mean"]
        if in_vain > 1e-6 * waiting:  # else the difference is mostly rounding
            shared["wait_before_reneging.mean"] = in_vain / (reneging * waiting)
    if present[0] > 1e-250 and joins[0]:
        whole["busy_period.mean"] = float(present[1:].sum() / present[0] / joins[0]) / station.rate
    by_type = {}
    for visitor in station.visitors:
        share, throughput = station.share_of_load(visitor), visitor.rate * served
        by_type[visitor.entity] = {
            "throughput": throughput,
            "wait.mean": waiting * share / throughput,  # holds only if nobody reneges
            "queue_length.mean": waiting * share,
            "size.mean": whole["size.mean"] * share,
            "size.sd": thinned_sd(whole, share),
        } | shared
    return Solved(by_type, whole | shared)


def _check(station: Station, room: float) -> None:
    first = station.visitors[0].treatment
    treatments = [visitor.treatment for visitor in station.visitors]
    if any((t.patience, t.balking) != (first.patience, first.balking) for t in treatments):
        raise NotExact("`patience` or `balking` differs between entity types")
    if not 0 < station.load < math.inf:
        raise NotExact("its mean service time is 0 or infinite")
    if first.patience and not is_exponential(first.patience):
        raise NotExact("its `patience` is not exponential")
    if first.patience and not (station.discipline == "fcfs" and is_memoryless(station)):
        raise NotExact("`patience` needs `fcfs` and one exponential service time for all")
    if room > station.servers and (fault := product_form_fault(station)):
        raise NotExact(f"it can lose entities, and {fault}")
    if station.preempts and not is_memoryless(station):
        raise NotExact("it can lose entities, and preempts service that is not exponential")


def _distribution(station: Station, room: float, reneging: float) -> tuple[Array, Array]:
    """For each number present, its probability and the chance that an arrival then joins."""
    balking = station.visitors[0].treatment.balking
    settled = balking.start + len(balking.probabilities) if balking else 0
    states = 256 + settled
    while states <= MOST_STATES:
        sizes = np.arange(min(states, room) + 1.0)
        joins = (sizes < room).astype(float)
        if balking:
            places = np.arange(len(joins[balking.start :]))
            joins[balking.start :] *= 1 - np.take(balking.probabilities, places, mode="clip")
        busy = np.minimum(sizes[1:], station.servers)
        leaving = busy * station.rate / station.load + (sizes[1:] - busy) * reneging
        with np.errstate(divide="ignore"):
            weights = running_sum(np.log(station.rate * joins[:-1] / leaving))
        # Past `settled` the ratio of neighbours never rises, so a tail this thin stays thin.
        if room <= states or weights[-1] < weights[settled:].max() - 750 or weights[-1] == -np.inf:
            return normalised(weights), joins
        if states > MOST_STATES / 2 and weights[-1] < weights[settled:].max() - 60:
            return normalised(weights), joins
        states *= 2
    raise NotExact(f"it is unstable, or too large to solve: over {MOST_STATES:,} may be present")
