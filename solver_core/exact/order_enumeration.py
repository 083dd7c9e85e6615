"""A complete search where the order matters. It takes every rule and goal, in little memory."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver_core.model.downtime import Downtime
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_LABEL
from solver_core.model.schedule import REJECTED
from solver_core.model.timing import NO_JOB
from solver_core.model.tolerances import BOUND_MARGIN, ROUNDING, RULE_SLACK, TIE
from solver_core.problem.tables import row_minimum
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.run.incumbent import Incumbent

SLICE_STEPS = 10_000  # Jobs and machines looked at between two looks for a stop.
MOST_QUICK_JOBS = 10  # With more, the search seldom ends within seconds.
SAFETY = 1 - ROUNDING / 10  # A cost is multiplied by this, so that rounding cannot make it false.
EARLY = 1 - BOUND_MARGIN  # And a time that is only estimated, by this.
ALWAYS_UP = Downtime(())


def suits_enumeration(timed: TimedProblem) -> bool:
    """Whether the search is likely to end soon. It is correct at any size."""
    return timed.job_count <= MOST_QUICK_JOBS


def enumerate_orders(incumbent: Incumbent, timed: TimedProblem) -> Iterator[None]:
    """Offer every plan under the cutoff that is met, and in the end prove the bound."""
    search, least, steps = _Search(timed), math.inf, 0
    stack: list[Iterator[_Node | None]] = [iter(search.roots())]
    while stack:
        for node in stack[-1]:
            steps += 5 + timed.machine_count + (timed.job_count if node else 0)
            if steps > SLICE_STEPS:
                incumbent.clock.charge(steps * 2e-6)
                steps = 0
                yield
            if node is None:
                continue
            if (bound := search.bound(node)) >= incumbent.strict_cutoff:
                least = min(least, bound)
                continue
            # Its cost is in the bound, so even a plan that is refused closes no more than that.
            least = min(least, cost := search.cost_of_stopping(node))
            if cost < incumbent.strict_cutoff:
                incumbent.offer(search.plan())
            stack.append(search.children(node))
            break
        else:
            stack.pop()
    incumbent.raise_bound(least * SAFETY)


class _Node(NamedTuple):
    """The job that was placed last, and the totals so far."""

    start: float
    job: int
    makespan: float
    paid: float  # for types and for lateness
    spare: float  # of the budget, in its whole units
    moves: int


class _Search:
    """A partial plan, which grows by one job at a time in the order of their starts.

    A machine gets its type with its first job, and the jobs that are never placed are rejected.
    """

    def __init__(self, timed: TimedProblem) -> None:
        instance, jobs, count = timed.instance, timed.job_count, timed.machine_count
        self._timed, self._instance = timed, instance
        self._cheapest = np.where(timed.allowed, instance.activation_costs, np.inf).argmin(axis=1)
        self._speeds = timed.speeds.tolist()
        self._classes = timed.machine_classes.tolist()
        self._urgent_first = np.lexsort((-timed.least_durations - timed.tails, timed.dues)).tolist()
        self._facts = np.column_stack([
            timed.heads, timed.least_durations, timed.tails, row_minimum(timed.sizes),
            timed.penalties, timed.dues, timed.late_costs * timed.lateness_weight,
        ]).tolist()  # fmt: skip
        self._last_wait = math.inf if timed.has_precedence else timed.releases.max(initial=0)
        self._longest_setup = float(timed.longest_setups.max(initial=0))
        self._downtimes = [instance.downtimes.get(i, ALWAYS_UP) for i in range(count)]

        self._types, self._places = self._cheapest.tolist(), [REJECTED] * jobs
        self._queues: list[list[int]] = [[] for _ in range(count)]
        self._free: list[float] = timed.busy.tolist()
        self._ends = [math.inf] * jobs

    def roots(self) -> list[_Node]:
        """The plan with no job on the cheapest types, unless even those are over the budget."""
        budget, types = self._instance.exact_budget, self._cheapest
        if not (self._timed.allowed.any(axis=1).all() and budget.allows(types)):
            return []
        spare = math.inf if budget.limit is None else budget.limit - budget.units_spent(types)
        spend = float(self._timed.spend[np.arange(len(types)), types].sum())
        return [_Node(0.0, NO_JOB, 0.0, spend, spare, 0)]

    def plan(self) -> OrderedPlan:
        """The partial plan, with the other jobs rejected."""
        order = [job for queue in self._queues for job in queue]
        return OrderedPlan(*(np.array(x, np.int64) for x in (self._types, self._places, order)))

    def children(self, node: _Node) -> Iterator[_Node | None]:
        """Place each possible next job, until the next one is asked for. None is only a pause."""
        timed, budget = self._timed, self._instance.exact_budget
        for rank in range(timed.machine_count):
            # Sorted anew, since a list kept at every depth would take jobs x machines of memory.
            machine = sorted(range(timed.machine_count), key=self._free.__getitem__)[rank]
            if self._queues[machine]:
                yield from self._append_each(node, machine)
            elif not any(
                self._classes[i] == self._classes[machine] and not self._queues[i]
                for i in range(machine)
            ):
                idle = self._types[machine]
                for kind in np.flatnonzero(timed.allowed[machine]).tolist():
                    extra = budget.units[machine, kind] - budget.units[machine, idle]
                    if extra <= node.spare:
                        spend = float(timed.spend[machine, kind] - timed.spend[machine, idle])
                        spare = node.spare if budget.limit is None else node.spare - extra
                        self._types[machine] = kind
                        bought = node._replace(paid=node.paid + spend, spare=spare)
                        yield from self._append_each(bought, machine)
                self._types[machine] = idle
            yield None

    def _append_each(self, node: _Node, machine: int) -> Iterator[_Node | None]:
        timed, queue, free = self._timed, self._queues[machine], self._free[machine]
        kind, down = self._types[machine], self._downtimes[machine]
        previous = queue[-1] if queue else NO_JOB
        for job in self._urgent_first:
            if self._places[job] != REJECTED:
                continue
            size, earlier = timed.sizes.item(job, kind), timed.predecessors.of(job).tolist()
            ready = max([timed.releases.item(job), *(self._ends[j] for j in earlier)])
            if math.inf in (size, ready) or not timed.sets[timed.job_sets[job], machine]:
                yield None
                continue
            set_up = down.after_work(free, self._setup(kind, previous, job))
            start = down.opening(max(set_up, ready))
            end = down.after_work(start, size / self._speeds[machine])
            moves = node.moves + (self._instance.homes.item(job) not in (NO_MACHINE, machine))
            # Of two jobs that could be placed in either order, only one order is tried.
            is_in_turn = (start, job) > node[:2] or node.job == previous or node.job in earlier
            is_in_limits = end <= timed.deadline and moves <= self._instance.max_moves
            if not (is_in_turn and is_in_limits and self._may_join(job, machine)):
                yield None
                continue
            *_, due, late_cost = self._facts[job]
            paid = node.paid + (late_cost * (end - due) if end * (1 - TIE) > due else 0)
            queue.append(job)
            self._places[job], self._ends[job], self._free[machine] = machine, end, end
            yield _Node(start, job, max(node.makespan, end), paid, node.spare, moves)
            self._places[job], self._ends[job], self._free[machine] = REJECTED, math.inf, free
            queue.pop()

    def _setup(self, kind: int, previous: int, job: int) -> float:
        timed = self._timed
        if previous != NO_JOB:
            source, target = timed.changeover_rows[previous], timed.changeover_rows[job]
            if NO_LABEL not in (source, target):
                return timed.changeovers.item(min(kind, len(timed.changeovers) - 1), source, target)
            if timed.families[previous] == timed.families[job] != NO_LABEL:
                return 0.0
        return timed.setups.item(job)

    def _may_join(self, job: int, machine: int) -> bool:
        if not self._timed.has_job_rules:
            return True
        instance, queue = self._instance, self._queues[machine]
        room = instance.capacities[machine] * (1 + RULE_SLACK) * (1 + ROUNDING)
        apart, group = instance.apart_numbers[job], instance.together_numbers[job]
        mates = np.flatnonzero(instance.together_numbers == group) if group != NO_LABEL else ()
        return bool(
            instance.demands[[*queue, job]].sum() <= room
            and (apart == NO_LABEL or apart not in instance.apart_numbers[queue])
            and all(self._places[j] in (REJECTED, machine) for j in mates)
        )

    def cost_of_stopping(self, node: _Node) -> float:
        """The cost with all other jobs rejected; infinite if that breaks a rule."""
        timed, instance = self._timed, self._instance
        if not timed.may_reject and REJECTED in self._places:
            return math.inf
        is_left = np.array(self._places) == REJECTED
        if timed.has_job_rules:
            groups = instance.together_numbers
            moves = node.moves + (instance.homes[is_left] != NO_MACHINE).sum()
            is_split = set(groups[is_left]) & set(groups[~is_left]) - {NO_LABEL}
            if is_split or moves > instance.max_moves:
                return math.inf
        penalty = float(timed.penalties[is_left].sum())
        return node.paid + penalty + self._time_cost(node.makespan, 0.0)

    def bound(self, node: _Node) -> float:
        """No plan that goes on from here costs less."""
        now, paid, makespan, work = node.start, node.paid, node.makespan, 0.0
        # A job starts as early as it can, so a machine that was passed over may get no more.
        openings = sorted(
            (max(free, now), speed)
            for free, speed, down in zip(self._free, self._speeds, self._downtimes, strict=True)
            if now <= self._last_wait
            or now <= down.opening(max(down.after_work(free, self._longest_setup), self._last_wait))
        )
        soonest = openings[0][0] if openings else math.inf
        for place, facts in zip(self._places, self._facts, strict=True):
            if place == REJECTED:
                head, duration, tail, size, penalty, due, late_cost = facts
                end = ((head if head > soonest else soonest) + duration) * EARLY
                if penalty == math.inf:
                    makespan = max(makespan, end + tail * EARLY)
                    work += size
                if end == math.inf:
                    paid += penalty
                elif end > due:
                    paid += min(late_cost * (end - due), penalty)
        if work and paid < math.inf:
            makespan = max(makespan, _level(openings, work) * EARLY)
        if makespan > self._timed.deadline or paid == math.inf:
            return math.inf
        return paid + self._time_cost(makespan, work * EARLY)

    def _time_cost(self, makespan: float, more_work: float) -> float:
        timed = self._timed
        if not timed.power_weight:
            return timed.makespan_weight * makespan
        loads = np.array(self._free)
        power = (loads**timed.phi).sum()
        if more_work:
            # Hölder's inequality: the power sum is least if the work is shared out ideally.
            shares = (timed.speeds / timed.speeds.max()) ** (1 / (timed.phi - 1))
            ideal = shares * (loads @ timed.speeds + more_work) / (shares @ timed.speeds)
            power = max(power, ((ideal * EARLY) ** timed.phi).sum())
        return timed.makespan_weight * makespan + timed.power_weight * float(power)


def _level(openings: list[tuple[float, float]], work: float) -> float:
    """When machines, each a first moment and a speed, sorted, can have done this work."""
    level, speeds = math.inf, 0.0
    for opening, speed in openings:
        if opening >= level:
            break
        work, speeds = work + opening * speed, speeds + speed
        level = work / speeds
    return level
