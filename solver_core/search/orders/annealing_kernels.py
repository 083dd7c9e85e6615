"""Simulated annealing on the machines' orders.

Each machine is a ring of linked nodes: its jobs, and one node of its own that stands before the
first and after the last. The rejected jobs are one more ring. A step relinks a few jobs and times
just those, and estimates the effect on all later ones from each job's marginal cost of delay. Only
a step that passes on this estimate is timed in full.
"""

from typing import Any

import numba
import numpy as np

from solver_core.model.tolerances import ROUNDING, RULE_SLACK
from solver_core.run.kernels import inlined, kernel, subroutine


def _record(floats: str, integers: str) -> np.dtype[Any]:
    """All integers are of one width, so that each subroutine is compiled once."""
    fields = [(name, "f8") for name in floats.split()]
    return np.dtype(fields + [(name, "i8") for name in integers.split()], align=True)


# `ready` is the latest of the release and the predecessors' ends. `done` and `waits` add up the
# work and the waits on the machine so far. `flow` is the marginal cost of a later start, `push` the
# part of it that comes from successors, and `carry` that from the machine's later jobs. `tail` is
# the longest chain of work from its start on. `marked`, `timed` and `moved` hold the last step in
# which the node got a new previous one, was timed on trial, and was moved.
NODE = _record(
    "end trial ready setup release due weight late start done flow push carry tail penalty demand",
    "previous next place family row rank waits marked timed moved position set home first_link "
    "first_successor last_link first_kin kin_count next_apart next_together best_previous "
    "is_changed",
)
# `anchor` is the node after which this step's changes begin, and `pending` counts them.
MACHINE = _record(
    "speed share load done energy slope fine capacity demand",
    "type table first_pause last_pause waits anchor pending touched",
)
# The cost has the `*_weight`s. The energy that is annealed has the `*_price`s, and a smooth
# stand-in for the makespan: `curvature` times the squares of what the loads pass `level` by.
STATE = _record(
    "makespan_weight power_weight lateness_weight phi deadline max_moves "
    "makespan_price load_price power_price lateness_price penalty_price move_price "
    "depth level curvature target target_step least_fine rule_fine least_rule_fine "
    "temperature rate cooling gain hottest focus near_share fit_share "
    "lateness penalties excess moves clashes makespan best_cost best_moves best_second",
    "jobs has_links has_rules rivals journal touched changed random step effort",
)
# Rows of `lists`. ORDER has all jobs by their starts. A step logs the jobs that it MOVED with their
# old previous nodes, and the machines that it TOUCHED. CHANGED holds the nodes that differ from the
# best plan, and KIN the jobs by family.
ORDER, QUEUE, STACK, MOVED, MOVED_FROM, TOUCHED, CHANGED, KIN = range(8)
LIST_ROWS = KIN + 1
# Entries of `tables`.
SIZES, SETS, CHANGEOVERS, PAUSES, LINKS = range(5)

UP = 1 + RULE_SLACK
STEP_EFFORT = 12  # What a step costs before any timing, in jobs timed.
EPOCH_EFFORT = 60  # Per node, between updates of the order, the level and the fines.
LEAST_EPOCH = 5000
RECOUNT_EFFORT = 8  # Per node, for such an update.
HOPELESS = 16  # In temperatures. Such a loss would be accepted once in ten million times.
FINE_GROWTH, FINE_DECAY = 1.05, 0.98  # Per epoch, while a limit is broken and while it is kept.
MOST_FINE = 30.0  # Times the least, for a mere target. A higher fine would freeze the machine.
MOST_RULE_FINE = 1e12  # Rules must hold in the end, so their fines are only kept finite.
# Most steps take one job. These shares take a stretch of jobs, or a family's run or its part.
STRETCH_SHARE, RUN_SHARE = 0.2, 0.25
LONGEST_STRETCH = 12.0  # Longer runs are taken less often, as they take longer to judge.
MATCH_SHARE = 0.6  # Of swaps between machines, in which the two stretches are about as long.
LONGEST_MATCH = 40.0
# A job's partner is on any machine at its own time, or of its family, or near it in time, or any.
MACHINE_SHARE, KIN_SHARE = 0.03, 0.3
REACH = 40.0  # In jobs per machine: how far in time a near partner may be.
MOST_SCANNED = 16  # Places on a machine, in search of the shortest changeover.

