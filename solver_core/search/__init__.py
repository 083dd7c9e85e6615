"""Construction and local search."""
