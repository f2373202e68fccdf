"""Where an entity goes next."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Exit:
    pass


@dataclass(frozen=True)
class Join:
    pass


@dataclass(frozen=True)
class ToQueue:
    queue: str


@dataclass(frozen=True)
class Option:
    probability: float
    to: Routing
    becomes: str | None = None


@dataclass(frozen=True)
class ByChance:
    """Options whose probabilities sum to 1. One of probability 0 is kept, and never taken."""

    options: tuple[Option, ...]


@dataclass(frozen=True)
class ByPolicy:
    policy: Literal["shortest_queue", "first_free", "round_robin"]
    queues: tuple[str, ...]


@dataclass(frozen=True)
class Fork:
    branches: tuple[Routing, ...]
    then: Routing


Routing = Exit | Join | ToQueue | ByChance | ByPolicy | Fork


def walk(routing: Routing) -> Iterator[Routing]:
    """The routing and every routing inside it."""
    yield routing
    if isinstance(routing, ByChance):
        for option in routing.options:
            yield from walk(option.to)
    elif isinstance(routing, Fork):
        for part in (*routing.branches, routing.then):
            yield from walk(part)


def next_queues(routing: Routing) -> Iterator[str]:
    """The queues to which this routing may send the entity itself, not a fork's copies."""
    if isinstance(routing, ToQueue):
        yield routing.queue
    elif isinstance(routing, ByPolicy):
        yield from routing.queues
    elif isinstance(routing, ByChance):
        for option in routing.options:
            yield from next_queues(option.to)