_NODES, _MACHINES = numba.from_dtype(NODE)[::1], numba.from_dtype(MACHINE)[::1]
_MATRIX, _LISTS = numba.float64[:, ::1], numba.int64[:, ::1]
_TABLES = numba.types.Tuple(
    (_MATRIX, numba.bool_[:, ::1], numba.float64[:, :, ::1], _MATRIX, numba.int64[::1])
)


@inlined
def _uniform(state: Any) -> float:
    """From 0 to below 1. The sum is unsigned, since the compiler assumes no signed overflow."""
    bits = np.uint64(state.random) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state.random = np.int64(bits)
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@inlined
def _below(state: Any, count: int) -> int:
    return int(_uniform(state) * count)


@inlined
def _spread(state: Any, most: float) -> int:
    """A random number from 1 to `most`, mostly a small one."""
    share = _uniform(state)
    return 1 + int(most * share * share * share * _uniform(state))


@inlined
def _after_work(pauses: Any, k: int, last: int, time: float, work: float) -> tuple[float, int]:
    """When the work is done, and the first pause from the k-th on that is then not over."""
    while work > 0 and k < last and time + work > pauses[k, 0] * UP:
        work -= max(0.0, pauses[k, 0] - time)
        time = pauses[k, 1]
        k += 1
    return time + work, k


@inlined
def _next_pause(pauses: Any, machine: Any, time: float) -> int:
    low, high = machine.first_pause, machine.last_pause
    while low < high:
        middle = (low + high) >> 1
        if pauses[middle, 1] > time:
            high = middle
        else:
            low = middle + 1
    return low


@inlined
def _setup(tables: Any, machine: Any, before: Any, node: Any) -> float:
    if node.row >= 0 and before.row >= 0:
        return tables[CHANGEOVERS][machine.table, before.row, node.row]
    return 0.0 if node.family == before.family else node.setup


@inlined
def _run(
    pauses: Any, machine: Any, free: float, setup: float, ready: float, work: float
) -> tuple[float, bool]:
    """A job's end, and whether it had to wait until it was ready."""
    last = machine.last_pause
    if machine.first_pause == last:
        return max(free + setup, ready) + work, ready > free + setup
    time, k = _after_work(pauses, _next_pause(pauses, machine, free), last, free, setup)
    has_waited = ready > time
    time = max(time, ready)
    while k < last and pauses[k, 0] <= time * UP:
        time = max(time, pauses[k, 1])
        k += 1
    return _after_work(pauses, k, last, time, work)[0], has_waited


@inlined
def _power(state: Any, load: float) -> float:
    return load * load if state.phi == 2 else load**state.phi


@inlined
def _load_energy(state: Any, machine: Any, load: float, is_idle: bool) -> float:
    power = state.power_price * _power(state, load) if state.power_price else 0.0
    if is_idle:
        return power
    over = max(load - state.level, 0.0)
    fine = machine.fine * max(load - state.target, 0.0)
    return power + machine.share * (state.load_price * load + state.curvature * over * over + fine)


@subroutine
def _set_load(state: Any, machine: Any, load: float, is_idle: bool) -> None:
    machine.load, machine.energy = load, _load_energy(state, machine, load, is_idle)
    slope = state.load_price + 2 * state.curvature * max(load - state.level, 0.0)
    machine.slope = machine.share * (slope + machine.fine * (load > state.target))
    if state.power_price and load > 0:
        machine.slope += state.power_price * state.phi * _power(state, load) / load


@inlined
def _faults(state: Any) -> float:
    return state.clashes + state.excess + max(state.moves - state.max_moves, 0.0)


@inlined
def _rule_energy(state: Any) -> float:
    fines = state.rule_fine * _faults(state) + state.move_price * state.moves
    return fines + state.penalty_price * state.penalties


@subroutine
def _count(state: Any, nodes: Any, machines: Any, job: int, sign: float) -> None:
    """Add what the job does to the rules in its present place, or with a sign of -1 remove it."""
    node = nodes[job]
    state.moves += sign * (node.home >= 0 and node.home != node.place)
    if node.place == len(machines) - 1:
        state.penalties += sign * node.penalty
        return
    machine = machines[node.place]
    state.excess -= max(machine.demand - machine.capacity, 0.0)
    machine.demand += sign * node.demand
    state.excess += max(machine.demand - machine.capacity, 0.0)
    other = node.next_apart
    while other != job:
        state.clashes += sign * (nodes[other].place == node.place)
        other = nodes[other].next_apart


