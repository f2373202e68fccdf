"""Mermaid itself reads and draws what `desc diagram` writes."""

import pytest

from tests.browser.awkward import ENTITY, QUEUES, write_awkward
from tests.support import SPECS

PARSE = "text => mermaid.parse(text).then(parsed => parsed.diagramType)"
DRAW = """async text => {
  document.body.innerHTML = (await mermaid.render("drawn", text)).svg;
  return [...document.querySelectorAll(".nodeLabel")].map(label => label.innerText);
}"""


def test_every_shipped_spec_is_accepted(mermaid, cli):
    for spec in SPECS:
        text = cli("diagram", spec, "--format", "mermaid")
        assert mermaid.evaluate(PARSE, text).startswith("flowchart"), spec.name


def test_the_parser_refuses_an_unescaped_name(mermaid):
    with pytest.raises(Exception, match=r"(Parse|Lexical) error"):
        mermaid.evaluate(PARSE, 'flowchart LR\n  q["a"b --> $c$"]')


def test_awkward_names_are_drawn_as_they_are(mermaid, cli, tmp_path):
    labels = mermaid.evaluate(DRAW, cli("diagram", write_awkward(tmp_path), "--format", "mermaid"))
    lines = {line for label in labels for line in label.splitlines()}
    assert {*QUEUES, ENTITY} <= lines
