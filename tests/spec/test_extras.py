import pytest

import desc


@pytest.mark.parametrize(
    ("queue", "codes"),
    [({"servers": "unlimited"}, ["no-effect"]), ({"discipline": "ps"}, ["no-effect"]), ({}, [])],
)
def test_per_server_is_not_silently_ignored(queue, codes):
    spec = {
        "entities": {"job": {"arrivals": {"to": "cpu", "times": [0]}}},
        "queues": {"cpu": {"service": 1, **queue}},
        "measures": ["per_server"],
    }
    assert [found.code for found in desc.validate(spec)] == codes
