"""Support code whose source the compiler copies into generated modules.

A module gets only the top-level definitions that it uses, so names are unique across this package.
"""
