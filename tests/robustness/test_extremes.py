"""Numbers at the ends of what a float holds, in specs that are otherwise plain."""

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import desc
from desc.spec.loading import OverrideError, load_spec
from tests.random_models.strategy import examples
from tests.robustness.extremes import CHANGES, VALUES, spec_with
from tests.robustness.outcomes import outcome_of
from tests.support import measures

PERCENTILES = "measures: [percentiles]"
RESTLESS = "{phase_type: {initial: [1, 0], rates: [[-x, x], [x, -x - 1]]}}"
ENDLESS_SERVICE = {
    "queue": "service: {exponential: {mean: x}}",
    "source": "limit: 20",
    "run": "until: {departures: 20}",
    "top": PERCENTILES,
}


@examples(30)
@given(st.sampled_from(CHANGES), st.sampled_from(VALUES))
@example({"queue": "service: {exponential: {mean: x}}"}, "1e308")
@example({"queue": "service: x, discipline: ps"}, "1e308")
@example({"queue": "service: x", "top": PERCENTILES}, "1e-320")
@example({"source": "rate: {schedule: {0: x, 1: 0}, cycle: 2}"}, "1e-30")
@example({"source": "rate: x", "run": "until: {events: 9}", "top": PERCENTILES}, "1e-320")
@example(ENDLESS_SERVICE, "1e308")
def test_an_extreme_number_is_refused_or_runs_or_is_a_named_error(change, x):
    outcome_of(load_spec(spec_with(change, x)))


@pytest.mark.parametrize(
    ("part", "text", "x", "words"),
    [
        ("queue", "servers: x, failures: {between: 5, repair: 1}", 1e18, "servers can fail"),
        ("queue", "failures: {between: x, repair: x}", 1e-30, "never end"),
        ("queue", "servers: {schedule: {0: 1, x: 2}, cycle: 2 * x}", 1e-30, "never end"),
        ("queue", "discipline: {time_slice: {quantum: x}}", 1e-30, "never end"),
        ("queue", "speed: x", 1e-320, "too small"),
        ("queue", "service: {uniform: {min: -x, max: x}, shift: x}", 1e308, "too extreme"),
        ("queue", "service: {triangular: {min: 0, mode: x / 2, max: x}}", 1e-300, "too extreme"),
        ("queue", "service: {beta: {alpha: x, beta: x}}", 1e308, "too extreme"),
        ("queue", "service: {geometric: {p: x}}", 1e-30, "too extreme"),
        ("queue", f"service: {RESTLESS}", 1e10, "10,000 phases"),
        ("source", "rate: {schedule: {0: 1, x: 0}, cycle: 2 * x}", 1e-320, "never end"),
        ("run", "replications: x", 1e18, "at most 1000000"),
        ("run", "until: {time: x}", 1e308, "at most 1e+100"),
    ],
)
def test_what_no_run_could_do_is_refused(part, text, x, words):
    (error,) = [d for d in desc.validate(spec_with({part: text}, x)) if d.severity == "error"]
    assert words in error.message


def test_a_tiny_step_is_refused():
    with pytest.raises(OverrideError, match="never end"):
        desc.compile(spec_with({}, 0), style="activity-scan", step=1e-30)


def test_a_scheduled_rate_too_low_for_the_clock_to_tell_its_steps_apart():
    # On for half of each cycle, so the mean gap is 2e30; 400 of them vary by 5%.
    source = "rate: {schedule: {0: x, 1: 0}, cycle: 2}, limit: 400"
    spec = spec_with({"source": source}, 1e-30) | {"run": {"replications": 1}}
    assert measures(spec)["system.end_time"] == pytest.approx(400 * 2e30, rel=0.3)
