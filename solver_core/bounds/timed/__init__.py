"""Bounds for problems in which the order matters."""
