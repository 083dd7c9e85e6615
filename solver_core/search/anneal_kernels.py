"""Annealing by exchanges between two machines.

The rejected jobs sit on one more machine, of one more type, on which a job's size is its penalty.
A step draws a few jobs from each of two machines, weighs every exchange of up to two for up to
two, and makes the best that the temperature allows. The makespan is steered by capacities: work
beyond them is fined, and the fine grows on machines that stay overloaded.
"""

import numpy as np

from solver_core.model.arrays import Floats, Ints
from solver_core.run.kernels import kernel, subroutine

# Rows of the table of real numbers per machine.
SPEED, WORK, POWER, CAPACITY, RATE, FINE, LEAST_FINE, STEEPNESS = range(8)
# Rows of the table of whole numbers per machine.
TYPE, FIRST, COUNT, ROOM, OVERLOADED, OVERLOAD_AT = range(6)
# Rows of the table per job.
PLACE, SLOT, BEST_PLACE, IS_CHANGED, CHANGED = range(5)
# Entries of the counters and of the settings.
RANDOM, CHANGED_COUNT, DRAWN, UNTIL_FEASIBLE = range(4)
PSI, PHI, TEMPERATURE, COOLING, BEST_COST, FINE_GROWTH = range(6)

MOST_DRAWN = 8
_MOST_GROUPS = 1 + MOST_DRAWN * (MOST_DRAWN + 1) // 2


@subroutine
def _next(state: int) -> int:
    return state * 6364136223846793005 + 1442695040888963407  # Wraps around, as it should.


@subroutine
def _below(state: int, count: int) -> int:
    return (((state >> 33) & 0x7FFFFFFF) * count) >> 31


@subroutine
def _fine(excess: float, fine: float, steepness: float) -> float:
    over = max(excess, 0.0)
    return fine * over * (1 + steepness * over)


@subroutine
def _power(load: float, psi: float, phi: float) -> float:
    if psi == 1:
        return 0.0
    return (1 - psi) * (load * load if phi == 2 else load**phi)


@subroutine
def _shape(real: Floats, i: int, typical: float, psi: float, phi: float) -> tuple[float, float]:
    """The power term's slope and half its curvature; on an empty machine, for a typical job."""
    work = real[WORK, i]
    if work > 1e-9 * typical:
        slope = phi * real[POWER, i] / work
        return slope, 0.5 * (phi - 1) * slope / work
    return 0.0, _power(typical / real[SPEED, i], psi, phi) / typical**2 if typical > 0 else 0.0


@kernel("void(f8[::1], i8[::1], i8[::1], f8[::1], i8[::1])")
def fill_by_room(sizes: Floats, jobs: Ints, machines: Ints, room: Floats, places: Ints) -> None:
    """Put each job in turn on the machine with most room. `machines` must come as a heap."""
    for k in range(len(jobs)):
        top, at = machines[0], 0
        places[jobs[k]] = top
        room[top] -= sizes[k]
        while 2 * at + 1 < len(machines):
            child = 2 * at + 1
            if child + 1 < len(machines) and room[machines[child + 1]] > room[machines[child]]:
                child += 1
            if room[machines[child]] <= room[top]:
                break
            machines[at], at = machines[child], child
        machines[at] = top


