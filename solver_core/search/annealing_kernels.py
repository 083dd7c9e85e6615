"""Simulated annealing by exchanges between two machines.

The rejected jobs sit on one more machine, on which a job's size is its penalty. A step draws a few
jobs from each of two machines, weighs every exchange of up to two for up to two, and makes the best
that the temperature allows. The makespan is steered by rooms. Work beyond them is fined, and so is
each broken rule; a fine grows for as long as its cause lasts.
"""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.run.kernels import kernel, subroutine

# Rows of `machines`, which has a column per machine and a last one for rejection. IDLE_WORK is the
# work without listed jobs, and RATE the price of a unit of work.
SPEED, WORK, IDLE_WORK, POWER, ROOM, RATE, FINE, LEAST_FINE, STEEPNESS = range(9)
DEMAND, CAPACITY, DEMAND_RATE, RULE_FINE = range(9, 13)
# Rows of `lists`, with the same columns. A machine's jobs are in COUNT of its SLOTS from FIRST on,
# and their sizes in its COLUMN of `sizes`. FAULTY lists the machines that pay a fine.
COLUMN, FIRST, COUNT, SLOTS, PINNED, CLASHES, FAULTY, FAULTY_AT = range(8)
# Rows of `jobs`. CHANGED lists those that have moved since the best plan.
PLACE, SLOT, BEST_PLACE, IS_CHANGED, CHANGED = range(5)
# Rows of `groups`: sets of up to two jobs that one side could give, with their size on each side.
HERE, THERE, GROUP_DEMAND, GROUP_MOVES, GROUP_CLASHES, ONE_JOB, OTHER_JOB = range(7)
MACHINE_ROWS = RULE_FINE + 1
LIST_ROWS = FAULTY_AT + 1
JOB_ROWS = CHANGED + 1
GROUP_ROWS = OTHER_JOB + 1
# Entries of the counters.
RANDOM, CHANGED_COUNT, FAULTY_COUNT, MOVES, MAX_MOVES, DRAWN, HAS_RULES, GOAL = range(8)
# Goals: the least cost; a plan within the rooms; or fewer moves at no more than BEST_COST.
LEAST_COST, ANY_FIT, FEWER_MOVES = range(3)
# Entries of the settings. A unit of demand, and a clash, are fined these multiples of RULE_FINE.
(
    MAKESPAN_WEIGHT, POWER_WEIGHT, PHI, DEADLINE, TEMPERATURE, COOLING, FINE_GROWTH, DEMAND_FINE,
    CLASH_FINE, MOVE_FINE, LEAST_MOVE_FINE, BEST_COST,
) = range(12)  # fmt: skip
# Entries of `rules`: each job's row in `sets`; then, as starts and values, each job's labels, each
# label's jobs, and each job's homes.
JOB_SETS, LABEL_STARTS, LABELS, MEMBER_STARTS, MEMBERS, HOME_STARTS, HOMES = range(7)
Rules = tuple[Ints, ...]

MOST_DRAWN = 8  # Jobs from one machine in a step, which sizes the tables of groups.
_MOST_GROUPS = 1 + MOST_DRAWN * (MOST_DRAWN + 1) // 2
MOST_SCANNED = 64  # Jobs looked at to find those; more helps where few may move, but slows a step.
LEAD_TRIES = 8  # Jobs tried before a step gives up on finding a second machine.
FAULTY_EIGHTHS = 3  # Steps in eight that start at a fined machine; more repairs, fewer explore.
HOME_ODDS = 3  # One pick in this many offers a job its home.
EXTRA_PICKS = 3  # Half the time, the roomiest of this many more machines is taken.
LARGE_POOL = 8  # Only in a pool of more machines than this, where one pick would seldom find room.
IGNORE_CLASH_ODDS = 4  # One screening in this many lets a clash pass, so that such jobs can swap.
NOISE_LEVELS = 1024  # Exchanges are ranked with noise, so that the best does not always win.
LEVELS_PER_TEMPERATURE = 256  # That makes the noise up to four temperatures.
FINE_INTERVAL = 16  # Steps between updates of the fines, plus one per machine to pay for the pass.
FINE_DECAY = 0.2  # Fines fall at this share of their growth, so that a repair lasts.
MOVE_FINE_DECAY = 3  # The fine for a move falls this many times as fast as the others.
MOST_FINE = 300  # In multiples of the least; a higher fine for overload would freeze the machine.
MOST_RULE_FINE = 1e9  # Rules must hold in the end, so their fines are only kept finite.
EMPTY = 1e-9  # A machine with less than this share of a job's work holds only rounding errors.
LEAST_GAIN = 1e-12  # A smaller relative gain is drift in the running sums.
NEAR_ZERO = 1e-250  # Keeps a divisor above 0.


