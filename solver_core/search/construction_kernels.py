"""From a fractional plan to a whole one."""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.run.kernels import kernel

FAR = 16  # A column this many softnesses dearer than the cheapest has no share.
LEAST_SHARE = 0.002  # Of the cheapest column's. Lower evens out pools with dearer choices.
NEAR_ZERO = 1e-250  # Keeps a divisor above 0.


@kernel("void(f8[:, ::1], i8[::1], f8, i8[::1])")
def round_shares(costs: Floats, order: Ints, softness: float, chosen: Ints) -> None:
    """Round the jobs' shares of the columns by error diffusion.

    Each job in turn goes to the column, among those in which it has a share, that has so far
    received the least compared with its shares. `chosen` is -1 for a job with no finite cost.
    """
    columns = costs.shape[1]
    owed, shares = np.empty(columns), np.empty(columns)
    for p in range(columns):
        owed[p] = 0.0
    for job in order:
        least = np.inf
        total = 0.0
        best = -1
        for p in range(columns):
            least = min(least, costs[job, p])
        for p in range(columns if least < np.inf else 0):
            excess = (costs[job, p] - least) / (softness * least + NEAR_ZERO)
            shares[p] = np.exp(-excess) if excess < FAR else 0.0
            total += shares[p]
        for p in range(columns if least < np.inf else 0):
            owed[p] += least * shares[p] / total
            if shares[p] > LEAST_SHARE and (best < 0 or owed[p] > owed[best]):
                best = p
        chosen[job] = best
        if best >= 0:
            owed[best] -= least


@kernel(
    "void(f8[::1], i8[::1], i8[::1], f8[::1], f8[::1], f8[::1], b1[:, ::1], UniTuple(i8[::1], 5),"
    " i8[::1])"
)
def fill_by_room(
    sizes: Floats, jobs: Ints, machines: Ints, rooms: Floats, demands: Floats, capacities: Floats,
    sets: Bools, rules: tuple[Ints, ...], places: Ints,
) -> None:  # fmt: skip
    """Put each job in turn on about the roomiest machine that admits it, or at least may run it.

    `machines` must come as a heap.
    """
    job_sets, label_starts, labels, member_starts, members = rules
    for k in range(len(jobs)):
        job = jobs[k]
        at = -1
        for position in range(len(machines)):
            i = machines[position]
            if sets[job_sets[job], i]:
                admits = capacities[i] >= demands[job]
                for entry in range(label_starts[job], label_starts[job + 1]):
                    label = labels[entry]
                    for member in range(member_starts[label], member_starts[label + 1]):
                        admits &= places[members[member]] != i
                at = position if admits or at < 0 else at
                if admits:
                    break
        if at < 0:
            continue
        top = places[job] = machines[at]
        rooms[top] -= sizes[k]
        capacities[top] -= demands[job]
        while 2 * at + 1 < len(machines):
            child = 2 * at + 1
            if child + 1 < len(machines) and rooms[machines[child + 1]] > rooms[machines[child]]:
                child += 1
            if rooms[machines[child]] <= rooms[top]:
                break
            machines[at] = machines[child]
            at = child
        machines[at] = top
