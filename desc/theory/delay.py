"""Stable queues that serve all who come: M/M/c, the other BCMP stations, and M/G/1."""

from __future__ import annotations

import math

import numpy as np

from desc.theory.assumptions import is_memoryless
from desc.theory.station import Measures, NotExact, Solved, Station, deviation
from desc.theory.waiting import no_waits, normalised, percentiles, running_sum

MOST_STATES = 4_000_000


def product_form(station: Station, with_percentiles: bool) -> Solved:
    """The number present is as in M/M/c, and each is of a type by its share of the load."""
    whole, all_busy = _erlang_c(station)
    shared: Measures = {}
    if not all_busy:
        shared = no_waits()
    elif station.waits_only_on_arrival:
        shared = {"wait_probability": all_busy}
        if station.discipline == "fcfs":
            shared |= _exponential_waits(station, all_busy, with_percentiles)
    by_type = {}
    for visitor in station.visitors:
        share = station.share_of_load(visitor)
        by_type[visitor.entity] = shared | {
            "throughput": visitor.rate,
            "wait.mean": whole["queue_length.mean"] * share / visitor.rate,
            "size.sd": thinned_sd(whole, share),
        }
    return Solved(by_type, whole | shared)


def thinned_sd(whole: Measures, share: float) -> float:
    """Of the number of one type, if each one present is of it with this chance."""
    return math.sqrt((share * whole["size.sd"]) ** 2 + share * (1 - share) * whole["size.mean"])


def _erlang_c(station: Station) -> tuple[Measures, float]:
    """The levels, and the chance that all servers are busy."""
    load, servers = station.load, station.servers
    if not load or servers > load + 50 * math.sqrt(load) + 500:  # no float holds that chance
        empty, all_busy, busy_sd, waiting, waiting_sd = math.exp(-load), 0.0, load**0.5, 0.0, 0.0
    elif servers > MOST_STATES:
        raise NotExact(f"it has over {MOST_STATES:,} servers, which is too large to solve")
    else:
        busy, spare = np.arange(servers + 1.0), 1 - load / servers
        weights = running_sum(np.log(load / busy[1:]))
        weights[-1] -= math.log(spare)  # the geometric tail
        chances = normalised(weights)
        empty, all_busy = float(chances[0]), float(chances[-1])
        busy_sd = math.sqrt(chances @ (busy - load) ** 2)
        waiting = all_busy * load / servers / spare
        waiting_sd = deviation(waiting, waiting * (2 - spare) / spare)
    covariance = (servers - load) * waiting if waiting else 0.0
    found = {
        "size.mean": load + waiting,
        "size.sd": math.sqrt(busy_sd**2 + waiting_sd**2 + 2 * covariance),
        "busy_servers.sd": busy_sd,
        "queue_length.mean": waiting,
        "queue_length.sd": waiting_sd,
    }
    if empty > 1e-250 and load > 1e-6:
        found["busy_period.mean"] = (1 - empty) / empty / station.rate
    return found, all_busy


def _exponential_waits(station: Station, all_busy: float, with_percentiles: bool) -> Measures:
    service = station.visitors[0].mean
    decay = (station.servers - station.load) / service

    def wait_tail(time: float) -> float:
        return all_busy * math.exp(-decay * time)

    def response_tail(time: float) -> float:
        slower, gap = min(decay, 1 / service), abs(decay - 1 / service)
        span = -math.expm1(-gap * time) / gap if gap else time
        waited = math.exp(-slower * time) * (1 + slower * span)
        return (1 - all_busy) * math.exp(-time / service) + all_busy * waited

    sd = math.sqrt(all_busy * (2 - all_busy)) / decay
    found = {"wait.sd": sd, "response.sd": math.hypot(sd, service)}
    if station.queue.target_wait is not None:
        found["service_level"] = 1 - wait_tail(station.queue.target_wait)
    if with_percentiles:
        found |= percentiles("wait", wait_tail, service)
        found |= percentiles("response", response_tail, service)
    return found


def mean_waits(station: Station) -> Solved:
    """Pollaczek-Khinchine, with Cobham's formula and its preemptive form for priorities."""
    visitors, servers = station.visitors, station.servers
    if station.discipline not in ("fcfs", "lcfs", "random", "priority"):
        raise NotExact(f"no exact method here accounts for `discipline: {station.discipline}`")
    if servers > 1 and not is_memoryless(station):
        raise NotExact("several servers need one exponential service time for all")
    if servers > 1 and station.preempts:
        raise NotExact("no exact method here accounts for `preemption` with several servers")
    if not all(math.isfinite(visitor.second) for visitor in visitors):
        raise NotExact("a service time has no finite variance, so a mean wait is infinite")
    like_mmc, all_busy = _erlang_c(station)
    by_type = {}
    for visitor in visitors:
        ahead, level = [], list(visitors)
        if station.discipline == "priority":
            ahead = [other for other in visitors if other.priority < visitor.priority]
            level = [other for other in visitors if other.priority <= visitor.priority]
        free, left = (1 - sum(other.load for other in some) / servers for some in (ahead, level))
        in_the_way = level if station.preempts else visitors
        residual = sum(other.rate * other.second for other in in_the_way) / 2
        if servers > 1:
            residual = all_busy * visitor.mean / servers
        part = {"throughput": visitor.rate, "wait.mean": residual / free / left}
        if station.preempts:
            part["wait.mean"] += visitor.mean * (1 - free) / free
        else:
            part["wait_probability"] = all_busy
        by_type[visitor.entity] = part
    kept = ("busy_servers.sd", "busy_period.mean")  # the order of service changes neither
    return Solved(by_type, {name: like_mmc[name] for name in kept if name in like_mmc})