@inlined
def _link(state: Any, nodes: Any, machines: Any, job: int, anchor: int) -> None:
    """Take the job out of its ring, and put it after the anchor."""
    node = nodes[job]
    nodes[node.previous].next, nodes[node.next].previous = node.next, node.previous
    node.previous, node.next = anchor, nodes[anchor].next
    nodes[node.next].previous = nodes[anchor].next = job
    if state.has_rules and node.place != nodes[anchor].place:
        _count(state, nodes, machines, job, -1.0)
        node.place = nodes[anchor].place
        _count(state, nodes, machines, job, 1.0)
    node.place = nodes[anchor].place


@inlined
def _mark(state: Any, nodes: Any, machines: Any, lists: Any, k: int) -> None:
    """Note that this node has a new previous one."""
    node = nodes[k]
    before, machine = nodes[node.previous], machines[node.place]
    if machine.touched != state.step:
        machine.touched, machine.pending, machine.anchor = state.step, 0, node.previous
        lists[TOUCHED, state.touched] = node.place
        state.touched += 1
    elif before.moved != state.step and before.rank < nodes[machine.anchor].rank:
        machine.anchor = node.previous
    machine.pending += node.marked != state.step
    node.marked = state.step


@subroutine
def _move(
    state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, job: int, anchor: int
) -> bool:
    """Relink a job and log it. False if it may not go there, or has been moved already."""
    node, place = nodes[job], nodes[anchor].place
    if node.moved == state.step or job == anchor:
        return False
    if place == len(machines) - 1:
        if node.penalty == np.inf:
            return False
    elif not tables[SETS][node.set, place] or tables[SIZES][job, machines[place].type] == np.inf:
        return False
    lists[MOVED, state.journal], lists[MOVED_FROM, state.journal] = job, node.previous
    state.journal += 1
    state.effort += 3
    if node.marked == state.step:
        machines[node.place].pending -= 1
    node.marked, node.moved = 0, state.step
    follower = node.next
    _link(state, nodes, machines, job, anchor)
    _mark(state, nodes, machines, lists, job)
    _mark(state, nodes, machines, lists, follower)
    _mark(state, nodes, machines, lists, node.next)
    return True


@subroutine
def _anchor_at(state: Any, nodes: Any, place: int, time: float) -> int:
    """The last node of a machine that starts before this time."""
    k = state.jobs + place
    while nodes[k].next < state.jobs and nodes[nodes[k].next].start < time:
        k = nodes[k].next
        state.effort += 1
    return k


@inlined
def _block(state: Any, nodes: Any, job: int) -> tuple[int, int]:
    """The first and last job of a random stretch around this one, often its family's run."""
    first = last = job
    draw = _uniform(state)
    if draw < STRETCH_SHARE:
        for _ in range(_spread(state, LONGEST_STRETCH)):
            last = nodes[last].next if nodes[last].next < state.jobs else last
    elif draw < STRETCH_SHARE + RUN_SHARE and nodes[job].kin_count > 1:
        family, sides = nodes[job].family, _uniform(state)
        while sides < 0.75 and nodes[nodes[first].previous].family == family:
            first = nodes[first].previous
        while sides > 0.25 and nodes[nodes[last].next].family == family:
            last = nodes[last].next
        if nodes[last].rank - nodes[first].rank > LONGEST_STRETCH / _uniform(state):
            return job, job
    return first, last


@subroutine
def _matched(state: Any, nodes: Any, job: int, other: int) -> tuple[int, int]:
    """The last jobs of two stretches from these on that delay little else if they are swapped."""
    last, their_last, least = job, other, np.inf
    offset = nodes[job].start - nodes[other].start
    for _ in range(1 + _spread(state, LONGEST_MATCH)):
        ahead = nodes[job].end - nodes[other].end
        miss = abs(ahead - offset)
        if miss <= least:
            last, their_last, least = job, other, miss
        if ahead < offset:
            job = nodes[job].next
        else:
            other = nodes[other].next
        if max(job, other) >= state.jobs:
            break
    return last, their_last


