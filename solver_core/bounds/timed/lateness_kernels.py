"""The cheapest answers to prices: of each job to those of time, and of a machine to the jobs'."""

import math

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

FAINT = 12.0  # A choice that is dearer by this many temperatures has no weight to speak of.
LEVEL = 300.0  # In temperatures. The exponential of two levels is still a normal float.
RARE = 1e-7  # A node on a smaller share of the paths passes none of it on.


@subroutine
def _price_run(
    values: Floats, totals: Floats, start: float, length: float, terms: Floats, last: int
) -> None:
    """The cost of a job at this start, and at each that is one more interval later."""
    due, rate, reward, charge = terms[0], terms[1], terms[4], terms[5]
    begin, end = min(start, last), min(start + length, last)
    left, right = totals[int(begin) :], totals[int(end) :]
    begin_part, end_part = begin - int(begin), end - int(end)
    for k in range(len(values)):
        paid = right[k] + end_part * (right[k + 1] - right[k])
        paid -= left[k] + begin_part * (left[k + 1] - left[k])
        paid += charge * min(end + k, last) - reward * min(begin + k, last)
        values[k] = paid + rate * max(start + length + k - due, 0.0)


@subroutine
def _book(usage: Floats, time: float, weight: float) -> None:
    k = int(time)
    usage[k] += weight * (k + 1 - time)
    usage[k + 1] += weight * (time - k)


@kernel("void(f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1], f8[:, ::1])")
def place_jobs(
    lengths: Floats, earliest: Floats, terms: Floats, answers: Floats, totals: Floats,
    usage: Floats,
) -> None:  # fmt: skip
    """Let each job choose a pool and a start. Time counts in intervals, and is free after them.

    `totals` is each pool's price of all time up to a point, followed by as many more points. A row
    of `terms` is a due date, a cost of lateness, a penalty, a temperature, a reward on the start
    and a charge on the end. One of `answers` gets the least cost, the soft minimum, and the mean
    start and end. `usage` gains the soft minimum's slope in `totals`.
    """
    pools, last = totals.shape[0], totals.shape[1] // 2 - 1
    most = pools * (2 * last + 4)
    values, starts, chosen = np.empty(most), np.empty(most), np.empty(most, np.int64)
    run = np.empty(last + 1)
    for j in range(len(terms)):
        due, penalty, temperature = terms[j, 0], terms[j, 2], terms[j, 3]
        best, count, reach = penalty, 0, FAINT * temperature
        for pool in range(pools):
            length, first = lengths[j, pool], earliest[j, pool]
            if not length + first < np.inf:
                continue
            # The cost is linear between the starts at which either end meets a point or the due.
            for kind in range(4):
                start, size = first if kind else max(first, min(due - length, last)), 1
                if kind > 1:
                    shift = length * (kind - 2)
                    point = int(min(first + shift, last)) + 1
                    start, size = max(point - shift, 0.0), last + 1 - point
                _price_run(run[:size], totals[pool], start, length, terms[j], last)
                for k in range(size):
                    if run[k] <= best + reach:
                        values[count], starts[count], chosen[count] = run[k], start + k, pool
                        count += 1
                        best = min(best, run[k])
        total = math.exp((best - penalty) / temperature)
        for k in range(count):
            excess = values[k] - best
            values[k] = math.exp(-excess / temperature) if excess < reach else 0.0
            total += values[k]
        mean_start = mean_end = 0.0
        for k in range(count):
            if values[k]:
                weight, pool = values[k] / total, chosen[k]
                start, end = min(starts[k], last), min(starts[k] + lengths[j, pool], last)
                _book(usage[pool], end, weight)
                _book(usage[pool], start, -weight)
                mean_start += weight * start
                mean_end += weight * end
        answers[j, 0], answers[j, 1] = best, best - temperature * math.log(total)
        answers[j, 2], answers[j, 3] = mean_start, mean_end


@subroutine
def _scale(levels_above: float) -> float:
    return (levels_above == 0) + (levels_above == 1) * math.exp(-LEVEL)


@kernel("void(i8[::1], i8[::1], f8[::1], f8, f8[::1], f8[::1])")
def find_paths(
    firsts: Ints, tails: Ints, costs: Floats, temperature: float, labels: Floats, back: Floats
) -> None:
    """Label each node with the soft minimum of the costs of the paths to it from node 0.

    The arcs into node k come from `tails[firsts[k]:firsts[k + 1]]`, which are earlier nodes. `back`
    gets each node's share of the paths to the last node; or at a temperature of 0, the least cost
    from each node to the last, without its own.
    """
    # A label's exponential is kept as a level and a weight, so that no arc needs one of its own.
    levels, weights, totals = np.zeros(len(costs)), np.ones(len(costs)), np.ones(len(costs))
    lowest = np.zeros(len(costs))
    labels[0] = 0
    for node in range(1, len(costs)):
        arcs = range(np.uint64(firsts[node]), np.uint64(firsts[node + 1]))
        best, total = np.inf, 0.0
        for arc in arcs:
            best = min(best, labels[np.uint64(tails[arc])])
        labels[node] = best + costs[node]
        if temperature and best < np.inf:
            low = np.floor(best / (LEVEL * temperature))
            for arc in arcs:
                tail = np.uint64(tails[arc])
                total += weights[tail] * _scale(levels[tail] - low)
            labels[node] = costs[node] + (low * LEVEL - math.log(total)) * temperature
            lowest[node], totals[node] = low, total
            levels[node] = np.floor(labels[node] / (LEVEL * temperature))
            weights[node] = math.exp(levels[node] * LEVEL - labels[node] / temperature)
        else:
            weights[node] = 0
    back[:] = 0 if temperature else np.inf
    back[-1] = 1 if temperature else 0
    for node in range(len(costs) - 1, 0, -1):
        arcs = range(np.uint64(firsts[node]), np.uint64(firsts[node + 1]))
        if not temperature:
            onward = back[node] + costs[node]
            for arc in arcs:
                tail = np.uint64(tails[arc])
                back[tail] = min(back[tail], onward)
        elif back[node] > RARE:
            share, low = back[node] / totals[node], lowest[node]
            for arc in arcs:
                tail = np.uint64(tails[arc])
                back[tail] += share * weights[tail] * _scale(levels[tail] - low)
