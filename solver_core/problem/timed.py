"""An instance in which the order matters, as the engines for orders see it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.base.lists import Lists
from solver_core.model.instance import NO_LABEL, Instance
from solver_core.model.precedence import topological_order
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import BOUND_MARGIN, TIE
from solver_core.problem.grid import RESOLUTION, Grid
from solver_core.problem.tables import decimal_step, row_classes, row_minimum

MOST_SPEEDS = 20  # With more different speeds, a common step of time is too fine to help.


class OrderedPlan(NamedTuple):
    """Types, places, and all jobs in an order that each machine follows. It may break rules."""

    types: Ints
    places: Ints
    order: Ints


@dataclass(frozen=True, eq=False)
class TimedProblem:
    """Has the same jobs, machines and optimum as its instance. Kernels can take its arrays.

    Capacities, groups, moves and the budget are read from the instance, and a bound may ignore
    them. The cost is `makespan_weight * makespan + power_weight * sum(load ** phi)`, plus `spend`,
    the penalties, and `lateness_weight` times the lateness.
    """

    instance: Instance

    sizes: Floats  # jobs x types
    penalties: Floats  # infinite if the job is pinned, or one that must run needs it
    job_sets: Ints  # each job's row in `sets`
    sets: Bools  # sets x machines: where a job may run, by the pins and lists of its whole group
    families: Ints  # -1 for none
    setups: Floats
    changeover_rows: Ints  # -1 if the job's family is not listed
    changeovers: Floats  # (types or 1) x from x to
    releases: Floats
    dues: Floats
    late_costs: Floats  # 0 without a due date

    speeds: Floats
    busy: Floats
    allowed: Bools  # machines x types, without those that are dominated or beyond the budget
    stand_ins: Ints  # machines x types: the type itself, or an allowed one that dominates it
    spend: Floats  # machines x types: what the type adds to the cost
    down_starts: Ints  # machine i has the rows of `downtime` from entry i to entry i + 1
    downtime: Floats  # rows of (from, to), per machine in order of time and apart

    deadline: float  # with the contract's slack
    makespan_weight: float
    power_weight: float
    lateness_weight: float
    phi: float

    @property
    def job_count(self) -> int:
        """As in the instance."""
        return len(self.sizes)

    @property
    def machine_count(self) -> int:
        """As in the instance."""
        return len(self.speeds)

    @property
    def predecessors(self) -> Lists:
        """Per job, the jobs that it waits for."""
        return self.instance.predecessors

    @property
    def successors(self) -> Lists:
        """Per job, the jobs that wait for it."""
        return self.instance.successors

    @property
    def has_precedence(self) -> bool:
        """Whether some job waits for another."""
        return len(self.predecessors.values) > 0

    @cached_property
    def has_setups(self) -> bool:
        """Whether some job may need a set-up."""
        return bool(self.setups.any() or self.changeovers.any())

    @cached_property
    def has_job_rules(self) -> bool:
        """Whether the other jobs bear on where a job may go."""
        return any(map(self.instance.uses, ("capacities", "together", "apart", "max_moves")))

    @cached_property
    def may_reject(self) -> bool:
        """Whether some job has a finite penalty."""
        return bool(np.isfinite(self.penalties).any())

    @cached_property
    def live(self) -> Bools:
        """The types on which some job can run."""
        return np.array([np.isfinite(column).any() for column in self.sizes.T], dtype=bool)

    @cached_property
    def types_are_fixed(self) -> bool:
        """Whether every machine has exactly one allowed type."""
        return bool((self.allowed.sum(axis=1) == 1).all())

    @property
    def is_pure_makespan(self) -> bool:
        """Whether the cost of every schedule is its makespan."""
        return self.makespan_weight == 1 and not self.may_reject

    @cached_property
    def machine_classes(self) -> Ints:
        """A number per machine, shared by twins: no rule and no cost tells them apart."""
        instance, count = self.instance, self.machine_count
        homes = instance.homes[: self.job_count * instance.uses("max_moves")]
        pauses: dict[bytes, int] = {}
        tables = np.split(self.downtime, self.down_starts[1:-1]) if count else []
        return row_classes(
            self.speeds,
            self.busy,
            instance.capacities,
            np.where(self.allowed, instance.activation_costs, -1),
            np.packbits(self.sets, axis=0).T,
            np.where(np.isin(np.arange(count), homes), np.arange(count), -1),
            np.array([pauses.setdefault(table.tobytes(), len(pauses)) for table in tables]),
        )

    @cached_property
    def least_durations(self) -> Floats:
        """No job runs for less; infinite if it can run nowhere."""
        by_type = np.where(self.allowed, self.speeds[:, None], 0.0).max(axis=0, initial=0)
        by_set = np.where(self.sets, self.speeds, 0.0).max(axis=1, initial=0)[self.job_sets]
        with np.errstate(divide="ignore", invalid="ignore"):
            least = row_minimum(np.where(by_type > 0, self.sizes / by_type, np.inf))
            return np.where(by_set > 0, np.fmax(least, row_minimum(self.sizes) / by_set), np.inf)

    @cached_property
    def topological(self) -> Ints:
        """All jobs, each after its predecessors."""
        return topological_order(self.predecessors)

    @cached_property
    def heads(self) -> Floats:
        """No job starts sooner, by its release and its predecessors."""
        return longest_paths(
            self.predecessors, self.topological, self.releases, self.least_durations
        )

    @cached_property
    def tails(self) -> Floats:
        """The plan goes on for at least so long after a job's end, by successors that must run."""
        durations = np.where(np.isinf(self.penalties), self.least_durations, 0)
        none = np.zeros(self.job_count)
        return longest_paths(self.successors, self.topological[::-1], none, durations)

    @cached_property
    def longest_setups(self) -> Floats:
        """No job's set-up takes longer."""
        into = np.append(self.changeovers.max(axis=(0, 1), initial=0), 0)
        return np.maximum(self.setups, into[self.changeover_rows])

    @cached_property
    def horizon(self) -> float:
        """No job ends later, in any plan."""
        sizes = -row_minimum(np.where(np.isfinite(self.sizes), -self.sizes, 0))
        work = sizes.sum() / self.speeds.min(initial=np.inf) + self.longest_setups.sum()
        waits = (self.releases, self.busy, self.downtime)
        latest = max(float(times.max(initial=0)) for times in waits)
        return min(float(latest + work) * (1 + BOUND_MARGIN), self.deadline)

    @cached_property
    def ceiling(self) -> float:
        """More than any schedule costs, so a bound that reaches it proves that there is none."""
        total = self.makespan_weight * self.horizon + self.spend.max(axis=1).sum()
        if self.power_weight:
            total += (np.maximum(self.busy, self.horizon) ** self.phi).sum()
        if self.lateness_weight:
            total += (self.late_costs * np.maximum(self.horizon - self.dues, 0)).sum()
        return 2 * float(total + self.penalties.sum(where=np.isfinite(self.penalties))) or 1.0

    @property
    def step(self) -> float:
        """Every start, end and load is a multiple of this, unless it is 0."""
        return float(self._step or 0)

    @cached_property
    def cost_grid(self) -> Grid:
        """The values that a cost can take, to which a bound may be rounded up."""
        steps = [_step_of(self.penalties), _step_of(self.spend)]
        time = self._step
        if self.makespan_weight:
            steps.append(_product(time, _step_of(np.array([self.makespan_weight]))))
        if self.power_weight:
            power = time ** int(self.phi) if time is not None and self.phi % 1 == 0 else None
            steps.append(_product(power, _step_of(np.array([self.power_weight]))))
        if self.lateness_weight:
            late = _common_step([time, _step_of(np.abs(self.dues))])
            steps.append(_product(late, _step_of(self.late_costs)))
        tick = float(_common_step(steps) or 0)
        # An end less a due date has the rounding of the end, however small it is.
        noise = self.lateness_weight and TIE * self.horizon * float(self.late_costs.sum())
        tick, noise = (tick, noise) if noise < RESOLUTION * tick else (0.0, 0.0)
        return Grid(np.array([tick]), np.zeros(1), noise)

    def durations(self, job: int, types: Ints) -> Floats:
        """A job's time on each machine, given their types; infinite where it may not run."""
        return np.where(self.sets[self.job_sets[job]], self.sizes[job, types] / self.speeds, np.inf)

    def entry_setups(self, kind: int) -> Floats:
        """Per job, its least set-up on this type after a job of another family, or of none.

        It is infinite if there is no such job. A machine's first job pays its own `setups`.
        """
        rows = self.changeover_rows
        listed = np.unique(rows[rows != NO_LABEL])
        table = self.changeovers[min(kind, len(self.changeovers) - 1)][listed]
        table[np.arange(len(listed)), listed] = np.inf
        into = np.append(table.min(axis=0, initial=np.inf), np.inf)[rows]
        return np.minimum(into, self.setups) if (rows == NO_LABEL).any() else into

    def plan_of(self, schedule: Schedule) -> OrderedPlan:
        """The schedule's choices on allowed types, with its jobs in the order of their starts."""
        types = self.stand_ins[np.arange(self.machine_count), schedule.machine_types]
        order = schedule.order[np.argsort(schedule.starts[schedule.order], kind="stable")]
        return OrderedPlan(types, schedule.assignment.copy(), order)

    @cached_property
    def _step(self) -> Fraction | None:
        speeds = np.unique(self.speeds)
        if len(speeds) > MOST_SPEEDS or _step_of(speeds) is None:
            return None
        work = _step_of(self.sizes)
        waits = self.setups, self.changeovers, self.releases, self.busy, self.downtime
        durations = (_product(work, 1 / Fraction(str(speed))) for speed in speeds.tolist())
        return _common_step([_step_of(*waits), *durations])


