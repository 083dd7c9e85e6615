"""A matrix as `Job,Machine,Time`: a job has a row for each machine or type that can run it."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.text import squeeze
from solver_core.files.lists.roles.role import Role
from solver_core.files.lists.values.reading import Reading


class LongForm:
    """Jobs and types are numbered in the order in which they first come."""

    def __init__(self, reading: Reading, sizes: dict[int, Floats]) -> None:
        column = reading.roles.index(Role.MACHINE)
        rows = np.flatnonzero(reading.kept)
        names, kinds = reading.texts(Role.NAME), reading.texts(Role.MACHINE)
        self._jobs, self._types = np.zeros((2, len(names)), np.int64)
        jobs: dict[str, int] = {}
        types: dict[str, tuple[int, str]] = {}
        for row, name, kind in zip(rows, names[rows].tolist(), kinds[rows].tolist(), strict=True):
            self._jobs[row] = jobs.setdefault(name, len(jobs))
            if kind:
                self._types[row] = types.setdefault(squeeze(kind), (len(types), kind))[0]
        self.type_names = [spelling for _, spelling in types.values()]

        reading.fault(column, kinds == "", "names no machine")
        repeated = reading.kept.copy()
        pairs = self._jobs[rows] * len(types) + self._types[rows]
        repeated[rows[np.unique(pairs, return_index=True)[1]]] = False
        reading.fault(column, repeated, "comes twice for this job")
        for size_column, values in sizes.items():
            sized = np.isin(self._jobs, self._jobs[reading.kept & np.isfinite(values)])
            reading.fault(size_column, ~sized, "gives the job no size, nor do its other rows")

    def first_rows(self, rows: Ints) -> Ints:
        """Of each job: all but its size is read from there."""
        return rows[np.unique(self._jobs[rows], return_index=True)[1]]

    def matrix(self, rows: Ints, sizes: Floats) -> Floats:
        """These rows' sizes as jobs x types, infinite where no row gives one."""
        jobs, places = np.unique(self._jobs[rows], return_inverse=True)
        matrix = np.full((len(jobs), len(self.type_names)), np.inf)
        matrix[places, self._types[rows]] = sizes
        return matrix
