"""Fills a template that extends `base.html.j2`."""

import re
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from desc.report.html.writing import OPENING

NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def render_page(template: str, **values: Any) -> str:
    """Every value is escaped, unless it is Markup."""
    environment = Environment(
        loader=PackageLoader("desc.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return OPENING + NOT_TEXT.sub("\ufffd", environment.get_template(template).render(values))
