"""Specs as people save and type them, through the command."""

import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
import yaml


def measures(cli, name):
    rows = csv.reader(io.StringIO(cli(["run", name, "--format", "csv"]).stdout))
    return {row[0]: row[1] for row in rows}


@pytest.mark.parametrize(
    ("old", "new", "wait"),
    [
        ("work: 2", "work: 1e6", 999_999),
        ("work: 2", "work: 010", 9),
        ("work: 2", 'work: "3"', 2),
        ("service: work", "service: -.5 + 3.5", 2),
        ("service: work", "service: 08:30", 509),
        ("servers: clerks", "servers: 2.0", 0),
        ("servers: clerks", "<<: {servers: 2, service: 9}", 0),
        ("service: work", "SERVICE: {Sequence: {VALUES: [4], Repeat: TRUE}}", 3),
        ("[0, 1, 2]", "[0,5,10,15]", 0),
    ],
)
def test_read_as_meant(cli, variant, old, new, wait):
    variant("typed.yml", old, new)
    assert float(measures(cli, "typed.yml")["till.wait.mean"]) == wait


@pytest.mark.parametrize("name", ["no", "on", "1", "2024-01-01", "010"])
def test_names_that_look_like_values(cli, variant, name):
    variant("typed.yaml", "till", name)
    assert float(measures(cli, "typed.yaml")[f"{name}.wait.mean"]) == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("form", ["yaml", "json"])
def test_encodings(cli, shop, encoding, form):
    text = shop.read_text().replace("till", "café")
    if form == "json":
        text = json.dumps(yaml.safe_load(text), indent="\t", ensure_ascii=False)
    Path(f"saved.{form}").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert float(measures(cli, f"saved.{form}")["café.wait.mean"]) == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("servers: clerks", "service: 1", "line 11 and again on line 12"),
        ("    service", "\tservice", "tab"),
        ("service: work", "service: {exponential: {mean:2}}", "space after the colon"),
        ("service: work", "service: 0,5", "decimal comma"),
        ("[0, 1, 2]", "[900, 1,500]", "one number or two"),
        ("servers: clerks", "servers: true", "number"),
        ("service: work", "service: .nan", "number"),
        ("service: work", "service: !!float 2", "tags"),
        ("expect:", "---\nexpect:", "second document"),
        ("to: till", "to: “till”", "curly quotes"),
        ("to: till", "to: “till, left”", "curly quotes"),
        ("work: 2", "work: “2 min”", "curly quotes"),
        ("  till:", "  “till”:", "curly quotes"),
        ("service: work", "service:\u00a0work", "no-break space"),
    ],
)
def test_a_slip_is_refused_once_with_its_cause(cli, variant, old, new, words):
    variant("typed.yaml", old, new)
    output = cli("validate typed.yaml", status=1).stdout
    assert words in output
    assert output.count("error[") == 1, output


@pytest.mark.parametrize(
    ("values", "warns"),
    [
        ("[0,5,0,5]", True),
        ("[1,5,2,25]", True),
        ("[1,500,2,750]", True),
        ("[0, 5, 0, 5]", False),
        ("[1,2,3,4]", False),
        ("[5,5,5,5]", False),
    ],
)
def test_a_list_that_looks_like_split_numbers_gets_a_warning(cli, variant, values, warns):
    variant("typed.yaml", "work: 2", f"work: {{sequence: {{values: {values}}}}}")
    assert ("warning[ambiguous-comma]" in cli("validate typed.yaml").stdout) == warns


def test_a_data_file_from_a_spreadsheet(cli, variant):
    sheet = "Kasse März;\r\n;\r\nNr;Dauer\r\n1;2,5\r\n;\r\n2;1,5\r\n3;2\r\n"
    Path("work.csv").write_bytes(sheet.encode("cp1252"))
    variant("typed.yaml", "service: work", "service: {sequence: {file: work.csv, column: dauer}}")
    assert float(measures(cli, "typed.yaml")["till.wait.max"]) == 2  # the third starts at 4


AWKWARD = ["=1+1", "+a", "-a", "@a", "\t=a", "a\x1b[2Jb", "a\nb", "'\"\\", "{{ 7*7 }}"]
AWKWARD += ["class", "窓口", "a-b", "a_b", "a b"]


def test_any_name_stays_text_in_the_terminal_and_in_every_csv(cli):
    spec = {
        "name": "".join(AWKWARD),
        "description": '"""' + "".join(AWKWARD),
        "entities": {f"{name}!": {"arrivals": {"to": name, "times": [1]}} for name in AWKWARD},
        "queues": {name: {"service": 2} for name in AWKWARD},
    }
    Path("names.json").write_text(json.dumps(spec))
    shown = cli("run names.json --steps --trace trace.csv --records records.csv").stdout_bytes
    assert not {0x1B, 0x0D, 0x09} & set(shown.replace(b"\r\n", b"\n"))
    assert b"{{ 7*7 }}" in shown
    tables = [cli("run names.json --format csv").stdout_bytes]
    tables += [Path(name).read_bytes() for name in ("trace.csv", "records.csv")]
    for table in tables:
        rows = list(csv.reader(io.StringIO(table.decode(), newline="")))
        cells = [cell for row in rows for cell in row]
        assert len({len(row) for row in rows}) == 1
        assert any("=1+1" in cell for cell in cells)
        assert [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))] == []


def test_a_carriage_return_in_a_name_starts_no_row(cli, variant):
    variant("typed.yaml", "customer", '"a\\r=1+1"')
    table = cli("run typed.yaml --trace -").stdout_bytes.decode()
    assert {len(row) for row in csv.reader(io.StringIO(table, newline=""))} == {5}


CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_DATA, (500 << 20, 500 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
runpy.run_module("desc", run_name="__main__")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_limits_hold_under_a_memory_cap(variant):
    levels = [f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]" for n in range(30)]
    variant("aliases.yaml", "name: Shop", "\n".join(["a0: &a0 [1]", *levels]))
    variant("deep.yaml", "Shop", "[" * 100_000 + "]" * 100_000)
    Path("deep.json").write_text('{"a":' * 100_000 + "1" + "}" * 100_000)
    variant("power.yaml", "work: 2", "work: 9**9**9**9")
    variant("brackets.yaml", "work: 2", f"work: {'(' * 100_000}2{')' * 100_000}")
    variant("large.yaml", "Shop", "x" * 10_000_001)
    causes = {
        "aliases.yaml": "a million nodes",
        "deep.yaml": "50 levels",
        "deep.json": "50 levels",
        "power.yaml": "too large",
        "brackets.yaml": "error[",
        "large.yaml": "10 MB",
    }
    command = [sys.executable, "-c", CAPPED, "validate", *causes]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")
    lines = done.stdout.splitlines()
    for name, cause in causes.items():
        assert any(line.startswith(f"{name}:") and cause in line for line in lines), name
