"""The `numba` engine's containers. `grow` and `refill` run in Python; all else is compiled."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field
from typing import Any, Generic

import numpy as np

from desc.runtime.native_memory import CHECK_BOUNDS, RECORDS, Cells, T, Vector, record
from desc.runtime.samplers import Block


@record
class Stream:
    """The draws of one distribution, made by NumPy a block at a time."""

    blocks: Iterator[Block]
    values: Cells[float] = field(init=False)
    length: int = 0
    position: int = 0

    def __next__(self) -> float:
        if self.position == self.length:
            self.refill()
        self.position += 1
        return self.values[self.position - 1]

    def refill(self) -> None:
        block = np.ascontiguousarray(next(filter(len, self.blocks)), np.float64)
        self.values, self.length, self.position = Cells("float", block), len(block), 0


def open_stream(blocks: Iterator[Block]) -> Stream:
    return Stream(blocks)


@record
class Pool(Generic[T]):
    """Spare records of one class: machine code takes them from here, and gives them back."""

    kind: str
    spare: list[T] = field(default_factory=list)
    made: int = 0

    def take(self) -> T:
        if len(self.spare) == 0:
            self.grow()
        return self.spare.pop()

    def release(self, item: T) -> None:
        self.spare.append(item)

    def grow(self) -> None:
        count = min(max(8, self.made), 65_536)
        rows = np.zeros((count, 1 + len(RECORDS[self.kind].cells)), np.int64)
        rows[:, 0] = id(RECORDS[self.kind])
        spare: Any = self.spare
        while spare.room < count:
            spare.grow()
        spare.items.kept.append(rows)
        spare.items.array[:count] = rows.ctypes.data + rows.strides[0] * np.arange(count)[::-1]
        spare.length = count
        self.made += count


@record
class deque(Generic[T]):
    """A first-in, first-out line in a ring of cells whose number is a power of two."""

    ring: Vector[T] = field(default_factory=lambda: Vector.of("T", []))
    head: int = 0
    length: int = 0

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, index: int) -> T:
        if CHECK_BOUNDS and not 0 <= index < self.length:
            raise IndexError("deque index out of range")
        return self.ring.items[(self.head + index) & (self.ring.room - 1)]

    def append(self, item: T) -> None:
        if self.length == self.ring.room:
            self.ring.grow()  # repeats the old ring, so the line stays in one piece
        self.ring.items[(self.head + self.length) & (self.ring.room - 1)] = item
        self.length += 1

    def popleft(self) -> T:
        item = self[0]
        self.head = (self.head + 1) & (self.ring.room - 1)
        self.length -= 1
        return item


@record
class Node:
    key: float
    order: int
    item: Any
    position: int

    def precedes(self, other: Node) -> bool:
        return self.key < other.key or (self.key == other.key and self.order < other.order)


@record
class Heap(Generic[T]):
    """A binary heap of items by least key, then by least order."""

    nodes: list[Node] = field(default_factory=list)
    pool: Pool[Node] = field(default_factory=lambda: Pool("Node"))

    def __len__(self) -> int:
        return len(self.nodes)

    def push(self, key: float, order: int, item: T) -> Node:
        """Add an item under an order that is its alone. Returns the ticket for `remove`."""
        node = self.pool.take()
        node.key, node.order, node.item = key, order, item
        self.nodes.append(node)
        self.lift(node, len(self.nodes) - 1)
        return node

    def first(self) -> T:
        item: T = self.nodes[0].item
        return item

    def everyone(self) -> list[T]:
        return [node.item for node in self.nodes]

    def first_key(self) -> float:
        return self.nodes[0].key

    def pop(self) -> T:
        item = self.first()
        self.remove(self.nodes[0])
        return item

    def remove(self, ticket: Node) -> None:
        """Sink the gap to the bottom, then fill it with the last node."""
        nodes, gap = self.nodes, ticket.position
        if CHECK_BOUNDS and nodes[gap] is not ticket:
            raise IndexError("the ticket is spent")
        last = nodes.pop()
        self.pool.release(ticket)
        if last is ticket:
            return
        child = 2 * gap + 1
        while child < len(nodes):
            if child + 1 < len(nodes):
                child += nodes[child + 1].precedes(nodes[child])
            nodes[gap] = nodes[child]
            nodes[gap].position = gap
            gap, child = child, 2 * child + 1
        self.lift(last, gap)

    def lift(self, node: Node, gap: int) -> None:
        """Put the node in the gap, or as far above it as it belongs."""
        nodes = self.nodes
        while gap > 0 and node.precedes(nodes[(gap - 1) >> 1]):
            nodes[gap] = nodes[(gap - 1) >> 1]
            nodes[gap].position = gap
            gap = (gap - 1) >> 1
        nodes[gap] = node
        node.position = gap