@subroutine
def _below(counters: Ints, count: int) -> int:
    """A random number from 0 to `count - 1`. The state wraps around, as it should."""
    counters[RANDOM] = counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return (((counters[RANDOM] >> 33) & 0x7FFFFFFF) * count) >> 31


@subroutine
def _excess(machines: Floats, i: int) -> float:
    return machines[WORK, i] - machines[ROOM, i]


@subroutine
def _fine(excess: float, fine: float, steepness: float) -> float:
    """The fine for work beyond a room: linear at first, then quadratic."""
    over = max(excess, 0.0)
    return fine * over * (1 + steepness * over)


@subroutine
def _power(load: float, settings: Floats) -> float:
    weight, phi = settings[POWER_WEIGHT], settings[PHI]
    return weight * (load * load if phi == 2 else load**phi) if weight else 0.0


@subroutine
def _shape(machines: Floats, i: int, typical: float, settings: Floats) -> tuple[float, float]:
    """The slope of a machine's cost and half its curvature; if it is empty, for a typical job."""
    work = machines[WORK, i]
    phi = settings[PHI]
    if not settings[POWER_WEIGHT] or i == machines.shape[1] - 1:
        return machines[RATE, i], 0.0
    if work > EMPTY * typical:
        slope = phi * machines[POWER, i] / work
        return machines[RATE, i] + slope, 0.5 * (phi - 1) * slope / work
    power = _power(typical / machines[SPEED, i], settings)
    return machines[RATE, i], power / (typical**2 + NEAR_ZERO)


@subroutine
def _clashes(rules: Rules, jobs: Ints, job: int, i: int) -> int:
    """How many jobs on this machine it must be kept apart from."""
    count = 0
    for k in range(rules[LABEL_STARTS][job], rules[LABEL_STARTS][job + 1]):
        label = rules[LABELS][k]
        for member in range(rules[MEMBER_STARTS][label], rules[MEMBER_STARTS][label + 1]):
            count += jobs[PLACE, rules[MEMBERS][member]] == i and rules[MEMBERS][member] != job
    return count


@subroutine
def _note_faults(machines: Floats, lists: Ints, counters: Ints, i: int) -> None:
    """Keep the list of machines that are over their room or break a rule."""
    is_faulty = machines[WORK, i] > machines[ROOM, i] or machines[DEMAND, i] > machines[CAPACITY, i]
    is_faulty = is_faulty or lists[CLASHES, i] > 0
    at = lists[FAULTY_AT, i]
    if is_faulty and at < 0:
        lists[FAULTY, counters[FAULTY_COUNT]], lists[FAULTY_AT, i] = i, counters[FAULTY_COUNT]
        counters[FAULTY_COUNT] += 1
    elif at >= 0 and not is_faulty:
        counters[FAULTY_COUNT] -= 1
        last = lists[FAULTY, counters[FAULTY_COUNT]]
        lists[FAULTY, at], lists[FAULTY_AT, last] = last, at
        lists[FAULTY_AT, i] = -1


@subroutine
def _adapt_fines(machines: Floats, lists: Ints, counters: Ints, settings: Floats) -> None:
    """Raise the fines whose cause persists, and lower the others."""
    up, down = 1 + settings[FINE_GROWTH], 1 - FINE_DECAY * settings[FINE_GROWTH]
    for i in range(machines.shape[1] - 1):
        fine = machines[FINE, i] * (up if machines[WORK, i] > machines[ROOM, i] else down)
        least = machines[LEAST_FINE, i]
        machines[FINE, i] = min(max(fine, least), MOST_FINE * least)
        breaks = machines[DEMAND, i] > machines[CAPACITY, i] or lists[CLASHES, i] > 0
        fine = machines[RULE_FINE, i] * (up * up if breaks else down)
        machines[RULE_FINE, i] = min(max(fine, 1.0), MOST_RULE_FINE)
    factor = up if counters[MOVES] > counters[MAX_MOVES] else down**MOVE_FINE_DECAY
    fine = max(settings[MOVE_FINE] * factor / settings[TEMPERATURE], settings[LEAST_MOVE_FINE])
    settings[MOVE_FINE] = settings[TEMPERATURE] * min(fine, MOST_RULE_FINE)


