"""`desc sweep --html`. In the shop, the mean wait is work - 1 with one clerk, and 0 with three."""

import html
import math
import re
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import desc
from desc.report.html.sweep_plots import Axis, draw_measure
from desc.report.result import Estimate


def page():
    return html.unescape(Path("page.html").read_text(encoding="utf-8"))


def test_the_table_has_each_value_and_its_difference(cli):
    cli("sweep shop.yaml --vary work=2,5 --vary clerks=1,3 --html page.html")
    waits = re.findall(r'till: mean wait \(min\)">(\d)(?:<small>Δ (-?\d))?', page())
    assert waits == [("1", ""), ("0", "-1"), ("4", "3"), ("0", "-1")]
    assert re.findall(r">(clerks=\d)</text>", page())[:2] == ["clerks=1", "clerks=3"]


def test_the_command_repeats_a_sweep_from_python(cli):
    model = desc.load("shop.yaml", {"clerks": 2})
    work = ["90 s", 1 / 7, {"uniform": {"min": 1 / 3, "max": 4}}]
    swept = desc.sweep(model, {"work": work}, seed=7, replications=3, until=9, html="page.html")
    command = re.search(r'<pre class="wrapped">desc (.*)</pre>', page())[1]
    assert cli(f"{command} --format json").stdout.strip() == swept.to_json()


def test_a_third_parameter_repeats_the_plots(cli, variant):
    variant("three.yaml", "  work: 2", "  work: 2\n  base: 1")
    cli("sweep three.yaml --vary work=base,9 --vary clerks=1..7 --vary base=1,2 --html page.html")
    assert re.findall("<h3>(.*)</h3>", page()) == ["base=1", "base=2"]
    assert "6 of the 7 values of clerks" in page()


def test_another_file_is_kept_and_nothing_runs(shop):
    before = shop.read_text()
    with pytest.raises(FileExistsError):
        desc.sweep(shop, {"work": [1]}, output="saved.json", html=shop)
    assert shop.read_text() == before
    assert not Path("saved.json").exists()


def test_the_page_cannot_replace_the_saved_sweep(cli):
    done = cli("sweep shop.yaml --vary work=1 -o same --html same", status=2)
    assert "a file of its own" in done.output


def test_a_line_runs_from_left_to_right_with_a_gap_for_what_was_not_observed():
    line = {
        "2 min": Estimate(5, 4, 7),
        "30 s": Estimate(1, 0.5, 2),
        "1": Estimate(None, None, None),
    }
    figure = Figure()
    draw_measure(figure, Axis("work", {"2 min": 2, "30 s": 0.5, "1": 1}), {"": line}, "wait")
    (axes,) = figure.axes
    assert list(axes.lines[0].get_xdata()) == [0.5, 1, 2]
    assert list(axes.lines[0].get_ydata()) == pytest.approx([1, math.nan, 5], nan_ok=True)
    band = {tuple(corner) for path in axes.collections[0].get_paths() for corner in path.vertices}
    assert band == {(0.5, 0.5), (0.5, 2), (2, 4), (2, 7)}
    assert [tick.get_text() for tick in axes.get_xticklabels()] == ["30 s", "1", "2 min"]
