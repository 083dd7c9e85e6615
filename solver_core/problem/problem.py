"""An instance as the engines see it: every rule lowered to a few primitives."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import BOUND_MARGIN, ROUNDING
from solver_core.problem.grid import Grid
from solver_core.problem.tables import decimal_step, row_minimum


class Plan(NamedTuple):
    """A type per machine and a place per job of a problem. It may break rules."""

    types: Ints
    places: Ints


@dataclass(frozen=True, eq=False)
class Problem:
    """Has the same optimum as its instance. Its jobs are the unpinned ones, merged by `together`.

    The cost is `makespan_weight * makespan + power_weight * sum(load ** phi)`, plus `spend` and
    the penalties. A rule that cannot bind is left out. Limits include the contract's slack.
    """

    instance: Instance
    job_of: Ints  # per job of the instance: its job here, or -1 if it is pinned
    pins: Ints  # per job of the instance, with those that stay together with a pinned one

    sizes: Floats  # jobs x types
    penalties: Floats
    demands: Floats
    job_sets: Ints  # each job's row in `sets`
    sets: Bools  # sets x machines: where a job may run
    labels: Lists  # per job: the labels that it may not share with another on its machine
    homes: Lists  # per job: the home of each member that has one, if the moves are limited
    preferred: Lists  # the same, limited or not: search keeps near these, but no bound sees them

    speeds: Floats
    busy: Floats
    pinned: Bools  # such a machine counts for the makespan even if it gets no more jobs
    base: Floats  # machines x types: the pinned work
    capacities: Floats  # what the pinned jobs leave
    allowed: Bools  # machines x types
    stand_ins: Ints  # machines x types: the type itself, or an allowed one that dominates it
    costs: Floats  # machines x types, in the budget's units; all 0 if the budget cannot bind
    spend: Floats  # machines x types: what the type adds to the cost

    budget: float
    max_moves: float
    deadline: float
    makespan_weight: float
    power_weight: float
    phi: float

    @property
    def job_count(self) -> int:
        """Pinned jobs do not count, and jobs that stay together count as one."""
        return len(self.sizes)

    @property
    def machine_count(self) -> int:
        """As in the instance. Kernels use this number as the place of rejected jobs."""
        return len(self.speeds)

    @property
    def type_count(self) -> int:
        """Types that no machine may take count too, so the numbers are the instance's."""
        return self.sizes.shape[1]

    @cached_property
    def live(self) -> Bools:
        """The types on which some job can run."""
        return np.array([np.isfinite(column).any() for column in self.sizes.T], dtype=bool)

    @cached_property
    def least_sizes(self) -> Floats:
        """Each job's size on its best type; infinite if it can run on none."""
        return row_minimum(self.sizes)

    @cached_property
    def may_reject(self) -> bool:
        """Whether some job has a finite penalty."""
        return bool(np.isfinite(self.penalties).any())

    @cached_property
    def types_are_fixed(self) -> bool:
        """Whether every machine has exactly one allowed type."""
        return bool((self.allowed.sum(axis=1) == 1).all())

    @cached_property
    def has_capacities(self) -> bool:
        """Whether some machine's capacity can bind."""
        return bool(np.isfinite(self.capacities).any())

    @property
    def has_homes(self) -> bool:
        """Whether a limit on moves can bind. Without one, homes are only `preferred`."""
        return len(self.homes.values) > 0

    @cached_property
    def has_job_rules(self) -> bool:
        """Whether more than its size decides where a job may go."""
        has_labels = len(self.labels.values) > 0
        return self.has_capacities or self.has_homes or has_labels or not self.sets.all()

    @property
    def is_pure_makespan(self) -> bool:
        """Whether the cost of every schedule is its makespan."""
        return self.makespan_weight == 1 and not self.may_reject

    @property
    def is_pure_spend(self) -> bool:
        """Whether the cost of every schedule is that of its types."""
        return not (self.makespan_weight or self.power_weight or self.may_reject)

    @property
    def is_packing(self) -> bool:
        """Whether, on given types and at a given makespan, it only matters that the jobs fit."""
        return self.is_pure_makespan or self.is_pure_spend

    @cached_property
    def step(self) -> float:
        """Every machine's work is a multiple of this, unless it is 0."""
        return decimal_step(self.sizes, self.base)

    @cached_property
    def makespans(self) -> Grid:
        """The values that a makespan can take: a busy time plus whole steps of work."""
        return Grid(self.step / self.speeds, self.busy)

    @cached_property
    def cost_grid(self) -> Grid:
        """The values that a cost can take, to which a bound may be rounded up."""
        if self.is_pure_makespan:
            return self.makespans
        weights = np.array([self.makespan_weight, self.power_weight])
        tick = self.makespans.tick
        is_even = tick > 0 and np.ptp(self.speeds) == 0 and not self.busy.any()
        step = 0.0
        if not weights.any() or (is_even and (self.phi % 1 == 0 or not self.power_weight)):
            with np.errstate(over="ignore", invalid="ignore"):
                ticks = (weights * tick ** np.array([1, self.phi]))[weights > 0]
            if ((ticks > 0) & np.isfinite(ticks)).all():
                step = decimal_step(ticks, self.spend, self.penalties)
        return Grid(np.array([step]), np.zeros(1))

    @cached_property
    def longest_load(self) -> float:
        """No machine ends later, in any plan."""
        work = -row_minimum(np.where(np.isfinite(self.sizes), -self.sizes, 0)).sum()
        loads = self.busy + (work + self.base.max(axis=1)) / self.speeds
        return float(loads.max(initial=0)) * (1 + BOUND_MARGIN)

    @cached_property
    def ceiling(self) -> float:
        """More than any schedule costs, so a bound that reaches it proves that there is none."""
        makespan = min(self.longest_load, self.deadline)
        total = self.makespan_weight * makespan + self.spend.max(axis=1).sum()
        total += self.power(np.maximum(self.busy, makespan)).sum()
        return 2 * float(total + self.penalties.sum(where=np.isfinite(self.penalties))) or 1.0

    def longest_makespan(self, cost: float) -> float:
        """No schedule that costs this much or less has a longer makespan."""
        limits = [self.deadline, self.longest_load]
        if self.makespan_weight:
            limits.append(cost / self.makespan_weight)
        if self.power_weight:
            limits.append((cost / self.power_weight) ** (1 / self.phi) * (1 + ROUNDING))
        return min(limits)

    def power(self, loads: Floats) -> Floats:
        """Each load's term in the cost: `power_weight * load ** phi`."""
        if not self.power_weight:
            return np.zeros(np.shape(loads))  # The power may overflow where it does not count.
        with np.errstate(over="ignore"):
            return self.power_weight * loads**self.phi

    def chosen(self, table: np.ndarray, types: Ints) -> np.ndarray:
        """Each machine's entry, for its type, in a table of machines x types."""
        return table[np.arange(len(types)), types]

    def loads(self, plan: Plan) -> Floats:
        """Each machine's load from the jobs that have a machine."""
        jobs = np.flatnonzero(plan.places >= 0)
        machines = plan.places[jobs]
        work = np.bincount(machines, self.sizes[jobs, plan.types[machines]], self.machine_count)
        return self.busy + (self.chosen(self.base, plan.types) + work) / self.speeds

    def makespan_and_cost(self, plan: Plan) -> tuple[float, float]:
        """Evaluate a plan quickly, without checking any rule."""
        loads = self.loads(plan)
        counts = np.bincount(plan.places + 1, None, len(self.speeds) + 1)
        makespan = float(loads.max(where=self.pinned | (counts[1:] > 0), initial=0))
        rest = self.power(loads).sum() + self.chosen(self.spend, plan.types).sum()
        rest += self.penalties[plan.places < 0].sum()
        return makespan, self.makespan_weight * makespan + float(rest)

    def with_types(self, types: Ints) -> Problem:
        """The narrower problem on these types, which must fit the budget."""
        allowed = np.arange(self.type_count) == types[:, None]
        sizes = np.where(allowed.any(axis=0), self.sizes, np.inf)
        return replace(self, sizes=sizes, allowed=allowed, costs=0 * self.costs, budget=0.0)

    def with_pins(self, plan: Plan, jobs: Bools) -> Problem:
        """The narrower problem with these jobs pinned as planned. There must be no job rules."""
        kept = np.flatnonzero(~jobs)
        machines = plan.places[jobs]
        base = self.base.copy()
        np.add.at(base, (machines, plan.types[machines]), self.sizes[jobs, plan.types[machines]])
        job_of = np.append(np.where(jobs, -1, np.cumsum(~jobs) - 1), -1)[self.job_of]
        none = Lists.empty(len(kept))
        return replace(
            self, job_of=job_of, pins=self._assignment(plan),
            sizes=self.sizes[kept], penalties=self.penalties[kept], demands=self.demands[kept],
            job_sets=self.job_sets[kept], labels=none, homes=none, preferred=none,
            base=base, pinned=self.pinned | (np.bincount(machines, minlength=len(base)) > 0),
        )  # fmt: skip

    def schedule(self, plan: Plan) -> Schedule:
        """The instance's schedule. Raises ScheduleError if the plan breaks a rule."""
        return Schedule(self.instance, plan.types, self._assignment(plan))

    def plan_of(self, types: Ints, assignment: Ints) -> Plan:
        """The plan for the instance's choices; a merged job follows one of its members."""
        places = np.empty(self.job_count + 1, dtype=np.int64)
        places[self.job_of] = assignment
        return Plan(self.chosen(self.stand_ins, types), places[:-1])

    def _assignment(self, plan: Plan) -> Ints:
        return np.where(self.job_of < 0, self.pins, np.append(plan.places, 0)[self.job_of])