@subroutine
def _pick_taker(
    is_open: Bools, machines: Floats, lists: Ints, by_column: Ints, column_starts: Ints,
    counters: Ints, rules: Rules, sets: Bools, a: int, job: int,
) -> int:  # fmt: skip
    """Another machine that may take this job, often a roomy one or its home; or -1."""
    homes = rules[HOME_STARTS][job + 1] - rules[HOME_STARTS][job]
    columns = is_open.shape[1]
    if homes and _below(counters, HOME_ODDS) == 0:
        b = rules[HOMES][rules[HOME_STARTS][job] + _below(counters, homes)]
        if b != a and lists[COLUMN, b] >= 0 and is_open[job, lists[COLUMN, b]]:
            return b if sets[rules[JOB_SETS][job], b] else -1
    b = -1
    column = _below(counters, columns)
    for _ in range(columns):
        column = column + 1 if column + 1 < columns else 0
        others = column_starts[column + 1] - column_starts[column] if is_open[job, column] else 0
        if others > (column == lists[COLUMN, a]):
            for _ in range(1 + EXTRA_PICKS * _below(counters, 2) * (others > LARGE_POOL)):
                i = by_column[column_starts[column] + _below(counters, others)]
                is_roomier = b < 0 or _excess(machines, i) < _excess(machines, b)
                if i != a and is_roomier and sets[rules[JOB_SETS][job], i]:
                    b = i
            break
    return b


@subroutine
def _draw_groups(
    sizes: Floats, is_open: Bools, lists: Ints, jobs: Ints, slots: Ints, counters: Ints,
    rules: Rules, sets: Bools, demands: Floats, i: int, other: int, at: int, groups: Floats,
) -> int:  # fmt: skip
    """Draw jobs of `i` that `other` may take; list none, each and each pair. Return the count."""
    own, others = lists[COLUMN, i], lists[COLUMN, other]
    count = lists[COUNT, i]
    rejection = lists.shape[1] - 1
    singles = 0
    has_rules = counters[HAS_RULES]
    for _ in range(min(count, MOST_SCANNED)):
        job = slots[lists[FIRST, i] + at]
        at = at + 1 if at + 1 < count else 0
        if is_open[job, others] and (not has_rules or sets[rules[JOB_SETS][job], other]):
            singles += 1
            groups[HERE, singles], groups[THERE, singles] = sizes[job, own], sizes[job, others]
            groups[ONE_JOB, singles], groups[OTHER_JOB, singles] = job, -1
            if has_rules:
                moves = clashes = 0
                for k in range(rules[HOME_STARTS][job], rules[HOME_STARTS][job + 1]):
                    moves += (rules[HOMES][k] == i) - (rules[HOMES][k] == other)
                # The job that it clashes with there may leave in the same exchange. So the clash
                # is sometimes ignored here, and the exact costing afterwards decides.
                has_labels = rules[LABEL_STARTS][job + 1] > rules[LABEL_STARTS][job]
                if other < rejection and has_labels and _below(counters, IGNORE_CLASH_ODDS):
                    clashes += _clashes(rules, jobs, job, other)
                clashes -= _clashes(rules, jobs, job, i) if lists[CLASHES, i] else 0
                groups[GROUP_DEMAND, singles] = demands[job]
                groups[GROUP_MOVES, singles] = moves
                groups[GROUP_CLASHES, singles] = clashes
            if singles == counters[DRAWN]:
                break
    g = singles + 1
    for u in range(1, singles):
        for v in range(u + 1, singles + 1):
            groups[HERE, g] = groups[HERE, u] + groups[HERE, v]
            groups[THERE, g] = groups[THERE, u] + groups[THERE, v]
            for row in range(GROUP_DEMAND, ONE_JOB if has_rules else 0):
                groups[row, g] = groups[row, u] + groups[row, v]
            groups[ONE_JOB, g], groups[OTHER_JOB, g] = groups[ONE_JOB, u], groups[ONE_JOB, v]
            g += 1
    if count > counters[DRAWN]:  # Shuffle a little, so that other jobs are drawn together next.
        u, v = lists[FIRST, i] + at, lists[FIRST, i] + _below(counters, count)
        slots[u], slots[v] = slots[v], slots[u]
        jobs[SLOT, slots[u]], jobs[SLOT, slots[v]] = u, v
    return g