@kernel(
    "i8(f8[:, ::1], f8[:, ::1], i8[:, ::1], i8[:, ::1], i8[::1], i8[::1], i8[::1], i8[::1],"
    " f8[::1], i8)"
)
def anneal(
    sizes: Floats, real: Floats, whole: Ints, jobs: Ints, slots: Ints, by_type: Ints,
    type_starts: Ints, counters: Ints, settings: Floats, steps: int,
) -> int:  # fmt: skip
    """Make up to `steps` steps and return how many. Infinite `sizes` bar a job from a type."""
    pool, kinds = real.shape[1] - 1, sizes.shape[1]
    psi, phi, temperature = settings[PSI], settings[PHI], settings[TEMPERATURE]
    rng, drawn = counters[RANDOM], counters[DRAWN]
    # Per side and group of up to two jobs: its size here, its size there, and its jobs.
    here, there = np.empty((2, _MOST_GROUPS)), np.empty((2, _MOST_GROUPS))
    members, groups = np.empty((2, _MOST_GROUPS, 2), np.int64), np.empty(2, np.int64)
    changes = np.empty(_MOST_GROUPS)
    overloaded, power, makespan = 0, 0.0, 0.0
    for i in range(pool + 1):
        whole[OVERLOAD_AT, i] = -1
        if i < pool:
            real[POWER, i] = _power(real[WORK, i] / real[SPEED, i], psi, phi)
            power += real[POWER, i]
            makespan = max(makespan, real[WORK, i] / real[SPEED, i])
            if real[WORK, i] > real[CAPACITY, i]:
                whole[OVERLOADED, overloaded], whole[OVERLOAD_AT, i] = i, overloaded
                overloaded += 1
    step, period = 0, 16 + pool
    while step < steps and (overloaded > 0 or not counters[UNTIL_FEASIBLE]):
        step += 1
        temperature *= settings[COOLING]
        if step % period == 0:
            growth = settings[FINE_GROWTH]
            for i in range(pool):
                if whole[OVERLOAD_AT, i] >= 0:
                    real[FINE, i] = min(real[FINE, i] * (1 + growth), 300 * real[LEAST_FINE, i])
                else:
                    real[FINE, i] = max(real[FINE, i] * (1 - 0.2 * growth), real[LEAST_FINE, i])

        # A machine, one of its jobs, and a machine that can take that job.
        rng = _next(rng)
        a = _below(rng, pool + 1)
        if overloaded > 0 and (rng >> 20) & 7 < 3:
            a = whole[OVERLOADED, _below(rng, overloaded)]
        if whole[COUNT, a] == 0:
            continue
        b = lead = -1
        for _ in range(8):
            rng = _next(rng)
            lead = _below(rng, whole[COUNT, a])
            job = slots[whole[FIRST, a] + lead]
            rng = _next(rng)
            kind = _below(rng, kinds)
            for _ in range(kinds):
                kind = kind + 1 if kind + 1 < kinds else 0
                others = type_starts[kind + 1] - type_starts[kind]
                if sizes[job, kind] < np.inf and others > (kind == whole[TYPE, a]):
                    for _ in range(1 + 3 * ((rng >> 20) & 1) * (others > 8)):
                        rng = _next(rng)
                        i = by_type[type_starts[kind] + _below(rng, others)]
                        room = real[CAPACITY, i] - real[WORK, i]
                        if i != a and (b < 0 or room > real[CAPACITY, b] - real[WORK, b]):
                            b = i
                    break
            if b >= 0:
                break
        if b < 0:
            continue

        for side in range(2):
            i, other = (a, b) if side == 0 else (b, a)
            own_type, other_type, count = whole[TYPE, i], whole[TYPE, other], whole[COUNT, i]
            rng = _next(rng)
            at, singles = (lead if side == 0 else _below(rng, count)), 0
            here[side, 0] = there[side, 0] = 0.0
            members[side, 0, 0] = members[side, 0, 1] = -1
            for _ in range(min(count, 64)):
                job = slots[whole[FIRST, i] + at]
                at = at + 1 if at + 1 < count else 0
                if sizes[job, other_type] < np.inf:
                    singles += 1
                    here[side, singles] = sizes[job, own_type]
                    there[side, singles] = sizes[job, other_type]
                    members[side, singles, 0], members[side, singles, 1] = job, -1
                    if singles == drawn:
                        break
            g = singles + 1
            for u in range(1, singles):
                for v in range(u + 1, singles + 1):
                    here[side, g] = here[side, u] + here[side, v]
                    there[side, g] = there[side, u] + there[side, v]
                    members[side, g, 0] = members[side, u, 0]
                    members[side, g, 1] = members[side, v, 0]
                    g += 1
            groups[side] = g
            if count > drawn:  # Shuffle a little, so that other jobs are drawn together next time.
                rng = _next(rng)
                u, v = whole[FIRST, i] + at, whole[FIRST, i] + _below(rng, count)
                slots[u], slots[v] = slots[v], slots[u]
                jobs[SLOT, slots[u]], jobs[SLOT, slots[v]] = u, v

        # Screen the exchanges with the power term taken to second order.
        work_a, work_b = real[WORK, a], real[WORK, b]
        slope_a = bend_a = slope_b = bend_b = 0.0
        if psi < 1:
            if a < pool:
                slope_a, bend_a = _shape(real, a, there[1, min(1, groups[1] - 1)], psi, phi)
            if b < pool:
                slope_b, bend_b = _shape(real, b, there[0, 1], psi, phi)
        slope_a, slope_b = slope_a + real[RATE, a], slope_b + real[RATE, b]
        over_a, over_b = work_a - real[CAPACITY, a], work_b - real[CAPACITY, b]
        fine_a, fine_b = real[FINE, a], real[FINE, b]
        steep_a, steep_b = real[STEEPNESS, a], real[STEEPNESS, b]
        rng = _next(rng)
        allowance = -temperature * np.log((_below(rng, 1 << 30) + 0.5) / (1 << 30))
        allowance += _fine(over_a, fine_a, steep_a) + _fine(over_b, fine_b, steep_b)
        best, best_u, best_v = np.inf, -1, -1
        for u in range(groups[0]):
            out_a, into_b, passed = here[0, u], there[0, u], 0
            for v in range(groups[1]):
                da, db = there[1, v] - out_a, into_b - here[1, v]
                change = da * (slope_a + bend_a * da) + db * (slope_b + bend_b * db)
                change += _fine(over_a + da, fine_a, steep_a) + _fine(over_b + db, fine_b, steep_b)
                changes[v] = change
                passed += change <= allowance
            for v in range(groups[1] if passed else 0):
                if changes[v] <= allowance and u + v > 0:
                    rng = _next(rng)
                    key = changes[v] - temperature * _below(rng, 1024) / 256
                    if there[1, v] == out_a and into_b == here[1, v]:
                        key = allowance  # It only regroups jobs: take it for want of another.
                    if key < best:
                        best, best_u, best_v = key, u, v
        if (
            best_u < 0
            or min(whole[ROOM, a] - whole[COUNT, a], whole[ROOM, b] - whole[COUNT, b]) < 2
        ):
            continue
        da, db = there[1, best_v] - here[0, best_u], there[0, best_u] - here[1, best_v]
        new_a, new_b = max(work_a + da, 0.0), max(work_b + db, 0.0)
        power_a = _power(new_a / real[SPEED, a], psi, phi) if a < pool else 0.0
        power_b = _power(new_b / real[SPEED, b], psi, phi) if b < pool else 0.0
        rise = (power_a - real[POWER, a]) + (power_b - real[POWER, b])
        fines = _fine(over_a + da, fine_a, steep_a) + _fine(over_b + db, fine_b, steep_b)
        if psi < 1 and rise + real[RATE, a] * da + real[RATE, b] * db + fines > allowance:
            continue

        power += rise
        real[POWER, a], real[POWER, b] = power_a, power_b
        stale = False
        for side in range(2):
            i, other, group = (a, b, best_u) if side == 0 else (b, a, best_v)
            for k in range(2):
                job = members[side, group, k]
                if job >= 0:
                    whole[COUNT, i] -= 1
                    last = slots[whole[FIRST, i] + whole[COUNT, i]]
                    slots[jobs[SLOT, job]], jobs[SLOT, last] = last, jobs[SLOT, job]
                    slot = whole[FIRST, other] + whole[COUNT, other]
                    slots[slot], jobs[SLOT, job], jobs[PLACE, job] = job, slot, other
                    whole[COUNT, other] += 1
                    if not jobs[IS_CHANGED, job]:
                        jobs[IS_CHANGED, job], jobs[CHANGED, counters[CHANGED_COUNT]] = 1, job
                        counters[CHANGED_COUNT] += 1
            work = new_a if side == 0 else new_b
            if i < pool:
                stale |= work < real[WORK, i] and real[WORK, i] / real[SPEED, i] >= makespan
                makespan = max(makespan, work / real[SPEED, i])
            real[WORK, i], at = work, whole[OVERLOAD_AT, i]
            if work > real[CAPACITY, i] and at < 0:
                whole[OVERLOADED, overloaded], whole[OVERLOAD_AT, i] = i, overloaded
                overloaded += 1
            elif work <= real[CAPACITY, i] and at >= 0:
                overloaded -= 1
                last = whole[OVERLOADED, overloaded]
                whole[OVERLOADED, at], whole[OVERLOAD_AT, last] = last, at
                whole[OVERLOAD_AT, i] = -1
        if stale and psi > 0:
            makespan = 0.0
            for i in range(pool):
                makespan = max(makespan, real[WORK, i] / real[SPEED, i])
        cost = psi * makespan + power + real[WORK, pool]
        if cost < settings[BEST_COST] * (1 - 1e-12):
            settings[BEST_COST] = cost
            for k in range(counters[CHANGED_COUNT]):
                job = jobs[CHANGED, k]
                jobs[BEST_PLACE, job], jobs[IS_CHANGED, job] = jobs[PLACE, job], 0
            counters[CHANGED_COUNT] = 0
    counters[RANDOM], settings[TEMPERATURE] = rng, temperature
    return step
