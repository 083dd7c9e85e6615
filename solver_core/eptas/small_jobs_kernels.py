"""The loops over small jobs. Sizes come sorted from large to small."""

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.run.kernels import kernel


@kernel("i8[::1](f8[::1], f8[::1], f8[::1])")
def into_most_room(sizes: Floats, rooms: Floats, speeds: Floats) -> Ints:
    """Give each job to the machine with most room left, or the one that it overloads least.

    `rooms` must be falling, which makes it a heap; it is used up.
    """
    machines = np.empty(len(sizes), np.int64)
    heap = np.arange(len(rooms))
    for job in range(len(sizes)):
        size, at = sizes[job], 0
        if size > rooms[heap[0]]:
            for other in range(1, len(heap)):
                i, best = heap[other], heap[at]
                if (size - rooms[i]) / speeds[i] < (size - rooms[best]) / speeds[best]:
                    at = other
        machine = machines[job] = heap[at]
        rooms[machine] -= size
        while 2 * at + 1 < len(heap):
            child = 2 * at + 1
            if child + 1 < len(heap) and rooms[heap[child + 1]] > rooms[heap[child]]:
                child += 1
            if rooms[heap[child]] <= rooms[machine]:
                break
            heap[at], at = heap[child], child
        heap[at] = machine
    return machines


@kernel("i8[::1](f8[::1], f8, f8, b1, i8)")
def closest_subset(
    sizes: Floats, room: float, tolerance: float, may_exceed: bool, steps: int
) -> Ints:
    """The jobs whose total comes closest to `room`, trying large ones first, for so many steps."""
    count = len(sizes)
    behind = np.zeros(count + 1)
    for job in range(count - 1, -1, -1):
        behind[job] = behind[job + 1] + sizes[job]
    path, best = np.empty(count, np.int64), np.empty(count, np.int64)
    depth, best_depth, shared, start, left, error = 0, 0, 0, 0, room, abs(room)
    for _ in range(steps):
        if error <= tolerance:
            break
        low, high = start, count
        while low < high:
            middle = (low + high) // 2
            if sizes[middle] >= left + error if may_exceed else sizes[middle] > left:
                low = middle + 1
            else:
                high = middle
        if low < count and behind[low] > left - error:
            path[depth], depth, start = low, depth + 1, low + 1
            left -= sizes[low]
            if abs(left) < error:
                for level in range(shared, depth):
                    best[level] = path[level]
                error, best_depth, shared = abs(left), depth, depth
        elif depth == 0:
            break
        else:
            depth -= 1
            shared, start = min(shared, depth), path[depth] + 1
            left += sizes[path[depth]]
            while start < count and sizes[start] == sizes[path[depth]]:
                start += 1
    return best[:best_depth]