@subroutine
def _rule_fines(
    machines: Floats, counters: Ints, settings: Floats, a: int, b: int, demand: float,
    moves: float, clashes: float,
) -> float:  # fmt: skip
    """The change in fines if this much demand goes from a to b, with these moves and clashes."""
    over_a = machines[DEMAND, a] - machines[CAPACITY, a]
    over_b = machines[DEMAND, b] - machines[CAPACITY, b]
    overs = machines[RULE_FINE, a] * (max(over_a - demand, 0.0) - max(over_a, 0.0))
    overs += machines[RULE_FINE, b] * (max(over_b + demand, 0.0) - max(over_b, 0.0))
    excess = counters[MOVES] - counters[MAX_MOVES]
    change = settings[DEMAND_FINE] * overs
    change += demand * (machines[DEMAND_RATE, b] - machines[DEMAND_RATE, a])
    change += settings[MOVE_FINE] * (0.5 * moves + max(excess + moves, 0.0) - max(excess, 0))
    fine = settings[CLASH_FINE] * max(machines[RULE_FINE, a], machines[RULE_FINE, b])
    return change + fine * clashes


@subroutine
def _best_exchange(
    machines: Floats, counters: Ints, settings: Floats, a: int, b: int, mine: Floats,
    theirs: Floats, my_count: int, their_count: int, allowance: float, changes: Floats,
) -> tuple[int, int]:  # fmt: skip
    """Screen the exchanges, with the power term taken to second order. (0, 0) if none passes."""
    slope_a, curve_a = _shape(machines, a, theirs[THERE, min(1, their_count - 1)], settings)
    slope_b, curve_b = _shape(machines, b, mine[THERE, 1], settings)
    over_a, over_b = _excess(machines, a), _excess(machines, b)
    fine_a, fine_b = machines[FINE, a], machines[FINE, b]
    steep_a, steep_b = machines[STEEPNESS, a], machines[STEEPNESS, b]
    best, best_u, best_v = np.inf, 0, 0
    for u in range(my_count):
        out_a, into_b = mine[HERE, u], mine[THERE, u]
        passed = 0
        for v in range(their_count):
            da, db = theirs[THERE, v] - out_a, into_b - theirs[HERE, v]
            change = da * (slope_a + curve_a * da) + db * (slope_b + curve_b * db)
            change += _fine(over_a + da, fine_a, steep_a) + _fine(over_b + db, fine_b, steep_b)
            changes[v] = change
            passed += change <= allowance
        for v in range(their_count if counters[HAS_RULES] else 0):
            changes[v] += _rule_fines(
                machines, counters, settings, a, b, mine[GROUP_DEMAND, u] - theirs[GROUP_DEMAND, v],
                mine[GROUP_MOVES, u] + theirs[GROUP_MOVES, v],
                mine[GROUP_CLASHES, u] + theirs[GROUP_CLASHES, v],
            )  # fmt: skip
            passed += changes[v] <= allowance
        for v in range(their_count if passed else 0):
            if changes[v] <= allowance and u + v > 0:
                noise = _below(counters, NOISE_LEVELS)
                key = changes[v] - settings[TEMPERATURE] * noise / LEVELS_PER_TEMPERATURE
                keeps_loads = theirs[THERE, v] == out_a and into_b == theirs[HERE, v]
                if keeps_loads and not counters[HAS_RULES]:
                    key = allowance  # It only regroups jobs, so any other exchange goes first.
                if key < best:
                    best, best_u, best_v = key, u, v
    return best_u, best_v


