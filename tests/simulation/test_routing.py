"""Routing policies and entity types, on models small enough to work by hand."""

import pytest

from tests.support import log, measures, records


def choice(policy, times, **queues):
    arrivals = {"to": {policy: list(queues)}, "times": times}
    return {"entities": {"job": {"arrivals": arrivals}}, "queues": queues}


def queues_visited(spec):
    return "".join(visit["queue"] for visit in sorted(records(spec), key=lambda v: v["id"]))


def test_shortest_queue_goes_by_waiting_then_a_free_server_then_the_list():
    assert log(choice("shortest_queue", [0, 1, 2, 3, 4], a={"service": 10}, b={"service": 10})) == [
        (1, "a", 0, 0, 10, 0, "served"),
        (2, "b", 1, 1, 11, 0, "served"),
        (3, "a", 2, 10, 20, 8, "served"),
        (4, "b", 3, 11, 21, 8, "served"),
        (5, "a", 4, 20, 30, 16, "served"),
    ]


def test_shortest_queue_does_not_count_those_in_service():
    spec = choice("shortest_queue", [0] * 6, a={"service": 1, "servers": 3}, b={"service": 1})
    assert queues_visited(spec) == "aaabab"


def test_shortest_queue_does_not_count_those_who_reneged():
    spec = choice("shortest_queue", [0, 0, 0, 2], a={"service": 9, "patience": 1}, b={"service": 9})
    assert queues_visited(spec) == "abaa"


def test_first_free_falls_back_on_the_last():
    assert log(choice("first_free", [0, 1, 2, 3], a={"service": 3}, b={"service": 4})) == [
        (1, "a", 0, 0, 3, 0, "served"),
        (2, "b", 1, 1, 5, 0, "served"),
        (4, "a", 3, 3, 6, 0, "served"),
        (3, "b", 2, 5, 9, 3, "served"),
    ]


@pytest.mark.parametrize("discipline", ["lcfs_pr", "ps"])
def test_a_server_to_preempt_or_share_is_not_free(discipline):
    a = {"service": 5, "discipline": discipline}
    assert queues_visited(choice("first_free", [0, 1], a=a, b={"service": 5})) == "ab"


def test_a_blocked_server_is_not_free():
    spec = choice("first_free", [0, 2, 4], a={"service": 1, "routing": "c"}, b={"service": 1})
    spec["queues"]["c"] = {"service": 9, "waiting_room": 0}
    assert queues_visited(spec) == "acacb"


def test_round_robin_ignores_the_state():
    assert log(choice("round_robin", [0, 1, 2, 3], a={"service": 5}, b={"service": 1})) == [
        (2, "b", 1, 1, 2, 0, "served"),
        (4, "b", 3, 3, 4, 0, "served"),
        (1, "a", 0, 0, 5, 0, "served"),
        (3, "a", 2, 5, 10, 3, "served"),
    ]


def test_each_round_robin_keeps_its_own_turn():
    spec = """
    entities:
      job:
        arrivals:
          - {to: {round_robin: [a, b]}, times: [0, 2]}
          - {to: {round_robin: [a, b]}, times: [1, 3]}
    queues: {a: {service: 1}, b: {service: 1}}
    """
    assert queues_visited(spec) == "aabb"


def test_types_share_the_turn_and_the_draws_that_they_do_not_override():
    spec = """
    entities:
      red: {arrivals: {to: q, times: [0]}}
      blue: {arrivals: {to: q, times: [0]}}
    queues:
      q:
        service: {sequence: {values: [1, 3]}}
        routing: {round_robin: [a, b]}
        by_entity: {blue: {patience: 9}}
      a: {service: 1}
      b: {service: 1}
    """
    assert log(spec) == [
        (1, "q", 0, 0, 1, 0, "served"),
        (1, "a", 1, 1, 2, 0, "served"),
        (2, "q", 0, 1, 4, 1, "served"),
        (2, "b", 4, 4, 5, 0, "served"),
    ]


def test_becomes_takes_effect_on_leaving():
    spec = """
    entities:
      part: {arrivals: {to: q, times: [0]}}
      rework: {}
    queues:
      q:
        service: 1
        routing: [{probability: 1, to: q, becomes: rework}]
        by_entity: {rework: {service: 3, routing: exit}}
    """
    assert log(spec) == [(1, "q", 0, 0, 1, 0, "served"), (1, "q", 1, 1, 4, 0, "served")]
    assert [visit["entity"] for visit in records(spec)] == ["part", "rework"]
    got = measures(spec)
    assert (got["part.arrivals"], got["part.departures"], got["part.size.area"]) == (1, 0, 1)
    assert (got["rework.arrivals"], got["rework.departures"], got["rework.size.area"]) == (0, 1, 3)
    assert (got["q.part.service.mean"], got["q.rework.service.mean"]) == (1, 3)


def test_a_blocked_entity_keeps_its_type_and_then_has_its_new_priority():
    spec = """
    entities:
      routine: {priority: 1, arrivals: [{to: b, times: [0, 0, 0]}, {to: a, times: [1]}]}
      urgent: {priority: 0}
    queues:
      a: {service: 1, routing: [{probability: 1, to: b, becomes: urgent}]}
      b: {service: 4, capacity: 3, discipline: priority}
    """
    assert log(spec) == [
        (1, "b", 0, 0, 4, 0, "served"),
        (4, "a", 1, 1, 4, 0, "served"),
        (2, "b", 0, 4, 8, 4, "served"),
        (4, "b", 4, 8, 12, 4, "served"),
        (3, "b", 0, 12, 16, 12, "served"),
    ]
    got = measures(spec)
    assert (got["a.routine.size.area"], got["urgent.size.area"]) == (3, 8)


def test_by_entity_overrides_impatience():
    spec = """
    entities:
      calm: {arrivals: {to: q, times: [0, 1]}}
      hasty: {arrivals: {to: q, times: [2, 3]}}
    queues:
      q:
        service: 9
        by_entity: {hasty: {patience: 2, after_reneging: mail, balking: {from: 3}}}
      mail: {service: 1}
    """
    assert log(spec) == [
        (4, "q", 3, None, 3, None, "balked"),
        (3, "q", 2, None, 4, 2, "reneged"),
        (3, "mail", 4, 4, 5, 0, "served"),
        (1, "q", 0, 0, 9, 0, "served"),
        (2, "q", 1, 9, 18, 8, "served"),
    ]
    got = measures(spec)
    assert (got["q.hasty.balked"], got["q.hasty.reneged"], got["q.calm.reneged"]) == (1, 1, 0)
    assert (got["hasty.lost"], got["hasty.departures"]) == (1, 1)
