"""The jobs and machines that are selected, shared by every view."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal

from solver_core.base.arrays import Ints, frozen


class Selection(QObject):
    """What is selected, in every view alike.

    `jobs` and `machines` are sorted indices into the document's present instance.
    """

    changed = Signal(object)  # Carries the view that made the change, which can skip the echo.

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs: Ints = _rows(())
        self.machines: Ints = _rows(())

    def select(self, jobs: ArrayLike = (), machines: ArrayLike = (), source: object = None) -> None:
        """Replace the whole selection; with no arguments, clear it."""
        if self.assign(jobs, machines):
            self.changed.emit(source)

    def assign(self, jobs: ArrayLike, machines: ArrayLike) -> bool:
        """Change the selection without a signal, and tell whether it differs."""
        jobs, machines = _rows(jobs), _rows(machines)
        if np.array_equal(jobs, self.jobs) and np.array_equal(machines, self.machines):
            return False
        self.jobs = jobs
        self.machines = machines
        return True


def _rows(values: ArrayLike) -> Ints:
    rows = np.asarray(values, dtype=np.int64).ravel()
    return frozen(np.flatnonzero(np.bincount(rows[rows >= 0])), np.int64)
