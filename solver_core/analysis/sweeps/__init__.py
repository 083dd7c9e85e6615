"""A series of solves, as one limit or weight changes."""
