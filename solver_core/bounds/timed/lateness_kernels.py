"""The cheapest answers to prices: of each job to those of time, and of a machine to the jobs'."""

import math

import numpy as np

from solver_core.base.arrays import Floats, Ints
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


@subroutine
def _may_follow(jobs: Floats, one: int, start: int, other: int, end: int, middle: int) -> bool:
    """Whether to keep two jobs in this order. A tie goes to the lower number."""
    if one == other or start < jobs[other, 2]:
        return one != other
    loss = jobs[one, 1] * min(max(end - jobs[one, 0], 0.0), end - middle)
    gain = jobs[other, 1] * min(max(end - jobs[other, 0], 0.0), middle - start)
    if gain == loss and (gain == 0 or jobs[one, 1] == jobs[other, 1]):
        return one < other
    return bool(gain <= loss)


@kernel("i8(i8[:, ::1], i8[::1], f8[::1], f8[:, ::1], f8[::1], f8[::1], i8[::1], b1)")
def label_slots(
    slots: Ints, meeting: Ints, costs: Floats, jobs: Floats, prices: Floats, labels: Floats,
    links: Ints, backward: bool,
) -> int:  # fmt: skip
    """Give each slot of one pool the cost of the cheapest sequence that ends (or begins) with it.

    A slot is a job, a start, an end, and whether the machine may idle before it. Slots are sorted
    by their ends, and `meeting` sorts them by their starts. A row of `jobs` is a due date, a cost
    of lateness and a release. Returns the last slot of the cheapest sequence, or -1 for none;
    `links` leads on from there.
    """
    count, least, cheapest = len(slots), 0.0, -1
    low = high = 0
    for step in range(count):
        slot = count - 1 - step if backward else meeting[step]
        job, start, end = slots[slot, 0], slots[slot, 1], slots[slot, 2]
        if backward:
            while high < count and slots[meeting[count - 1 - high], 1] >= end:
                other = meeting[count - 1 - high]
                high += 1
                if slots[other, 3]:
                    least = min(least, labels[other])
            best = least
            while low < high and slots[meeting[count - 1 - low], 1] > end:
                low += 1
            for k in range(low, high):
                other = meeting[count - 1 - k]
                if labels[other] < best and _may_follow(
                    jobs, job, start, slots[other, 0], slots[other, 2], end
                ):
                    best = labels[other]
        else:
            while slots[high, 2] <= start:
                if labels[high] < least:
                    least, cheapest = labels[high], high
                high += 1
            while slots[low, 2] < start:
                low += 1
            best, link = (least, cheapest) if slots[slot, 3] else (np.inf, -1)
            for other in range(low, high):
                if labels[other] < best and _may_follow(
                    jobs, slots[other, 0], slots[other, 1], job, end, start
                ):
                    best, link = labels[other], other
            links[slot] = link
        labels[slot] = best + costs[slot] - prices[job]
    for slot in range(high, count):
        if labels[slot] < least:
            least, cheapest = labels[slot], slot
    return cheapest