@subroutine
def _move(
    lists: Ints, jobs: Ints, slots: Ints, counters: Ints, rules: Rules, job: int, to: int
) -> None:
    """Move a job in the lists and in the counts of clashes. A job of -1 stands for none."""
    if job >= 0:
        i = jobs[PLACE, job]
        rejection = lists.shape[1] - 1
        if counters[HAS_RULES]:
            lists[CLASHES, i] -= _clashes(rules, jobs, job, i) * (i < rejection)
            lists[CLASHES, to] += _clashes(rules, jobs, job, to) * (to < rejection)
        lists[COUNT, i] -= 1
        last = slots[lists[FIRST, i] + lists[COUNT, i]]
        slots[jobs[SLOT, job]], jobs[SLOT, last] = last, jobs[SLOT, job]
        slot = lists[FIRST, to] + lists[COUNT, to]
        slots[slot] = job
        jobs[SLOT, job] = slot
        jobs[PLACE, job] = to
        lists[COUNT, to] += 1
        if not jobs[IS_CHANGED, job]:
            jobs[IS_CHANGED, job] = 1
            jobs[CHANGED, counters[CHANGED_COUNT]] = job
            counters[CHANGED_COUNT] += 1


@subroutine
def _makespan(machines: Floats, lists: Ints) -> float:
    makespan = 0.0
    for i in range(machines.shape[1] - 1):
        if lists[COUNT, i] or lists[PINNED, i]:
            makespan = max(makespan, machines[WORK, i] / machines[SPEED, i])
    return makespan


@subroutine
def _record(
    machines: Floats, lists: Ints, jobs: Ints, counters: Ints, settings: Floats, cost: float
) -> None:
    """Note the plan in hand as the best, unless it breaks a rule."""
    for k in range(counters[FAULTY_COUNT] if counters[HAS_RULES] else 0):
        i = lists[FAULTY, k]
        if machines[DEMAND, i] > machines[CAPACITY, i] or lists[CLASHES, i]:
            return
    if counters[GOAL] == FEWER_MOVES:
        counters[MAX_MOVES] = counters[MOVES] - 1
    else:
        settings[BEST_COST] = cost * (1 - LEAST_GAIN)
    for k in range(counters[CHANGED_COUNT]):
        job = jobs[CHANGED, k]
        jobs[BEST_PLACE, job] = jobs[PLACE, job]
        jobs[IS_CHANGED, job] = 0
    counters[CHANGED_COUNT] = 0