def longest_paths(links: Lists, order: Ints, least: Floats, durations: Floats) -> Floats:
    """Per job, `least` or the most that a linked job's value and duration come to.

    `order` has each job after those that it links to.
    """
    if not len(links.values):
        return least
    starts, linked = links.starts.tolist(), links.values.tolist()
    values, lengths = least.tolist(), durations.tolist()
    for job in order[links.lengths[order] > 0].tolist():
        value = values[job]
        for other in linked[starts[job] : starts[job + 1]]:
            if (through := values[other] + lengths[other]) > value:
                value = through
        values[job] = value
    return np.array(values)


def _step_of(*tables: Floats) -> Fraction | None:
    """What all finite values are multiples of: 0 if all are 0, and None if there is no such."""
    if not any((np.isfinite(table) & (table > 0)).any() for table in tables):
        return Fraction(0)
    return Fraction(str(step)) if (step := decimal_step(*tables)) else None


def _product(one: Fraction | None, other: Fraction | None) -> Fraction | None:
    return None if one is None or other is None else one * other


def _common_step(steps: list[Fraction | None]) -> Fraction | None:
    known = [step for step in steps if step is not None]
    if len(known) < len(steps):
        return None
    scale = math.lcm(*(step.denominator for step in known))
    return Fraction(math.gcd(*(int(step * scale) for step in known)), scale)