@inlined
def _partner(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, job: int) -> int:
    """A node to put the job beside, or to swap it with."""
    node, draw = nodes[job], _uniform(state)
    if draw < MACHINE_SHARE:
        goes_home = node.home >= 0 and _uniform(state) < 0.5
        place = node.home if goes_home else _below(state, len(machines))
        return _anchor_at(state, nodes, place, node.start)
    if draw < MACHINE_SHARE + KIN_SHARE and node.kin_count > 1:
        return lists[KIN, node.first_kin + _below(state, node.kin_count)]
    if draw < state.near_share:
        distance = _spread(state, REACH * len(machines))
        position = node.position + (distance if _uniform(state) < 0.5 else -distance)
        if 0 <= position < state.jobs:
            return lists[ORDER, position]
    other, sizes = _below(state, len(nodes)), tables[SIZES]
    for _ in range(state.rivals):  # Where types differ, most machines are far too slow for it.
        rival = _below(state, len(nodes))
        theirs, best = machines[nodes[rival].place].type, machines[nodes[other].place].type
        other = rival if sizes[job, theirs] < sizes[job, best] else other
    return other


@subroutine
def _cheapest_anchor(state: Any, nodes: Any, machines: Any, tables: Any, job: int, k: int) -> int:
    """Of some nodes from this one on, the one after which the job adds the least set-up."""
    node, machine = nodes[job], machines[nodes[k].place]
    first, best, least = k, k, np.inf
    for _ in range(MOST_SCANNED):
        here = nodes[k]
        added = _setup(tables, machine, here, node)
        if here.next < state.jobs:
            added += _setup(tables, machine, node, nodes[here.next])
            added -= _setup(tables, machine, here, nodes[here.next])
        if added < least and job != k and job != here.next:
            best, least = k, added
        k = here.next
        state.effort += 1
        if k == first:
            break
    return best


@subroutine
def _fit_in(
    state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, job: int, other: int
) -> bool:
    """Put the job where it adds the least set-up near the other, or so exchange the two."""
    vacated, anchor = nodes[job].previous, nodes[other].previous
    if other < state.jobs and nodes[other].place != nodes[job].place and _uniform(state) < 0.5:
        best = _cheapest_anchor(state, nodes, machines, tables, other, vacated)
        if not _move(state, nodes, machines, lists, tables, other, best):
            return False
    best = _cheapest_anchor(state, nodes, machines, tables, job, anchor)
    return _move(state, nodes, machines, lists, tables, job, best)


@inlined
def _propose(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any) -> bool:
    """Move a stretch of jobs, or swap two. False if that is not allowed."""
    count = state.jobs
    job = _below(state, count)
    if _uniform(state) < state.focus:
        if state.has_links:  # Late jobs take the least time to judge, and decide the makespan.
            job = lists[ORDER, count - _spread(state, float(count))]
        else:
            rival = _below(state, count)
            if machines[nodes[rival].place].load > machines[nodes[job].place].load:
                job = rival
    other = _partner(state, nodes, machines, lists, tables, job)
    if state.fit_share and _uniform(state) < state.fit_share:
        return _fit_in(state, nodes, machines, lists, tables, job, other)
    first, last = _block(state, nodes, job)
    is_swap = other < count and _uniform(state) < 0.5
    their_first, their_last = _block(state, nodes, other) if other < count else (other, other)
    if is_swap and nodes[job].place != nodes[other].place and _uniform(state) < MATCH_SHARE:
        last, their_last = _matched(state, nodes, first, their_first)
    if nodes[job].place == nodes[other].place:
        is_apart = (
            nodes[last].rank < nodes[their_first].rank or nodes[their_last].rank < nodes[first].rank
        )
        if not is_apart or nodes[job].place == len(machines) - 1:
            return False
    vacated = nodes[first].previous
    anchor = their_last if is_swap or _uniform(state) < 0.5 else nodes[their_first].previous
    if is_swap and anchor == vacated:
        first, last, their_first, their_last = their_first, their_last, first, last
        vacated, anchor = nodes[first].previous, their_last
    if anchor in (vacated, last):
        return False
    is_swap = is_swap and nodes[last].next != their_first
    for _ in range(1 + is_swap):
        while anchor != last:
            follower = nodes[first].next
            if not _move(state, nodes, machines, lists, tables, first, anchor):
                return False
            anchor, first = first, follower
        first, last, anchor = their_first, their_last, vacated
    return True


