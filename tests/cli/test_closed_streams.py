"""Python has no `sys.stdout` after `>&-`, and neither stream under pythonw."""

import sys

import pytest

from desc.cli import main


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_run_still_writes_its_files(monkeypatch, shop, stream):
    monkeypatch.setattr(sys, stream, None)
    with pytest.raises(SystemExit) as ended:
        main(["run", "shop.yaml", "--records", "visits.csv"])
    getattr(sys, stream).close()
    assert ended.value.code == 0
    assert len(shop.with_name("visits.csv").read_text().splitlines()) == 1 + 3
