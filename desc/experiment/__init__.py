"""Running generated modules."""
