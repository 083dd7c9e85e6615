"""The cheapest answers to prices: of each job to those of time, and of a machine to the jobs'."""

import math

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.run.kernels import kernel, subroutine

FAINT = 12.0  # A choice that is dearer by this many temperatures has no weight to speak of.


@subroutine
def _paid(totals: Floats, time: float) -> float:
    time = min(time, len(totals) - 2)
    k = np.uint64(time)
    return float(totals[k] + (time - k) * (totals[k + np.uint64(1)] - totals[k]))


@subroutine
def _book(usage: Floats, time: float, weight: float) -> None:
    time = min(time, len(usage) - 2)
    k = int(time)
    usage[k] += weight * (k + 1 - time)
    usage[k + 1] += weight * (time - k)


@kernel("void(f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1])")
def place_jobs(
    lengths: Floats, earliest: Floats, terms: Floats, pulls: Floats, answers: Floats,
    totals: Floats, usage: Floats,
) -> None:  # fmt: skip
    """Let each job choose a pool and a start. Time counts in intervals, and is free after them.

    `totals` is each pool's price of all time up to a point, with the last entry twice. A row of
    `terms` is a due date, a cost of lateness, a penalty and a temperature; one of `pulls` is a
    reward on the start and a charge on the end. One of `answers` gets the least cost, the soft
    minimum, and the mean start and end. `usage` gains the soft minimum's slope in `totals`.
    """
    pools, last = totals.shape[0], totals.shape[1] - 2
    most = pools * (2 * last + 4)
    values, starts, chosen = np.empty(most), np.empty(most), np.empty(most, np.int64)
    for j in range(len(terms)):
        due, rate, penalty, temperature = terms[j, 0], terms[j, 1], terms[j, 2], terms[j, 3]
        reward, charge = pulls[j, 0], pulls[j, 1]
        best, count, reach = penalty, 0, FAINT * temperature
        for pool in range(pools):
            length, first, row = lengths[j, pool], earliest[j, pool], totals[pool]
            if not length + first < np.inf:
                continue
            # The cost is linear between the starts at which either end meets a point or the due.
            for kind in range(3):
                low, high, shift = 0, 2, 0.0
                if kind:
                    shift = length * (kind - 1)
                    low, high = int(min(first + shift, last)) + 1, last + 1
                for k in range(low, high):
                    start = k - shift if kind else max(first, min(due - length, last) * k)
                    end = start + length
                    value = rate * max(end - due, 0.0) + charge * min(end, last)
                    value += _paid(row, end) - _paid(row, start) - reward * min(start, last)
                    if value <= best + reach:
                        values[count], starts[count], chosen[count] = value, start, pool
                        count += 1
                        best = min(best, value)
        total = math.exp((best - penalty) / temperature)
        for k in range(count):
            excess = values[k] - best
            values[k] = math.exp(-excess / temperature) if excess < reach else 0.0
            total += values[k]
        mean_start = mean_end = 0.0
        for k in range(count):
            if values[k]:
                weight, end = values[k] / total, starts[k] + lengths[j, chosen[k]]
                _book(usage[chosen[k]], end, weight)
                _book(usage[chosen[k]], starts[k], -weight)
                mean_start += weight * min(starts[k], last)
                mean_end += weight * min(end, last)
        answers[j, 0], answers[j, 1] = best, best - temperature * math.log(total)
        answers[j, 2], answers[j, 3] = mean_start, mean_end
