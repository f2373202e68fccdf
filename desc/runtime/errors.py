"""The error that a run can end with."""


class ModelError(RuntimeError):
    """The model did something that has no meaning, so the run has no result."""
