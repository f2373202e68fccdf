"""The part of a large graph that fits on a page."""

from collections import defaultdict, deque

from desc.report.diagram.graph import Edge, Graph, Node

WHOLE_QUEUES, WHOLE_EDGES = 30, 100  # a graph within these is shown whole
CENTRES, MOST_NODES, MOST_EDGES, MOST_NEIGHBOURS = 4, 20, 30, 4


def excerpt(graph: Graph) -> Graph:
    """The busiest queues, or else the first, with their neighbours."""
    queues = [node for node in graph.nodes if node.kind == "queue"]
    if len(queues) <= WHOLE_QUEUES and max(len(graph.edges), len(graph.nodes)) <= WHOLE_EDGES:
        return graph
    ranked = sorted(graph.nodes, key=lambda node: -(node.utilization or 0))
    centres = [node.id for node in ranked if node.kind == "queue"][:CENTRES]
    kept = _surroundings(graph, centres, {node.id: rank for rank, node in enumerate(ranked)})
    nodes = [node for node in graph.nodes if node.id in kept]
    inner = [edge for edge in graph.edges if edge.tail in kept and edge.head in kept]
    edges = inner[:WHOLE_EDGES]  # many entity types can join even a few queues by thousands
    shown = set(map(id, edges))
    hidden: dict[tuple[str, bool], int] = defaultdict(int)
    for edge in graph.edges:
        for end, leaves in ((edge.tail, True), (edge.head, False)):
            if end in kept and id(edge) not in shown:
                hidden[end, leaves] += 1
    for (end, leaves), count in hidden.items():
        way = "out" if leaves else "in"
        stub = Node(f"{end}_{way}", "omitted", f"{count:,} more {way}")
        nodes.append(stub)
        edges.append(Edge(end, stub.id) if leaves else Edge(stub.id, end))
    which = "busiest" if any(node.utilization is not None for node in queues) else "first"
    caption = (
        f"Part of the network: {sum(node.id in kept for node in queues)} of {len(queues):,} "
        f"queues,\nthe {which} {len(centres)} and their neighbours.\ndesc diagram draws it all."
    )
    return Graph(graph.name, nodes, edges, caption)


def _surroundings(graph: Graph, centres: list[str], rank: dict[str, int]) -> set[str]:
    """The centres and what is next to them, looking through choices and forks."""
    links: dict[str, list[str]] = defaultdict(list)
    for edge in graph.edges:
        links[edge.tail].append(edge.head)
        links[edge.head].append(edge.tail)
    junctions = {node.id for node in graph.nodes if node.kind in ("choice", "fork")}
    kept, pending, edges = set(centres), deque(centres), 0
    while pending:
        near = sorted(set(links[pending.popleft()]) - kept, key=rank.__getitem__)
        for node in near[:MOST_NEIGHBOURS]:
            edges += sum(other in kept for other in links[node])
            if len(kept) >= MOST_NODES or edges > MOST_EDGES:
                return kept
            kept.add(node)
            if node in junctions:
                pending.append(node)
    return kept
