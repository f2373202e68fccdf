"""On the same draws, with no ties, desc and Ciw take the same path.

desc draws a service on admission and Ciw when it begins. First come, first served, that is the
same order, and so it is within each priority level.
"""

import random

import ciw
import pytest

from tests.support import records

HORIZON = 150


def draws(rng, mean):
    return [rng.expovariate(1 / mean) for _ in range(600)]


def replayed(values):
    return {"sequence": {"values": values}}


def assert_same_path(spec, network):
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(HORIZON)
    theirs = sorted(
        (r.node, r.arrival_date, r.service_start_date, r.service_end_date, r.exit_date)
        for r in simulation.get_all_records(only=["service"])
    )
    ours = sorted(
        (int(v["queue"]), v["arrived"], v["started"], v["ended"], v["left"])
        for v in records({**spec, "run": {"until": {"time": HORIZON}}})
        if v["outcome"] == "served"
    )
    assert len(ours) == len(theirs) > 50
    assert [x for row in ours for x in row] == pytest.approx([x for row in theirs for x in row])
    return ours


@pytest.mark.parametrize("seed", range(12))
def test_networks_with_blocking(seed):
    """Each queue leads to a later one, so streams merge and nothing deadlocks."""
    rng = random.Random(seed)
    nodes = range(1, rng.randint(3, 6))
    ahead = {n: rng.choice(nodes[n:]) if nodes[n:] else None for n in nodes}
    servers = {n: rng.randint(1, 3) for n in nodes}
    room = {n: rng.randint(0, 2) for n in nodes}
    gaps = {n: draws(rng, 1.5) for n in nodes}
    work = {n: draws(rng, 0.7 * servers[n]) for n in nodes}
    sources = [{"to": n, "interarrival": replayed(gaps[n])} for n in nodes]
    queues = {
        n: {
            "servers": servers[n],
            "waiting_room": room[n],
            "service": replayed(work[n]),
            "routing": ahead[n] or "exit",
        }
        for n in nodes
    }
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential(gaps[n]) for n in nodes],
        service_distributions=[ciw.dists.Sequential(work[n]) for n in nodes],
        number_of_servers=list(servers.values()),
        queue_capacities=list(room.values()),
        routing=[[float(ahead[n] == m) for m in nodes] for n in nodes],
    )
    path = assert_same_path({"entities": {"job": {"arrivals": sources}}, "queues": queues}, network)
    assert any(left > ended for *_, ended, left in path)


@pytest.mark.parametrize("seed", range(6))
def test_priorities_without_preemption(seed):
    rng = random.Random(seed)
    levels, servers = {"a": 0, "b": 1, "c": 2}, rng.randint(1, 3)
    gaps = {name: draws(rng, 3) for name in levels}
    work = {name: draws(rng, 0.95 * servers) for name in levels}
    entities = {
        name: {"priority": level, "arrivals": {"to": 1, "interarrival": replayed(gaps[name])}}
        for name, level in levels.items()
    }
    by_entity = {name: {"service": replayed(work[name])} for name in levels}
    queue = {"servers": servers, "discipline": "priority", "by_entity": by_entity}
    network = ciw.create_network(
        arrival_distributions={name: [ciw.dists.Sequential(gaps[name])] for name in levels},
        service_distributions={name: [ciw.dists.Sequential(work[name])] for name in levels},
        number_of_servers=[servers],
        priority_classes=levels,
    )
    assert_same_path({"entities": entities, "queues": {1: queue}}, network)
