"""A model's network as a picture: one description of the graph, and a writer for each format."""

from collections.abc import Mapping

from desc.model.model import Model
from desc.report.diagram.dot import write_dot
from desc.report.diagram.drawing import write_svg
from desc.report.diagram.excerpt import excerpt
from desc.report.diagram.mermaid import write_mermaid
from desc.report.diagram.network import graph_of

WRITERS = {"mermaid": write_mermaid, "dot": write_dot, "svg": write_svg}


def diagram(model: Model, form: str) -> str:
    """The whole network, however large."""
    return WRITERS[form](graph_of(model))


def svg(model: Model, utilization: Mapping[str, float] | None = None) -> str:
    """An `<svg>` element for a page. `utilization` shades the queues and resources that it names.

    Of a large network it shows a part, and says so.
    """
    return write_svg(excerpt(graph_of(model, utilization)))
