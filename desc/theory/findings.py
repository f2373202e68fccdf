"""What a method has found out about a network."""

from __future__ import annotations

from dataclasses import dataclass, field

from desc.theory.station import Measures, Solved


@dataclass
class Findings:
    queues: dict[str, Solved] = field(default_factory=dict)
    overall: dict[str, Measures] = field(default_factory=dict)  # of `system` and entity types
    warnings: list[str] = field(default_factory=list)
    bottleneck: str | None = None  # where it is known although the utilizations are not

    def add_sizes(self, entities: list[str]) -> None:
        """Once every queue has a mean size."""
        solved = self.queues.values()
        self.overall["system"] = {"size.mean": sum(each.whole["size.mean"] for each in solved)}
        for entity in entities:
            parts = (each.by_type[entity] for each in solved if entity in each.by_type)
            self.overall[entity] = {"size.mean": sum(part["size.mean"] for part in parts)}