@kernel(
    "i8(f8[:, ::1], b1[:, ::1], f8[:, ::1], i8[:, ::1], i8[:, ::1], i8[::1], i8[::1], i8[::1],"
    " i8[::1], f8[::1], UniTuple(i8[::1], 7), b1[:, ::1], f8[::1], i8)"
)
def anneal(
    sizes: Floats, is_open: Bools, machines: Floats, lists: Ints, jobs: Ints, slots: Ints,
    by_column: Ints, column_starts: Ints, counters: Ints, settings: Floats, rules: Rules,
    sets: Bools, demands: Floats, steps: int,
) -> int:  # fmt: skip
    """Make up to `steps` steps and return how many. `is_open` tells where `sizes` is finite."""
    rejection = machines.shape[1] - 1
    changes = np.empty(_MOST_GROUPS)
    mine, theirs = np.empty((GROUP_ROWS, _MOST_GROUPS)), np.empty((GROUP_ROWS, _MOST_GROUPS))
    for row in range(GROUP_ROWS):
        for g in range(_MOST_GROUPS):
            mine[row, g] = theirs[row, g] = -1.0 if row >= ONE_JOB else 0.0
    power = 0.0
    makespan = _makespan(machines, lists)
    counters[FAULTY_COUNT] = 0
    is_new = True
    for i in range(rejection):
        lists[FAULTY_AT, i] = -1
        machines[POWER, i] = _power(machines[WORK, i] / machines[SPEED, i], settings)
        power += machines[POWER, i]
        _note_faults(machines, lists, counters, i)
    for step in range(steps):
        if is_new and counters[MOVES] <= counters[MAX_MOVES]:
            cost = settings[MAKESPAN_WEIGHT] * makespan + power + machines[WORK, rejection]
            if cost < settings[BEST_COST] and makespan <= settings[DEADLINE]:
                _record(machines, lists, jobs, counters, settings, cost)
            if counters[GOAL] == ANY_FIT and counters[FAULTY_COUNT] == 0:
                return step
        settings[TEMPERATURE] *= settings[COOLING]
        is_new = False
        if step % (FINE_INTERVAL + rejection) == 0:
            _adapt_fines(machines, lists, counters, settings)

        a = _below(counters, rejection + 1)
        b = -1
        lead = 0
        if counters[FAULTY_COUNT] and _below(counters, 8) < FAULTY_EIGHTHS:
            a = lists[FAULTY, _below(counters, counters[FAULTY_COUNT])]
        for _ in range(LEAD_TRIES if lists[COUNT, a] else 0):
            lead = _below(counters, lists[COUNT, a])
            job = slots[lists[FIRST, a] + lead]
            b = _pick_taker(
                is_open, machines, lists, by_column, column_starts, counters, rules, sets, a, job
            )
            if b >= 0:
                break
        if b < 0 or min(lists[SLOTS, a] - lists[COUNT, a], lists[SLOTS, b] - lists[COUNT, b]) < 2:
            continue
        at = _below(counters, lists[COUNT, b])
        my_count = _draw_groups(
            sizes, is_open, lists, jobs, slots, counters, rules, sets, demands, a, b, lead, mine
        )
        their_count = _draw_groups(
            sizes, is_open, lists, jobs, slots, counters, rules, sets, demands, b, a, at, theirs
        )
        # Metropolis's rule: the rise in cost that this step accepts.
        allowance = -settings[TEMPERATURE] * np.log((_below(counters, 1 << 30) + 0.5) / (1 << 30))
        for i in (a, b):
            allowance += _fine(_excess(machines, i), machines[FINE, i], machines[STEEPNESS, i])
        u, v = _best_exchange(
            machines, counters, settings, a, b, mine, theirs, my_count, their_count, allowance,
            changes,
        )  # fmt: skip
        if u + v == 0:
            continue

        # Make the exchange in the lists, cost it exactly, and take it back if it is too dear.
        clashes = lists[CLASHES, a] + lists[CLASHES, b]
        for row in range(ONE_JOB, OTHER_JOB + 1):
            _move(lists, jobs, slots, counters, rules, int(mine[row, u]), b)
            _move(lists, jobs, slots, counters, rules, int(theirs[row, v]), a)
        demand = mine[GROUP_DEMAND, u] - theirs[GROUP_DEMAND, v]
        moves = mine[GROUP_MOVES, u] + theirs[GROUP_MOVES, v]
        clashes = lists[CLASHES, a] + lists[CLASHES, b] - clashes
        change = 0.0
        if counters[HAS_RULES]:
            change = _rule_fines(machines, counters, settings, a, b, demand, moves, clashes)
        for side, i in enumerate((a, b)):
            added = mine[THERE, u] - theirs[HERE, v] if side else theirs[THERE, v] - mine[HERE, u]
            work = max(machines[WORK, i] + added, 0.0)
            work = work if lists[COUNT, i] else machines[IDLE_WORK, i]
            changes[side] = work  # Screening is over, so `changes` holds the new work and power.
            load = work / machines[SPEED, i]
            changes[2 + side] = _power(load, settings) if i < rejection else 0.0
            change += changes[2 + side] - machines[POWER, i] + machines[RATE, i] * added
            change += _fine(work - machines[ROOM, i], machines[FINE, i], machines[STEEPNESS, i])
        if change > allowance and (settings[POWER_WEIGHT] or clashes > 0):
            for row in range(ONE_JOB, OTHER_JOB + 1):
                _move(lists, jobs, slots, counters, rules, int(mine[row, u]), a)
                _move(lists, jobs, slots, counters, rules, int(theirs[row, v]), b)
            continue
        counters[MOVES] += int(moves)
        is_new = True
        is_stale = False
        for side, i in enumerate((a, b)):
            if i < rejection and changes[side] <= machines[WORK, i]:
                is_stale |= machines[WORK, i] / machines[SPEED, i] >= makespan
            power += changes[2 + side] - machines[POWER, i]
            machines[WORK, i] = changes[side]
            machines[POWER, i] = changes[2 + side]
            held = machines[DEMAND, i] + (demand if side else -demand)
            machines[DEMAND, i] = held if lists[COUNT, i] else 0.0
            if i < rejection:
                _note_faults(machines, lists, counters, i)
                load = machines[WORK, i] / machines[SPEED, i]
                makespan = max(makespan, load * (lists[COUNT, i] > 0))
        if is_stale and (settings[MAKESPAN_WEIGHT] or settings[DEADLINE] < np.inf):
            makespan = _makespan(machines, lists)
    return steps
