"""Results and diagnostics, written for people and for other programs."""