@subroutine
def _follow(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any) -> bool:
    """Groups follow a moved job, successors a rejected one, and predecessors an accepted one."""
    rejected, k = len(machines) - 1, 0
    while k < state.journal:
        job = lists[MOVED, k]
        node, k = nodes[job], k + 1
        other = node.next_together
        if nodes[other].place != node.place:
            is_plain = node.place == rejected or _uniform(state) < 0.5
            anchor = job if is_plain else _anchor_at(state, nodes, node.place, nodes[other].start)
            if not _move(state, nodes, machines, lists, tables, other, anchor):
                return False
        is_out = node.place == rejected
        low = node.first_successor if is_out else node.first_link
        for link in range(low, node.last_link if is_out else node.first_successor):
            other = tables[LINKS][link]
            if (nodes[other].place == rejected) != is_out and not _move(
                state, nodes, machines, lists, tables, other, node.previous
            ):
                return False
    return True


@inlined
def _estimate(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any) -> float:
    """The step's change in the energy of lateness and loads. It errs mostly on the low side."""
    pauses, change, reach = tables[PAUSES], 0.0, 0.0
    for t in range(state.touched):
        place = lists[TOUCHED, t]
        if place == len(machines) - 1:
            for k in range(state.journal):
                node = nodes[lists[MOVED, k]]
                if node.place == place:
                    change -= state.lateness_price * node.late + node.push * node.end
            continue
        machine, own = machines[place], nodes[state.jobs + place]
        node, pending = nodes[machine.anchor], machine.pending
        time = node.end
        while pending and node.next < state.jobs:
            job, before = node.next, node
            node = nodes[job]
            work = tables[SIZES][job, machine.type] / machine.speed
            setup = _setup(tables, machine, before, node)
            time = _run(pauses, machine, time, setup, node.ready, work)[0]
            change += state.lateness_price * (node.weight * max(time - node.due, 0.0) - node.late)
            if time < node.end:
                change += node.push * (time - node.end)
            for link in range(node.first_successor, node.last_link if time > node.end else 0):
                successor = nodes[tables[LINKS][link]]
                if successor.marked != state.step and time > successor.start:
                    change += successor.flow * (time - successor.start)
                    reach = max(reach, time + successor.tail)
            pending -= node.marked == state.step
            state.effort += 1
        load = time
        if not pending:
            change += node.carry * (time - node.end)
            reach = max(reach, time + nodes[node.next].tail)
            pause = _next_pause(pauses, machine, time)
            load = _after_work(pauses, pause, machine.last_pause, time, machine.done - node.done)[0]
            if machine.waits > node.waits:
                load = max(load, machine.load)
        change += _load_energy(state, machine, load, own.next >= state.jobs) - machine.energy
    if state.has_links and reach > state.makespan:
        # Some machine will end that late. The rejected jobs' record stands in for it.
        longer = _load_energy(state, machines[-1], reach, False)
        return max(change, longer - _load_energy(state, machines[-1], state.makespan, False))
    return change


