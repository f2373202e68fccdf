"""What it takes to repeat a run: its spec and its code."""

import re
from dataclasses import dataclass
from pathlib import Path

import yaml
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name

from desc.spec import tree
from desc.spec.loading import Spec

MOST_CHARACTERS = 200_000


@dataclass(frozen=True)
class Listing:
    html: Markup
    is_cut: bool


def listing(text: str, language: str) -> Listing:
    lexer, formatter = get_lexer_by_name(language), HtmlFormatter(nowrap=True)
    html = highlight(text[:MOST_CHARACTERS], lexer, formatter)
    return Listing(Markup(html), len(text) > MOST_CHARACTERS)


def listing_style() -> Markup:
    rules = HtmlFormatter().get_token_style_defs(".code")  # type: ignore[no-untyped-call]
    return Markup("\n".join(rules))


def file_name(spec: Spec) -> str:
    """Without its folder, which means nothing on the reader's machine."""
    return f"{spec.name}.yaml" if spec.findings.file == "<dict>" else Path(spec.findings.file).name


def spec_text(spec: Spec) -> str:
    """As it was written, or as YAML if it was given as a dict."""
    if spec.findings.lines or spec.root is None:
        return "\n".join(spec.findings.lines)
    return yaml.dump(_plain(spec.root), Dumper=_Dumper, sort_keys=False, allow_unicode=True)


class _Dumper(yaml.SafeDumper):
    """Quotes the texts, such as 1e3 and 08, that are numbers only since YAML 1.2."""


_Dumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[-+.\d]\S*$"), None)


def _plain(node: tree.Node) -> object:
    if isinstance(node, tree.Mapping):
        return {key: _plain(value) for key, value in node.values.items()}
    if isinstance(node, tree.Sequence):
        return [_plain(item) for item in node.items]
    return node.value if isinstance(node, tree.Scalar) else None
