"""Undo and redo. States share the columns that a step left alone, so a step costs what it changed.

QUndoStack can limit only the number of steps; at a million jobs the limit has to be in bytes.
"""

from typing import NamedTuple

import numpy as np

from solver_core.planning.state import Origins, State

MEMORY_LIMIT = 2**30


class Step(NamedTuple):
    """One undoable change: the states around it, and the bytes that keeping it takes."""

    text: str
    before: State
    after: State
    origins: Origins
    size: int


class History:
    """The undo and redo stacks. The oldest steps are dropped to stay within `memory_limit`."""

    def __init__(self, memory_limit: int = MEMORY_LIMIT) -> None:
        self._done: list[Step] = []
        self._undone: list[Step] = []
        self._memory_limit = memory_limit

    @property
    def undo_text(self) -> str | None:
        return self._done[-1].text if self._done else None

    @property
    def redo_text(self) -> str | None:
        return self._undone[-1].text if self._undone else None

    def record(self, text: str, before: State, after: State, origins: Origins) -> None:
        shared = _arrays(before)
        size = sum(array.nbytes for key, array in _arrays(after).items() if key not in shared)
        self._undone.clear()
        self._done.append(Step(text, before, after, origins, size))
        total = sum(step.size for step in self._done)
        while total > self._memory_limit and len(self._done) > 1:
            total -= self._done.pop(0).size

    def undo(self) -> Step:
        self._undone.append(self._done.pop())
        return self._undone[-1]

    def redo(self) -> Step:
        self._done.append(self._undone.pop())
        return self._done[-1]


def _arrays(state: State) -> dict[int, np.ndarray]:
    values = [*vars(state.instance).values(), *state.origins]
    values += [*state.instance.job_columns.values(), state.baseline]
    if state.plan is not None:
        values += vars(state.plan).values()
    # A column that is not used repeats one value with a stride of 0, and takes no memory.
    return {id(v): v for v in values if isinstance(v, np.ndarray) and any(v.strides)}
