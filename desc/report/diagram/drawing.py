"""A graph as SVG, laid out by Graphviz."""

import html
import re

from desc.experiment.extras import require
from desc.report.diagram.dot import write_dot
from desc.report.diagram.graph import MARK, Graph
from desc.runtime.text import printable

PAGE_WIDTH = 900  # points; a wider picture would shrink on a page until its words are too small
MOST_LAYERED_EDGES = 300  # laying out a tangle in layers takes minutes beyond this


def write_svg(graph: Graph) -> str:
    """An `<svg>` element, which is also a whole SVG file."""
    require("pygraphviz", "drawing a diagram as SVG")
    drawing = _draw(graph, "LR")
    if _width(drawing) > PAGE_WIDTH and not _is_tangle(graph):
        drawing = min(drawing, _draw(graph, "TB"), key=_width)
    # Graphviz's comments and tooltips hold only the made-up ids.
    drawing = re.sub(r"(?s)<!--.*?-->\n?|<title>.*?</title>\n?", "", drawing)
    name = html.escape(printable(graph.name))
    start = drawing.index("<svg") + len("<svg")
    opening = f'<svg role="img" aria-label="The network of {name}" data-origin="{MARK}"'
    return opening + drawing[start:].replace('<g id="', '<g id="desc-diagram-').rstrip()


def _is_tangle(graph: Graph) -> bool:
    return len(graph.edges) > MOST_LAYERED_EDGES


def _draw(graph: Graph, direction: str) -> str:
    import pygraphviz

    layout = pygraphviz.AGraph(string=write_dot(graph, direction))
    if _is_tangle(graph):
        layout.graph_attr.update(overlap="scale", outputorder="edgesfirst")
    drawing: bytes = layout.draw(format="svg", prog="sfdp" if _is_tangle(graph) else "dot")
    return drawing.decode()


def _width(drawing: str) -> float:
    return float(drawing.partition('viewBox="')[2].split(maxsplit=3)[2])
