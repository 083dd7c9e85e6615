"""Climbing a smooth function by the limited-memory BFGS method."""

from collections import deque
from collections.abc import Callable, Generator

import numpy as np

from solver_core.base.arrays import Floats

MEMORY = 20  # Steps whose curvature is remembered.
FIRST_STEP = 0.05  # As a share of the point's length.
SHORTEST = 1e-4  # A step that had to be cut to this share will not gain any more.

Measure = Callable[[Floats], Generator[None, None, tuple[float, Floats]]]


def ascend(measure: Measure, point: Floats, steps: int) -> Generator[None, None, Floats]:
    """Return a higher point. `measure` works in slices, and returns a value and its gradient."""
    history: deque[tuple[Floats, Floats, float]] = deque(maxlen=MEMORY)
    value, slope = yield from measure(point)
    scale = FIRST_STEP * np.sqrt((point @ point) / (slope @ slope))
    for _ in range(steps):
        direction, shares = slope.copy(), []
        for move, change, curvature in reversed(history):
            shares.append(move @ direction / curvature)
            direction -= shares[-1] * change
        direction *= scale
        for move, change, curvature in history:
            direction += (shares.pop() - change @ direction / curvature) * move
        length = 1.0
        while length > SHORTEST and 0 < direction @ slope < np.inf:
            new_value, new_slope = yield from measure(point + length * direction)
            if new_value > value:
                break
            length /= 4
        else:
            break
        move, change = length * direction, slope - new_slope
        if (curvature := float(move @ change)) > 0:
            history.append((move, change, curvature))
            scale = curvature / (change @ change)
        point, value, slope = point + move, new_value, new_slope
    return point
