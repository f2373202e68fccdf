"""From a Model to the source of a standalone simulator."""

from desc.compiler.rendering import Engine, is_generated, render

__all__ = ["Engine", "is_generated", "render"]
