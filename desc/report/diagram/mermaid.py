"""A graph as a Mermaid flowchart."""

from desc.report.diagram.graph import MARK, Edge, Graph, Node, lines_of

BRACKETS = {
    "source": ("([", "])"),
    "queue": ("[", "]"),
    "choice": ("{{", "}}"),
    "fork": ("[[", "]]"),
    "end": ("((", "))"),
    "resource": ("[(", ")]"),
}
ARROWS = {"route": "-->", "diversion": "-.->", "use": "-.-"}


def write_mermaid(graph: Graph) -> str:
    lines = [f"%% {MARK}", *map(_node, graph.nodes), *map(_edge, graph.edges)]
    return "\n  ".join(["flowchart LR", *lines])


def _node(node: Node) -> str:
    opening, closing = BRACKETS[node.kind]
    return f"{node.id}{opening}{_label(node.title, *node.details)}{closing}"


def _edge(edge: Edge) -> str:
    label = f"|{_label(edge.label)}|" if edge.label else ""
    return f"{edge.tail} {ARROWS[edge.kind]}{label} {edge.head}"


def _label(*texts: str) -> str:
    return '"' + ("<br/>".join(map(_escaped, lines_of(*texts))) or " ") + '"'


def _escaped(line: str) -> str:
    """Mermaid finds Markdown, HTML, maths, icons and directives even between quotes."""
    return "".join(c if _is_plain(line, at) else f"#{ord(c)};" for at, c in enumerate(line))


def _is_plain(line: str, at: int) -> bool:
    character, before, after = line[at], line[at - 1 : at], line[at + 1 : at + 2]
    if character in "_-.":  # inside a word, these mean nothing
        return before.isalnum() and after.isalnum()
    if character == "%":
        return before.isdigit()
    return character.isalnum() or character in " ,"