@subroutine
def _queue(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any) -> int:
    """List the jobs whose times may change, each after all that it waits for. -1 on a deadlock."""
    count, rejected = 0, len(machines) - 1
    if not state.has_links:
        for k in range(state.journal):
            lists[QUEUE, count] = lists[MOVED, k]
            count += nodes[lists[MOVED, k]].place == rejected
        for t in range(state.touched):
            job = nodes[machines[lists[TOUCHED, t]].anchor].next
            while job < state.jobs and lists[TOUCHED, t] != rejected:
                lists[QUEUE, count] = job
                job, count = nodes[job].next, count + 1
        return count
    # Only the part of the order that holds the new links needs sorting.
    low, high = state.jobs, 0
    for k in range(state.journal):
        node = nodes[lists[MOVED, k]]
        left = lists[MOVED_FROM, k]
        for link in range(node.first_link, node.first_successor):
            high = max(high, nodes[tables[LINKS][link]].position)
        for job in (lists[MOVED, k], node.next, nodes[left].next):
            if job < state.jobs:
                low, high = min(low, nodes[job].position), max(high, nodes[job].position)
                if nodes[job].previous < state.jobs:
                    high = max(high, nodes[nodes[job].previous].position)
    for position in range(low, high + 1):
        depth = 0 if nodes[lists[ORDER, position]].timed != state.step else -1
        lists[STACK, 0] = lists[ORDER, position]
        while depth >= 0:
            node = nodes[lists[STACK, depth]]
            node.timed, awaited = -state.step, -1
            before = node.first_link - 1  # Stands for the link to the machine's previous job.
            for link in range(before, before if node.place == rejected else node.first_successor):
                job = node.previous if link == before else tables[LINKS][link]
                if (
                    job < state.jobs
                    and nodes[job].position >= low
                    and nodes[job].timed != state.step
                ):
                    awaited = job
            if awaited < 0:
                node.timed, lists[QUEUE, count] = state.step, lists[STACK, depth]
                count, depth = count + 1, depth - 1
            elif nodes[awaited].timed == -state.step:
                return -1
            else:
                depth += 1
                lists[STACK, depth] = awaited
    state.effort += count
    for position in range(low + count, state.jobs):
        lists[QUEUE, position - low] = lists[ORDER, position]
    return state.jobs - low


@subroutine
def _change(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, count: int) -> float:
    """Time the queue on trial, and return the true change in the energy of lateness and loads."""
    lateness, step = 0.0, state.step
    state.effort += count
    for k in range(count):
        job = lists[QUEUE, k]
        node = nodes[job]
        lateness -= node.late
        if node.place == len(machines) - 1:
            continue
        machine, before, ready = machines[node.place], nodes[node.previous], node.release
        for link in range(node.first_link, node.first_successor):
            other = nodes[tables[LINKS][link]]
            ready = max(ready, other.trial if other.timed == step else other.end)
        free = before.trial if before.timed == step else before.end
        work = tables[SIZES][job, machine.type] / machine.speed
        setup = _setup(tables, machine, before, node)
        node.trial, node.timed = _run(tables[PAUSES], machine, free, setup, ready, work)[0], step
        lateness += node.weight * max(node.trial - node.due, 0.0)
    change = state.lateness_price * lateness
    for t in range(len(machines) if state.has_links else state.touched):
        place = t if state.has_links else lists[TOUCHED, t]
        if place < len(machines) - 1:
            job = nodes[state.jobs + place].previous
            load = nodes[job].trial if nodes[job].timed == step else nodes[job].end
            change += _load_energy(state, machines[place], load, job >= state.jobs)
            change -= machines[place].energy
    return change


@subroutine
def _settle(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, count: int) -> None:
    """Time the queue for good, and update the loads."""
    state.effort += count + len(machines) // 4
    for k in range(count):
        job = lists[QUEUE, k]
        node = nodes[job]
        if state.has_links:
            node.position = state.jobs - count + k
            lists[ORDER, node.position] = job
        state.lateness -= node.late
        node.late, node.ready = 0.0, node.release
        if node.place == len(machines) - 1:
            node.flow = node.tail = node.push = 0.0
            continue
        for link in range(node.first_link, node.first_successor):
            node.ready = max(node.ready, nodes[tables[LINKS][link]].end)
        machine, before = machines[node.place], nodes[node.previous]
        work = tables[SIZES][job, machine.type] / machine.speed
        setup = _setup(tables, machine, before, node)
        node.end, has_waited = _run(tables[PAUSES], machine, before.end, setup, node.ready, work)
        node.start = node.ready if has_waited else max(node.ready, before.end + setup)
        node.done, node.waits = before.done + setup + work, before.waits + has_waited
        node.rank, node.late = before.rank + 1, node.weight * max(node.end - node.due, 0.0)
        state.lateness += node.late
    state.makespan = 0.0
    for place in range(len(machines) - 1):
        own, machine = nodes[state.jobs + place], machines[place]
        last = nodes[own.previous]
        if state.has_links or machine.touched == state.step:
            machine.done, machine.waits = last.done, last.waits
            _set_load(state, machine, last.end, own.next >= state.jobs)
        state.makespan = max(state.makespan, machine.load * (own.next < state.jobs))


