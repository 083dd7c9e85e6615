"""How a schedule or a result shows itself. `report` registers the ways, so the model needs none."""

from functools import singledispatch
from typing import Any


@singledispatch
def headline(subject: object) -> str:
    """One sentence."""
    raise NotImplementedError


@singledispatch
def as_text(subject: object) -> str:
    """A summary for the terminal."""
    raise NotImplementedError


@singledispatch
def as_markup(subject: object) -> str:
    """HTML or SVG, for a notebook."""
    raise NotImplementedError


@singledispatch
def as_rows(subject: object) -> list[dict[str, Any]]:
    """The rows of a table."""
    raise NotImplementedError
