"""Exact values against chains built state by state, and against textbook figures."""

import math
from fractions import Fraction

import numpy as np
import pytest

from desc.theory import solve_model
from tests.support import model_of


def exponential(mean):
    return {"exponential": {"mean": mean}}


def solved(entities, queues, **more):
    spec = {"entities": entities, "queues": queues, "run": {"until": {"time": 10}}, **more}
    return solve_model(model_of(spec))


def single(rate, **queue):
    queues = {"q": {"service": exponential(1), **queue}}
    extras = ["percentiles", "busy_period"]
    return solved({"a": {"arrivals": {"to": "q", "rate": rate}}}, queues, measures=extras).values


def check(values, expected):
    assert {name: values[name] for name in expected} == pytest.approx(expected, rel=1e-8)


def generator(start, moves):
    states = [start]
    for state in states:
        states += [to for to in dict(moves(state)) if to not in states]
    rates = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for to, rate in moves(state):
            rates[row, states.index(to)] += rate
            rates[row, row] -= rate
    return states, rates


def steady_state(start, moves):
    states, rates = generator(start, moves)
    rates[:, 0] = 1
    return dict(zip(states, np.linalg.solve(rates.T, np.eye(len(states))[0]), strict=True))


@pytest.mark.parametrize("reneging", [0, 0.4])
def test_a_finite_queue_with_balking_and_reneging(reneging):
    joins = [1, 1, 0.8, 0.5, 0.5, 0.5, 0]

    def moves(n):
        down = [(n - 1, min(n, 2) + max(n - 2, 0) * reneging)] if n else []
        return down + ([(n + 1, 3 * joins[n])] if n < 6 else [])

    def tagged(place):
        if place in (0, "gone"):
            return []
        return [(place - 1, 2 + (place - 1) * reneging), ("gone", reneging)]

    present = steady_state(0, moves)
    places, rates = generator(4, tagged)
    start = np.array([present[p + 1] * joins[p + 1] if p != "gone" else 0 for p in places])
    start[places.index(0)] += present[0]
    step = np.linalg.matrix_power(np.eye(len(places)) + rates * 0.7 / 2**30, 2**30)
    line = [i for i, place in enumerate(places) if place not in (0, "gone")]
    stay = np.linalg.inv(-rates[np.ix_(line, line)])
    throughput = sum(p * min(n, 2) for n, p in present.items())
    size = sum(p * n for n, p in present.items())
    wait = start[line] @ stay @ stay @ rates[line, places.index(0)] * 3 / throughput

    patience = {"patience": exponential(1 / reneging)} if reneging else {}
    balking = {"probabilities": [0, 0, 0.2, 0.5]}
    values = single(3, servers=2, capacity=6, balking=balking, target_wait=0.7, **patience)
    expected = {
        "q.throughput": throughput,
        "q.size.mean": size,
        "q.size.sd": math.sqrt(sum(p * (n - size) ** 2 for n, p in present.items())),
        "q.loss_probability": present[6],
        "q.wait.mean": wait,
        "q.wait_probability": 1 - 3 * (present[0] + present[1]) / throughput,
    }
    check(values, expected)
    in_time = (start @ step)[places.index(0)] / start.sum()
    assert values["q.service_level"] == pytest.approx(in_time, rel=1e-5)


