"""`loadbal-solve`: the command line."""

from solver_core.cli.command import main

__all__ = ["main"]
