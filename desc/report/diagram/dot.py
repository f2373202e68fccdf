"""A graph in Graphviz's DOT language."""

import html
from bisect import bisect_right

from desc.report.diagram.graph import MARK, Edge, Graph, Node, lines_of

INK, GREY, RUST = "#1c2530", "#56616e", "#a8480b"
# One hue from light to dark, so that the order survives any colour blindness, and grey print.
SHADES = ("#f4f8fd", "#d6e6f5", "#a9cce8", "#72aed8", "#1f68a8", "#0a3568")
SHADE_STARTS = (0.2, 0.4, 0.6, 0.8, 0.95)
FIRST_DARK_SHADE = 4
NODE_STYLES = {
    "source": 'shape=box, style="rounded,filled", fillcolor="#fdf3dc", color="#a98a3c"',
    "queue": "shape=box",
    "choice": "shape=hexagon, margin=0.03",
    "fork": 'shape=box, height=0.25, margin="0.1,0.03", fillcolor="#e4e7eb"',
    "end": 'shape=box, style="rounded", height=0.25, margin="0.1,0.03"',
    "resource": 'shape=cylinder, margin="0.15,0.16"',
    "omitted": "shape=plaintext, height=0.2, margin=0.03",
}
EDGE_STYLES = {
    "route": [],
    "diversion": ["style=dashed", f'color="{RUST}"', f'fontcolor="{RUST}"'],
    "use": ["style=dotted", "penwidth=1.6", "arrowhead=none"],
}


def write_dot(graph: Graph, direction: str = "LR") -> str:
    lines = [
        "graph [fontname=Helvetica, fontsize=12, nodesep=0.3, ranksep=0.35, pad=0.15]",
        f"rankdir={direction}",
        f'node [fontname=Helvetica, fontsize=11, style=filled, fillcolor=white, color="{GREY}"]',
        'node [width=0.4, margin="0.15,0.08"]',
        f'edge [fontname=Helvetica, fontsize=11, arrowsize=0.7, color="{GREY}", fontcolor="{INK}"]',
        *map(_node, graph.nodes),
        *map(_edge, graph.edges),
    ]
    if graph.caption:
        lines += [f"label=<{_text(graph.caption.splitlines())}>", "labelloc=t"]
    return "\n".join([f"// {MARK}", "digraph {", *(f"  {line}" for line in lines), "}"])


def _node(node: Node) -> str:
    style, ink, details = NODE_STYLES[node.kind], INK, list(node.details)
    if node.utilization is not None:
        shade = bisect_right(SHADE_STARTS, round(node.utilization, 2))
        style += f', fillcolor="{SHADES[shade]}"'
        ink = "white" if shade >= FIRST_DARK_SHADE else INK
        details.append(f"utilization {_share(node.utilization)}")
    rows = [_text([line]) for line in lines_of(node.title)] or ["&nbsp;"]
    if node.kind in ("source", "queue", "resource"):
        rows = [f'<font point-size="13"><b>{row}</b></font>' for row in rows]
    rows += (_text([line]) for line in lines_of(*details))
    cells = "".join(f"<tr><td>{row}</td></tr>" for row in rows)
    label = f'<table border="0" cellspacing="0" cellpadding="1">{cells}</table>'
    return f'{node.id} [{style}, fontcolor="{ink}", label=<{label}>]'


def _share(utilization: float) -> str:
    if 0 < utilization < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < utilization < 1 - 1e-9 else f"{utilization:.0%}"


def _edge(edge: Edge) -> str:
    style = list(EDGE_STYLES[edge.kind])
    if lines := lines_of(edge.label):
        # The cell's padding keeps the words off the line.
        cell = f'<tr><td cellpadding="3">{_text(lines)}</td></tr>'
        style.append(f'label=<<table border="0" cellspacing="0">{cell}</table>>')
    return f"{edge.tail} -> {edge.head}" + (f" [{', '.join(style)}]" if style else "")


def _text(lines: list[str]) -> str:
    # Even in HTML-like labels, Graphviz reads \N as the node's name.
    return "<br/>".join(html.escape(line).replace("\\", "\\\\") for line in lines)