@subroutine
def _price_delay(state: Any, nodes: Any, machines: Any, tables: Any, job: int) -> None:
    """Work out a job's marginal costs from those of the jobs that follow it."""
    node = nodes[job]
    if node.place == len(machines) - 1:
        return
    follower, machine = nodes[node.next], machines[node.place]
    node.push, node.carry, tail = 0.0, 0.0, 0.0
    if node.next < state.jobs:
        tail = follower.tail + _setup(tables, machine, node, follower)
        if follower.waits == node.waits:
            node.carry = follower.carry + follower.push
            node.carry += state.lateness_price * follower.weight * (follower.late > 0)
    for link in range(node.first_successor, node.last_link):
        successor = nodes[tables[LINKS][link]]
        tail = max(tail, successor.tail)
        if successor.ready == node.end and successor.waits > nodes[successor.previous].waits:
            node.push += successor.flow
    node.tail = tail + tables[SIZES][job, machine.type] / machine.speed
    node.flow = node.push + node.carry + state.lateness_price * node.weight * (node.late > 0)
    node.flow += machine.slope * (node.waits == machine.waits)


@subroutine
def _accept(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, count: int) -> None:
    _settle(state, nodes, machines, lists, tables, count)
    for k in range(count - 1, -1, -1) if state.has_links else range(0):
        _price_delay(state, nodes, machines, tables, lists[QUEUE, k])
    for t in range(state.touched if state.lateness_price and not state.has_links else 0):
        job = nodes[state.jobs + lists[TOUCHED, t]].previous
        while job < state.jobs and lists[TOUCHED, t] < len(machines) - 1:
            _price_delay(state, nodes, machines, tables, job)
            job = nodes[job].previous
    state.effort += count
    for k in range(state.journal):
        for job in (lists[MOVED, k], nodes[lists[MOVED, k]].next, nodes[lists[MOVED_FROM, k]].next):
            lists[CHANGED, state.changed] = job
            state.changed += not nodes[job].is_changed
            nodes[job].is_changed = True
    _keep_if_best(state, nodes, machines, lists)


@subroutine
def _keep_if_best(state: Any, nodes: Any, machines: Any, lists: Any) -> None:
    """As in the incumbent, a tie goes to fewer moves, and then to the second goal."""
    if state.makespan > state.deadline or _faults(state) > ROUNDING:
        return
    cost = state.makespan_weight * state.makespan + state.lateness_weight * state.lateness
    cost += state.penalties
    for place in range(len(machines) - 1 if state.power_weight else 0):
        cost += state.power_weight * _power(state, machines[place].load)
    second = state.makespan if state.lateness_weight else state.lateness
    slack = ROUNDING * abs(cost)
    if cost >= state.best_cost - slack:
        is_no_better = (state.moves, second * (1 + ROUNDING)) >= (
            state.best_moves,
            state.best_second,
        )
        if is_no_better or cost > state.best_cost + slack:
            return
    state.best_cost, state.best_moves, state.best_second = cost, state.moves, second
    for k in range(state.changed):
        node = nodes[lists[CHANGED, k]]
        node.best_previous, node.is_changed = node.previous, False
    state.changed = 0


@subroutine
def _steer(state: Any, nodes: Any, machines: Any) -> None:
    """Adapt the fines, and set the level at which the loads' slopes add up to the makespan's."""
    count = len(machines) - 1
    factor = FINE_GROWTH if _faults(state) > ROUNDING else FINE_DECAY
    least = state.least_rule_fine
    state.rule_fine = min(max(state.rule_fine * factor, least), least * MOST_RULE_FINE)
    if state.target_step and state.best_cost < np.inf:
        state.target = min(state.target, state.best_cost - state.target_step)
    most = state.least_fine * (MOST_FINE if state.target < state.deadline else MOST_RULE_FINE)
    for place in range(count):
        machine = machines[place]
        factor = FINE_GROWTH if machine.load > state.target else FINE_DECAY
        machine.fine = min(max(machine.fine * factor, state.least_fine), most)
    machines[count].fine = state.least_fine
    state.curvature = state.makespan_price / (2 * state.depth)
    level = -state.depth
    for _ in range(count if state.makespan_price else 0):
        total = above = 0.0
        for place in range(count):
            if machines[place].load > level and nodes[state.jobs + place].next < state.jobs:
                total += machines[place].share * machines[place].load
                above += machines[place].share
        if not above or (total - state.depth) / above <= level:
            break
        level = (total - state.depth) / above
    state.level = level


