"""Climbing a smooth function by the limited-memory BFGS method."""

from collections.abc import Callable, Generator

import numpy as np

from solver_core.base.arrays import Floats

STRIDE = 4  # The factor by which a step is cut, or the next one lengthened.
STRAIGHT = 0.9  # A step that leaves this share of the slope was too short.
SHORTEST = 1e-4  # A step that had to be cut to this share will not gain any more.
FLATTEST = 1e-6  # A step whose slope changed at a smaller cosine to it tells nothing.

Measured = Generator[None, None, tuple[float, Floats]]


class Ascent:
    """It remembers the curvature along its last steps, also from one climb to the next."""

    def __init__(self, size: int, memory: int) -> None:
        self._memory = memory
        self._moves = self._changes = np.zeros((0, size))
        self._inverse = np.zeros((0, 0))  # of the upper triangle of moves @ changes.T

    def climb(
        self, measure: Callable[[Floats], Measured], point: Floats, first_step: float, steps: int
    ) -> Generator[None, None, Floats]:
        """Return a point no lower. `measure` works in slices, and gives a value and its slope."""
        value, slope = yield from measure(point)
        first_length = 1.0
        for _ in range(steps):
            if not slope.any():
                break
            direction, length = self._direction(slope, first_step), first_length
            while length > SHORTEST and 0 < direction @ slope < np.inf:
                new_value, new_slope = yield from measure(point + length * direction)
                if new_value > value:
                    break
                length /= STRIDE
            else:
                if not len(self._moves):
                    break
                self._forget()  # It was learnt elsewhere, and misleads here.
                continue
            if new_slope.any():
                self._remember(length * direction, slope - new_slope)
            is_straight = direction @ new_slope > STRAIGHT * (direction @ slope)
            first_length = length * STRIDE if is_straight else 1.0
            point, value, slope = point + length * direction, new_value, new_slope
        return point

    def _forget(self) -> None:
        self._moves = self._changes = self._moves[:0]
        self._inverse = self._inverse[:0, :0]

    def _direction(self, slope: Floats, first_step: float) -> Floats:
        moves, changes, inverse = self._moves, self._changes, self._inverse
        if not len(moves):
            return slope * (first_step / np.linalg.norm(slope))
        shares = _times(inverse, _times(moves, slope))
        rest = (slope - _times(changes.T, shares)) / (inverse[-1, -1] * (changes[-1] ** 2).sum())
        shares = shares / inverse.diagonal() - _times(changes, rest)
        return rest + _times(moves.T, _times(inverse.T, shares))

    def _remember(self, move: Floats, change: Floats) -> None:
        curvature = move @ change
        if curvature > FLATTEST * np.linalg.norm(move) * np.linalg.norm(change):
            inverse = np.zeros(np.add(self._inverse.shape, 1))
            inverse[:-1, :-1] = self._inverse
            column = -_times(self._inverse, _times(self._moves, change))
            inverse[:, -1] = np.append(column, 1) / curvature
            kept = slice(-self._memory, None)
            self._inverse = inverse[kept, kept]
            self._moves = np.vstack([self._moves, move])[kept]
            self._changes = np.vstack([self._changes, change])[kept]


def _times(matrix: Floats, vector: Floats) -> Floats:
    """Not `@`, whose library would start threads that spin on the other tasks' cores."""
    return np.asarray(np.einsum("ij,j", matrix, vector))
