"""An expectation is worded with the digits that matter."""

import pytest

from desc.experiment.expectations import Verdict
from tests.support import model_of


@pytest.mark.parametrize(
    ("written", "wording"),
    [
        ("{value: 3.5 s, within: 2.5%}", "0.058333 within 2.5%"),
        ("{value: 4.44444, within: 20 s}", "4.44444 within 0.33333"),
        ("{value: 1/3, within: 2e-7}", "0.333333333 within 2e-07"),
        ("{value: 1000000/3, within: 5%}", "333333 within 5%"),
        ("{value: 1/3, within: 0}", "0.333333333333 within 0"),
        ("1/3", "0.333333333333"),
        ("{max: 40 s}", "at most 0.66667"),
        ("{min: 20 s, max: 40 s}", "from 0.33333 to 0.66667"),
    ],
)
def test_a_value_has_no_more_digits_than_its_tolerance_needs(written, wording):
    model = model_of(f"""
        time_unit: min
        entities: {{job: {{initial: {{desk: 1}}}}}}
        queues: {{desk: {{service: 1}}}}
        expect: {{desk.wait.mean: {written}}}
    """)
    assert model.expectations[0].wording == wording


def test_an_estimate_has_the_digits_of_its_interval():
    verdict = Verdict("desk.wait.mean", "at most 0.2", False, 1 / 3, 0.25, 5 / 12)
    assert str(verdict).endswith("got 0.333333 (interval 0.25 to 0.416667)")
