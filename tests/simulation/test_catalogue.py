"""The shipped specs, whose expected values come from hand calculation or theory."""

import pytest

from desc.experiment.running import run_model
from desc.model.measures import measure_names
from tests.support import SPECS, assert_same_numbers, model_of


@pytest.mark.parametrize("path", SPECS, ids=lambda path: path.stem)
def test_expectations_hold_on_both_engines(path):
    model = model_of(path)
    result = run_model(model, "python")
    assert model.expectations
    for expected in model.expectations:
        assert expected.low <= result["measures"][expected.measure]["value"] <= expected.high
    assert sorted(result["measures"]) == sorted(measure_names(model))
    assert_same_numbers(result, run_model(model, "numba"))
