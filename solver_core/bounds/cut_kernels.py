"""Depth-first search for the choices of types that no cut rules out."""

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel


@kernel(
    "UniTuple(i8, 2)(f8[:, :, ::1], f8[:, :, ::1], f8[:, :, ::1], f8[:, ::1], i8[::1], i8[::1],"
    " i8[::1], i8[:, ::1], i8)"
)
def list_choices(
    values: Floats, least: Floats, later: Floats, first: Floats, starts: Ints, groups: Ints,
    left: Ints, found: Ints, most_steps: int,
) -> tuple[int, int]:  # fmt: skip
    """List the choices of an option per machine for which each cut has an end below 0.

    A cut's sum begins at `first` and adds `values`, which is options x ends x cuts. `least` is the
    least value among an option and those after it in its group, and `later` the least sum over the
    groups after each. Machine d is of `groups[d]`, with `left[d]` more of that group after it.
    Returns how many were found, or -1 if they or the steps are too many, and the steps taken.
    """
    machines = len(groups)
    cuts = values.shape[2]
    sums = np.empty((machines + 1, 2, cuts))
    chosen = np.empty(machines, np.int64)
    for k in range(cuts):
        sums[0, 0, k], sums[0, 1, k] = first[0, k], first[1, k]
    depth = count = last_cut = 0
    chosen[0] = starts[groups[0]] - 1
    for step in range(most_steps):
        chosen[depth] += 1
        o = chosen[depth]
        g = groups[depth]
        more = left[depth]
        if o == starts[g + 1]:
            depth -= 1
            if depth < 0:
                return count, step
            continue
        # The cut that ruled out the last try is the likeliest to rule out this one.
        k = last_cut
        is_open = True
        for _ in range(cuts):
            low, high = sums[depth, 0, k] + values[o, 0, k], sums[depth, 1, k] + values[o, 1, k]
            sums[depth + 1, 0, k], sums[depth + 1, 1, k] = low, high
            low += more * least[o, 0, k] + later[g, 0, k]
            high += more * least[o, 1, k] + later[g, 1, k]
            if low >= 0 and high >= 0:
                last_cut = k
                is_open = False
                break
            k = k + 1 if k + 1 < cuts else 0
        if not is_open:
            continue
        if depth + 1 < machines:
            depth += 1
            chosen[depth] = o - 1 if more else starts[groups[depth]] - 1
        elif count == len(found):
            return -1, step
        else:
            for d in range(machines):
                found[count, d] = chosen[d]
            count += 1
    return -1, most_steps