def test_a_closed_network_of_two_types():
    means = {"a": 0.5, "b": 2}

    def moves(state):
        line, sharing = state
        found = [((line[:i] + line[i + 1 :], "".join(sorted(sharing + who))), 1)
                 for i, who in enumerate(line[:2])]  # fmt: skip
        for who in sharing:
            found.append(((line + who, sharing.replace(who, "", 1)), 1 / len(sharing) / means[who]))
        return found

    chances = steady_state(("aaabb", ""), moves).items()
    cpu = {"discipline": "ps", "routing": "desk"}
    cpu["by_entity"] = {who: {"service": exponential(mean)} for who, mean in means.items()}
    values = solved(
        {"a": {"initial": {"desk": 3}}, "b": {"initial": {"desk": 2}}},
        {"desk": {"servers": 2, "service": exponential(1), "routing": "cpu"}, "cpu": cpu},
        measures=["cycle_time"],
    ).values
    for who, population in (("a", 3), ("b", 2)):
        throughput = sum(p * line[:2].count(who) for (line, _), p in chances)
        waiting = sum(p * line[2:].count(who) for (line, _), p in chances)
        expected = {
            f"desk.{who}.throughput": throughput,
            f"desk.{who}.wait.mean": waiting / throughput,
            f"desk.{who}.cycle_time.mean": population / throughput,
            f"cpu.{who}.size.mean": sum(p * sharing.count(who) for (_, sharing), p in chances),
        }
        check(values, expected)


def test_preemptive_priority():
    def moves(state):
        high, low = state
        found = [((high + 1, low), 0.1), ((high, low + 1), 0.1)] if high + low < 18 else []
        if high or low:
            found.append(((high - 1, low), 1) if high else ((0, low - 1), 2))
        return found

    queue = {"discipline": "priority", "preemption": "resume", "service": exponential(1)}
    queue["by_entity"] = {"b": {"service": exponential(0.5)}}
    source = {"arrivals": {"to": "q", "rate": 0.1}}
    values = solved({"a": source, "b": {**source, "priority": 1}}, {"q": queue}).values
    size = sum(p * low for (_, low), p in steady_state((0, 0), moves).items())
    check(values, {"q.b.size.mean": size, "q.b.wait.mean": size / 0.1 - 0.5})


def test_textbook_single_servers():
    mm1 = {"q.size.sd": 20**0.5, "q.response.p90": 5 * math.log(10), "q.busy_period.mean": 5}
    check(single(0.8), mm1 | {"q.wait.p50": 5 * math.log(1.6), "system.response.sd": 5})
    check(single(0.8, service=1), {"q.wait.mean": 2, "q.wait_if_waited": 2.5})
    check(single(0.8, service=2, speed=2, discipline="ps"), {"q.wait.mean": 4})


def test_thousands_of_servers():
    blocking = 1.0
    for n in range(1, 5001):
        blocking = 4950 * blocking / (n + 4950 * blocking)
    check(single(4950, servers=5000, waiting_room=0, service=1), {"q.loss_probability": blocking})
    delay = blocking / (1 - 0.99 * (1 - blocking))
    check(single(4950, servers=5000), {"q.wait_probability": delay, "q.wait.mean": delay / 50})
    # With patience as long as service, the number present is Poisson.
    impatient = single(5100, servers=5000, patience=exponential(1))
    check(impatient, {"q.size.mean": 5100, "q.size.sd": 5100**0.5})


def repair_shop(population, servers, up):
    queues = {
        "up": {"servers": "unlimited", "service": exponential(up / 2), "routing": "on"},
        "on": {"servers": "unlimited", "service": up / 2, "routing": "shop"},
        "shop": {"servers": servers, "service": exponential(1), "routing": "up"},
    }
    return solved({"a": {"initial": {"up": population}}}, queues)


@pytest.mark.parametrize(("population", "servers", "up"), [(200, 16, 12), (2000, 1000, 1)])
def test_large_closed_networks(population, servers, up):
    weights = [Fraction(1)]
    for n in range(population):
        weights.append(weights[-1] * (population - n) / up / min(n + 1, servers))
    largest = max(weights)
    chances = np.array([float(weight / largest) for weight in weights])
    size = chances @ np.arange(population + 1) / chances.sum()
    expected = {"shop.size.mean": size, "shop.throughput": (population - size) / up}
    check(repair_shop(population, servers, up).values, expected)


def test_too_large_a_population_is_refused():
    solution = repair_shop(1_000_000, 2, 1)
    assert not solution.values
    assert "too large to solve" in solution.warnings[0]
