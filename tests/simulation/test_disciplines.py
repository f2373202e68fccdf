"""Orders of service and preemption, on models small enough to work by hand."""

import pytest

from tests.support import log, measures, records


def jobs(times, work, **queue):
    service = {"sequence": {"values": work}} if isinstance(work, list) else work
    return {
        "entities": {"job": {"arrivals": {"to": "q", "times": times}}},
        "queues": {"q": {"service": service, **queue}},
    }


def levels(*arrivals, **queue):
    """One type for each list of arrival times, the most urgent first."""
    entities = {
        f"level{level}": {"priority": level, "arrivals": {"to": "q", "times": times}}
        for level, times in enumerate(arrivals)
    }
    return {"entities": entities, "queues": {"q": {"discipline": "priority", **queue}}}


def time_slice(quantum, overhead=0):
    return {"time_slice": {"quantum": quantum, "overhead": overhead}}


def test_priority_is_first_come_within_a_level():
    assert log(levels([2, 2.5], [0, 1], service=3)) == [
        (1, "q", 0, 0, 3, 0, "served"),
        (3, "q", 2, 3, 6, 1, "served"),
        (4, "q", 2.5, 6, 9, 3.5, "served"),
        (2, "q", 1, 9, 12, 8, "served"),
    ]


def test_a_freed_server_is_taken_before_an_urgent_arrival_at_that_instant():
    assert log(levels([3], [0, 1], service=3)) == [
        (1, "q", 0, 0, 3, 0, "served"),
        (2, "q", 1, 3, 6, 2, "served"),
        (3, "q", 3, 6, 9, 3, "served"),
    ]


def test_shortest_job_first_breaks_ties_by_arrival():
    assert log(jobs([0, 1, 2, 3], [4, 3, 1, 3], discipline="sjf")) == [
        (1, "q", 0, 0, 4, 0, "served"),
        (3, "q", 2, 4, 5, 2, "served"),
        (2, "q", 1, 5, 8, 4, "served"),
        (4, "q", 3, 8, 11, 5, "served"),
    ]


def test_srpt_preempts_only_for_strictly_less_work_than_remains():
    assert log(jobs([0, 1, 2], [5, 2, 1], discipline="srpt")) == [
        (2, "q", 1, 1, 3, 0, "served"),
        (3, "q", 2, 3, 4, 1, "served"),
        (1, "q", 0, 0, 8, 3, "served"),
    ]


def test_srpt_ranks_the_interrupted_by_what_remains():
    """The first job has 2 of its 6 left, so it goes before a job of 3."""
    assert log(jobs([0, 4, 4.5], [6, 1, 3], discipline="srpt")) == [
        (2, "q", 4, 4, 5, 0, "served"),
        (1, "q", 0, 0, 7, 1, "served"),
        (3, "q", 4.5, 7, 10, 2.5, "served"),
    ]


def test_srpt_interrupts_the_later_admitted_of_two_equals():
    assert log(jobs([0, 1, 2], [6, 5, 1], discipline="srpt", servers=2)) == [
        (3, "q", 2, 2, 3, 0, "served"),
        (1, "q", 0, 0, 6, 0, "served"),
        (2, "q", 1, 1, 7, 1, "served"),
    ]


@pytest.mark.parametrize(("preemption", "left"), [("resume", 8), ("restart", 10), ("resample", 6)])
def test_work_done_before_an_interruption_counts(preemption, left):
    """Two units are done, three are spent in line, and then 3, 5 or a new draw of 1 remain."""
    slow = {"level1": {"service": {"sequence": {"values": [5, 1]}}}}
    spec = levels([2], [0], service=3, preemption=preemption, by_entity=slow)
    assert log(spec) == [(2, "q", 2, 2, 5, 0, "served"), (1, "q", 0, 0, left, 3, "served")]
    got = measures(spec)
    assert (got["q.level1.service.mean"], got["q.utilization"]) == (left - 3, 1)


def test_a_cancelled_end_neither_counts_nor_stretches_the_run():
    got = measures(jobs([0, 1], [100, 1, 1], discipline="lcfs", preemption="resample"))
    assert (got["system.end_time"], got["system.events"]) == (3, 4)


def test_the_victim_is_of_the_worst_level_and_then_the_latest_started():
    assert log(levels([3], [2], [0, 1], service=10, servers=3, preemption="resume")) == [
        (1, "q", 0, 0, 10, 0, "served"),
        (3, "q", 2, 2, 12, 0, "served"),
        (4, "q", 3, 3, 13, 0, "served"),
        (2, "q", 1, 1, 18, 7, "served"),
    ]


