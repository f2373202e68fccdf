"""Exact steady-state values of a model, under the names of the simulation's measures."""

from desc.theory.solver import Solution, solve_model

__all__ = ["Solution", "solve_model"]
