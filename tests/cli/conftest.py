"""A scratch folder with a spec that is easy to work out by hand, and `desc` run inside it."""

import pytest
from click.testing import CliRunner

from desc.cli import main

# Arrivals at 0, 1 and 2. With one server and work of 2 they wait 0, 1 and 2, and leave by 6.
SHOP = """\
name: Shop
time_unit: min
parameters:
  clerks: {default: 1, description: Number of clerks}
  work: 2
entities:
  customer:
    arrivals: {to: till, times: [0, 1, 2]}
queues:
  till:
    servers: clerks
    service: work
expect:
  till.wait.mean: 1
"""


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "shop.yaml"
    path.write_text(SHOP)
    return path


@pytest.fixture
def variant(shop):
    def write(name, old="", new=""):
        assert old in SHOP
        path = shop.parent / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(SHOP.replace(old, new), encoding="utf-8")

    return write


@pytest.fixture
def cli():
    def call(line, answers=None, status=0):
        done = CliRunner().invoke(main, line, input=answers, catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done

    return call