def test_the_preempted_keeps_its_place_and_fills_the_waiting_room():
    assert log(levels([2], [0, 1, 3], service=4, waiting_room=2, preemption="resume")) == [
        (4, "q", 3, None, 3, None, "rejected"),
        (3, "q", 2, 2, 6, 0, "served"),
        (1, "q", 0, 0, 8, 4, "served"),
        (2, "q", 1, 8, 12, 7, "served"),
    ]


def test_the_right_to_preempt_gives_no_admission():
    assert log(levels([1], [0], service=2, waiting_room=0, preemption="resume")) == [
        (2, "q", 1, None, 1, None, "rejected"),
        (1, "q", 0, 0, 2, 0, "served"),
    ]


def test_a_service_due_now_is_not_restarted():
    spec = """
    entities:
      urgent: {priority: 0, arrivals: {to: a, times: [0]}}
      routine: {priority: 1, arrivals: {to: b, times: [1]}}
    queues:
      a: {service: 3, routing: b}
      b: {service: 2, discipline: priority, preemption: restart}
    """
    assert log(spec) == [
        (1, "a", 0, 0, 3, 0, "served"),
        (2, "b", 1, 1, 3, 0, "served"),
        (1, "b", 3, 3, 5, 0, "served"),
    ]


def test_processor_sharing():
    """The first does 1 alone and 1 more while the second does its 1 at half speed."""
    spec = jobs([0, 1], [4, 1], discipline="ps")
    assert log(spec) == [(2, "q", 1, 1, 3, 1, "served"), (1, "q", 0, 0, 5, 1, "served")]
    assert [visit["service"] for visit in records(spec)] == [1, 4]


def test_processor_sharing_on_two_servers():
    """Three go at 2/3 until time 3; after that nobody goes faster than 1."""
    spec = jobs([0, 0, 0], [2, 3, 5], discipline="ps", servers=2)
    assert log(spec) == [
        (1, "q", 0, 0, 3, 1, "served"),
        (2, "q", 0, 0, 4, 1, "served"),
        (3, "q", 0, 0, 6, 1, "served"),
    ]
    got = measures(spec)
    assert (got["q.busy_servers.area"], got["q.queue_length.area"]) == (10, 3)


def test_sharers_that_end_together_leave_before_an_arrival():
    assert log(jobs([0, 0, 0, 3], 1, discipline="ps", capacity=3)) == [
        (1, "q", 0, 0, 3, 2, "served"),
        (2, "q", 0, 0, 3, 2, "served"),
        (3, "q", 0, 0, 3, 2, "served"),
        (4, "q", 3, 3, 4, 0, "served"),
    ]


def test_time_slices_with_overhead():
    """Turns: first 0-3, second 3-5, first 5-8, and first again, alone, 8-10."""
    spec = jobs([0, 1], [5, 1], discipline=time_slice(2, overhead=1))
    assert log(spec) == [(2, "q", 1, 3, 5, 2, "served"), (1, "q", 0, 0, 10, 2, "served")]
    got = measures(spec)
    assert (got["q.service.max"], got["q.utilization"]) == (8, 1)


def test_a_turn_ends_before_an_arrival_at_that_instant():
    assert log(jobs([0, 2], [5, 1], discipline=time_slice(2))) == [
        (2, "q", 2, 4, 5, 2, "served"),
        (1, "q", 0, 0, 6, 1, "served"),
    ]


def test_work_of_whole_quanta_needs_no_extra_turn():
    spec = jobs([0], 0.9, discipline=time_slice(0.3, overhead=1))
    assert measures(spec)["system.end_time"] == pytest.approx(3.9)


@pytest.mark.parametrize("scale", [0.1, 1 / 3])
@pytest.mark.parametrize("servers", [1, 2])
@pytest.mark.parametrize("sliced", [False, True], ids=["ps", "time_slice"])
def test_rescaling_time_changes_no_count(sliced, servers, scale):
    def run(unit):
        spec = jobs(
            [unit * k for k in range(300)],
            {"sequence": {"values": [unit * work for work in (3, 1, 6, 2, 4)], "repeat": True}},
            discipline=time_slice(2 * unit, overhead=unit) if sliced else "ps",
            servers=servers,
            capacity=3,
        )
        return measures(spec)

    whole, scaled = run(1), run(scale)
    assert whole["q.rejected"] > 0
    for name in ("q.served", "q.rejected", "q.wait_probability", "system.events"):
        assert scaled[name] == whole[name], name
    assert scaled["q.response.mean"] == pytest.approx(whole["q.response.mean"] * scale)
