"""Faults that the random models brought to light."""

import pytest

from tests.support import measures


@pytest.mark.parametrize("rule", ["resume", "restart", "resample"])
def test_equal_jobs_do_not_preempt_each_other_through_rounding(rule):
    pairs = {"to": "q", "rate": 0.01, "batch": 2, "limit": 200}
    queue = {"service": 5, "discipline": "sjf"}
    plain, preemptive = (
        measures({"entities": {"x": {"arrivals": pairs}}, "queues": {"q": queue | more}})
        for more in ({}, {"preemption": rule})
    )
    for name in ("q.wait.mean", "q.wait_probability", "q.service.max"):
        assert preemptive[name] == pytest.approx(plain[name], rel=1e-9)
