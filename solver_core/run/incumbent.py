"""The one place where schedules are verified, bounds collected and progress reported."""

import logging
import math
import threading
from collections.abc import Callable
from enum import Enum, auto

from solver_core.base.errors import ScheduleError
from solver_core.base.progress import Stop
from solver_core.model.instance import Instance
from solver_core.model.result import Activity, Options, Result, Status, relative_gap
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import BOUND_MARGIN, CONTRADICTION, OPTIMAL_GAP, TIE, TINY
from solver_core.model.trace import SchemeTrace
from solver_core.problem.problem import Plan, Problem
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.run.clock import Clock

REPORT_INTERVAL = 0.1  # Seconds between progress reports; more reports would flood a window.
CUTOFF_GAP_SHARE = 0.999  # Just under the target gap, so that a bound at the cutoff meets it.


class Verdict(Enum):
    """What became of a plan that was offered to the incumbent."""

    REFUSED = auto()  # It breaks a rule.
    NO_BETTER = auto()
    ACCEPTED = auto()


class Incumbent:
    """The best schedule and the best lower bound of a run. Safe to use from several threads.

    Whatever is proven to cost `cutoff` or more needs no more work. Where the order matters,
    `timed` is the problem to solve, and `problem` is only its relaxation.
    """

    def __init__(
        self,
        problem: Problem,
        options: Options,
        clock: Clock | None = None,
        on_progress: Callable[[Result], None] | None = None,
        stop: Stop | None = None,
        timed: TimedProblem | None = None,
    ) -> None:
        self.problem = problem
        self.timed = timed
        self._whole = timed or problem
        self.options = options
        self.clock = clock or Clock(options.time_limit, options.reproducible)
        self.schedule: Schedule | None = None
        self.lower_bound = 0.0
        self.is_infeasible = False
        self.reason: str | None = None
        self.trace: SchemeTrace | None = None
        self._cutoff = math.inf
        self._bounds = [0.0]
        self._activity = Activity.SOLVING
        self._on_progress = on_progress
        self.stop = stop
        self._halted = self._has_news = False
        self._lock = threading.RLock()
        self._owner = threading.get_ident()
        self._reported_at = -math.inf

    @property
    def instance(self) -> Instance:
        """What the schedule and the bound are for."""
        return self._whole.instance

    @property
    def cost(self) -> float:
        """The best schedule's cost; infinite while there is none."""
        return math.inf if self.schedule is None else self.schedule.cost

    @property
    def gap(self) -> float:
        """The proven gap, `cost / lower_bound - 1`."""
        return relative_gap(self.cost, self.lower_bound)

    @property
    def plan(self) -> Plan | None:
        """The best schedule in the problem's terms, for an engine to go on from."""
        best = self.schedule
        return self.problem.plan_of(best.machine_types, best.assignment) if best else None

    @property
    def cutoff(self) -> float:
        """The bound at which a node is pruned: it could not gain more than the target gap."""
        return self._whole.ceiling if self.schedule is None else self._cutoff

    def gap_to_cutoff(self, bound: float) -> float:
        """How far a bound is below the cutoff, as a share of it."""
        cutoff = self.cutoff  # Another thread may find a plan of cost 0 at any moment.
        return 1 - bound / cutoff if cutoff > 0 else 0.0

    @property
    def strict_cutoff(self) -> float:
        """The cutoff for complete searches: asked for a gap of 0, they go all the way."""
        if self.schedule is None or self.options.target_gap or self._is_exact:
            return self.cutoff
        return self.cost * (1 - CONTRADICTION / 2)

    @property
    def settled(self) -> bool:
        """Whether the target gap, or infeasibility, is proven."""
        return self.is_infeasible or self.gap <= max(self.options.target_gap, self._optimal_gap)

    @property
    def interrupted(self) -> bool:
        """Whether the user asked to stop, or a task failed."""
        return self._halted or (self.stop is not None and self.stop.is_set())

    def is_out_of_time(self) -> bool:
        """Poll this between short slices of work; it also sends any progress that is due."""
        self.report()
        return self.interrupted or self.clock.remaining <= 0

    def should_stop(self) -> bool:
        """Like `is_out_of_time`, but also true once nothing is left to prove."""
        return self.is_out_of_time() or self.settled

    def halt(self) -> None:
        """Make every task stop after its slice."""
        self._halted = True

    def offer(self, plan: Plan | OrderedPlan, *, on_tie: bool = False) -> Verdict:
        """Check and cost a plan on the real instance, and keep it if it is the best so far."""
        try:
            if isinstance(plan, Plan):
                return self.offer_schedule(self.problem.schedule(plan), on_tie=on_tie)
            return self.offer_schedule(Schedule(self.instance, *plan), on_tie=on_tie)
        except ScheduleError:
            return Verdict.REFUSED

    def offer_schedule(self, schedule: Schedule, *, on_tie: bool = False) -> Verdict:
        """Keep a checked schedule if it is the best so far.

        Of two that cost the same, fewer moves win; then less lateness, or the earlier finish if
        lateness is the cost; and then `on_tie` decides.
        """
        with self._lock:
            best = self.schedule
            if best is not None and schedule.cost >= best.cost * (1 - TIE):
                moves = len(schedule.moved) - len(best.moved) if best.instance.uses("homes") else 0
                loss = moves or _second_goal_loss(schedule, best)
                if schedule.cost > best.cost * (1 + TIE) or loss > 0 or not (loss or on_tie):
                    return Verdict.NO_BETTER
            self._cutoff = self._cutoff_for(schedule.cost)
            self.schedule = schedule
            self.is_infeasible = False
            self._update_bound()
        self.report()
        return Verdict.ACCEPTED

    def raise_bound(self, bound: float) -> None:
        """Take a proven lower bound on the cost of every schedule; infinity if there is none."""
        with self._lock:
            if bound > self.lower_bound:
                self._bounds.append(max(float(bound), self._whole.cost_grid.up(float(bound))))
                self._update_bound()

    def contradicted(self, bound: float) -> None:
        """Log a bound that a real schedule has disproved. That is a fault, so tests watch this."""
        logging.getLogger(__name__).warning(
            "Dropped the bound %r: a schedule of cost %r contradicts it", bound, self.cost
        )

    def announce(self, activity: Activity) -> None:
        """Set the activity that progress reports show."""
        self._activity = activity
        self._has_news = True
        self.report()

    def report(self, *, now: bool = False) -> None:
        """Send news, throttled, and only from the thread that began the run."""
        if not (self._has_news and self._on_progress and threading.get_ident() == self._owner):
            return
        if now or self.clock.seconds - self._reported_at >= REPORT_INTERVAL:
            self._has_news = False
            if self.schedule is not None:
                self._reported_at = self.clock.seconds
            self._on_progress(self.result(self._activity))

    def result(self, activity: Activity = Activity.SOLVING) -> Result:
        """A consistent snapshot of the run, while other threads may still work."""
        with self._lock:
            if activity is Activity.SEEKING_FEASIBLE and self.schedule is not None:
                activity = Activity.SOLVING
            return Result(
                status=self._status(),
                schedule=self.schedule,
                lower_bound=None if self.is_infeasible else self.lower_bound,
                seconds=self.clock.seconds,
                method=self.options.method,
                reason=self.reason,
                activity=activity,
                trace=self.trace,
            )

    @property
    def _is_exact(self) -> bool:
        """Asked for a gap of 0 on whole data, "optimal" means that no better value exists."""
        return not self.options.target_gap and self._whole.cost_grid.resolves(self.cost)

    @property
    def _optimal_gap(self) -> float:
        return BOUND_MARGIN if self._is_exact else OPTIMAL_GAP

    def _cutoff_for(self, cost: float) -> float:
        grid, target = self._whole.cost_grid, self.options.target_gap
        if target or not grid.resolves(cost):
            cost /= 1 + CUTOFF_GAP_SHARE * max(target, OPTIMAL_GAP)
        return min(cost, grid.below(cost) * (1 + BOUND_MARGIN) + 2 * grid.noise + TINY)

    def _update_bound(self) -> None:
        # A schedule in hand outranks any verdict: fall back to the last bound that it leaves true.
        cost, noise = self.cost, self.timed.cost_grid.noise if self.timed else 0.0
        while self._bounds[-1] > cost * (1 + CONTRADICTION) + noise:
            self.contradicted(self._bounds.pop())
        self.lower_bound = cost if self._bounds[-1] >= cost - noise else self._bounds[-1]
        self.is_infeasible = self.schedule is None and self.lower_bound >= self._whole.ceiling
        self._has_news = True

    def _status(self) -> Status:
        if self.schedule is None:
            return Status.INFEASIBLE if self.is_infeasible else Status.UNKNOWN
        if self.gap <= self._optimal_gap:
            return Status.OPTIMAL
        return Status.WITHIN_TARGET if self.settled else Status.FEASIBLE


def _second_goal_loss(schedule: Schedule, best: Schedule) -> float:
    is_lateness = best.instance.minimise == "lateness"
    new, old = (
        s.breakdown.makespan if is_lateness else s.breakdown.lateness for s in (schedule, best)
    )
    return 0.0 if math.isclose(new, old, rel_tol=TIE) else new - old