@inlined
def _step(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any) -> bool:
    """Propose a step and judge it. If it is not taken, its moves are still to be undone."""
    fined = _rule_energy(state)
    if not _propose(state, nodes, machines, lists, tables):
        return False
    if state.has_rules and not _follow(state, nodes, machines, lists, tables):
        return False
    fined -= _rule_energy(state)
    estimate = _estimate(state, nodes, machines, lists, tables) - fined
    if estimate > HOPELESS * state.temperature:
        return False
    bearable = -state.temperature * np.log(1 - _uniform(state))
    count = _queue(state, nodes, machines, lists, tables) if estimate <= bearable else -1
    if count < 0:
        return False
    change = _change(state, nodes, machines, lists, tables, count) - fined
    if not change <= bearable:
        return False
    _accept(state, nodes, machines, lists, tables, count)
    if change > state.temperature:
        state.temperature *= 1 - state.gain
    return True


@subroutine
def _epoch(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any, effort: int) -> None:
    """The temperature rises with each step and falls with each one uphill, to keep their rate."""
    state.rate *= state.cooling
    warming = 1 + state.gain * state.rate
    while state.effort < effort:
        state.temperature = min(state.temperature * warming, state.hottest)
        state.step += 1
        state.effort += STEP_EFFORT
        state.journal = state.touched = 0
        if not _step(state, nodes, machines, lists, tables):
            for k in range(state.journal - 1, -1, -1):
                _link(state, nodes, machines, lists[MOVED, k], lists[MOVED_FROM, k])


@subroutine
def _recount(state: Any, nodes: Any, machines: Any, lists: Any, tables: Any) -> None:
    """Make all sums afresh from the queue of all jobs, so that no rounding builds up."""
    state.step += 1
    state.lateness = state.penalties = state.excess = state.moves = state.clashes = 0.0
    for place in range(len(machines)):
        machines[place].demand, machines[place].touched = 0.0, state.step
    for job in range(state.jobs):
        nodes[job].late = 0.0
        if state.has_rules:
            _count(state, nodes, machines, job, 1.0)
    state.clashes /= 2  # Each was met from both sides.
    _settle(state, nodes, machines, lists, tables, state.jobs)
    _keep_if_best(state, nodes, machines, lists)
    _steer(state, nodes, machines)
    for place in range(len(machines) - 1):
        is_idle = nodes[state.jobs + place].next >= state.jobs
        _set_load(state, machines[place], machines[place].load, is_idle)


@kernel(numba.void(numba.from_dtype(STATE)[::1], _NODES, _MACHINES, _LISTS, _TABLES, numba.int64))
def anneal(states: Any, nodes: Any, machines: Any, lists: Any, tables: Any, effort: int) -> None:
    """Go on until the count of effort reaches this. At first, ORDER must be free of deadlock."""
    state = states[0]
    jobs = state.jobs
    while True:
        if state.has_links or not state.step:
            queue = lists[ORDER, :jobs].copy()
        else:
            queue = np.argsort(nodes.rank[:jobs].astype(np.float64), kind="mergesort")
        for k in range(jobs):
            lists[QUEUE, k] = queue[k]
        _recount(state, nodes, machines, lists, tables)
        by_start = np.argsort(nodes.start[queue], kind="mergesort")
        for position in range(jobs - 1, -1, -1):
            job = lists[ORDER, position] = queue[by_start[position]]
            nodes[job].position = position
            _price_delay(state, nodes, machines, tables, job)
        state.effort += RECOUNT_EFFORT * len(nodes)
        if state.effort >= effort:
            return
        end = min(effort, state.effort + LEAST_EPOCH + EPOCH_EFFORT * len(nodes))
        _epoch(state, nodes, machines, lists, tables, end)


@kernel(numba.int64[:, ::1](numba.int64[::1], numba.int64))
def unlink(previous: Any, jobs: int) -> Any:
    """Each job's ring, and the jobs in an order that each ring follows."""
    found = np.empty((2, jobs), np.int64)
    position = jobs
    for own in range(jobs, len(previous)):
        job = previous[own]
        while job != own:
            position -= 1
            found[0, job], found[1, position] = own - jobs, job
            job = previous[job]
    return found
