"""What the passes of one run share: the best plan known, and the trace of their own best."""

import threading
from dataclasses import replace

from solver_core.eptas.losses import losses_of, step_costs
from solver_core.eptas.passes import Pass
from solver_core.eptas.tracing import trace_of
from solver_core.model.schedule import Schedule
from solver_core.model.trace import SchemeTrace
from solver_core.portfolio.context import Context
from solver_core.run.incumbent import Incumbent, Verdict

PROOF_GAP_DIVISOR = 4  # The trees prove a finer gap, to leave the rest to the passes.


class _Known(Incumbent):
    """The best plan from any source, which prunes the trees. Only its bounds are passed on."""

    def __init__(self, outer: Incumbent, gap: float, ends_proven: bool) -> None:
        options = replace(outer.options, gap=gap / PROOF_GAP_DIVISOR)
        super().__init__(outer.problem, options, outer.clock, stop=outer.stop)
        self._outer = outer
        self._ends_proven = ends_proven

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        self._outer.raise_bound(bound)

    def should_stop(self) -> bool:
        is_over = self._ends_proven and self._outer.settled and self._outer.trace is not None
        return is_over or self._outer.is_out_of_time()

    def report(self, *, now: bool = False) -> None:
        self._outer.report(now=now)

    def halt(self) -> None:
        self._outer.halt()


class Run:
    """`incumbent` has the best plan of the passes, and `known` the best from any source.

    `gap` is the one to prove. If it `ends_proven`, the tasks stop once a pass is within the target.
    """

    def __init__(
        self, incumbent: Incumbent, known: Schedule, gap: float, *, ends_proven: bool
    ) -> None:
        self.incumbent = incumbent
        self.known = _Known(incumbent, gap, ends_proven)
        self.known.offer_schedule(known)
        self.known.raise_bound(incumbent.lower_bound)
        self.context = Context(self.known)
        self._traced: Pass | None = None
        self._repacked_cost: float | None = None
        self._lock = threading.RLock()  # Keeps the trace with its plan.

    def offer(self, made: Pass, level: int, repacked: Schedule | None = None) -> None:
        """Keep the pass's plan, as packed or as `repacked`, with its trace if it is the best."""
        incumbent = self.incumbent
        schedule = repacked or incumbent.problem.schedule(made.packing.plan)
        made.candidate.cost = min(made.candidate.cost, schedule.cost)
        self.known.offer_schedule(schedule)
        with self._lock:
            trace = incumbent.trace
            verdict = incumbent.offer_schedule(schedule, on_tie=trace is None)
            if trace is None or verdict is Verdict.ACCEPTED:
                if trace is None or made is not self._traced:
                    trace = trace_of(incumbent.problem, made, level)
                self._traced = made
                self._repacked_cost = repacked.cost if repacked else None
                incumbent.trace = self._updated(trace)

    def take_known(self) -> None:
        """Take the plan that pruned the trees, if it is better than any from a pass."""
        incumbent = self.incumbent
        assert self.known.schedule is not None
        with self._lock:
            verdict = incumbent.offer_schedule(self.known.schedule)
            if verdict is Verdict.ACCEPTED and incumbent.trace:
                self._traced = None
                incumbent.trace = replace(
                    incumbent.trace,
                    program=None,
                    configurations=(),
                    conversion=(("Every job placed by branching", incumbent.cost),),
                    losses=(),
                    placement=None,
                )

    def publish(self) -> None:
        """Bring the trace up to date with the final bound. The tasks must have ended."""
        if self.incumbent.trace is not None:
            self.incumbent.trace = self._updated(self.incumbent.trace)

    def _updated(self, trace: SchemeTrace) -> SchemeTrace:
        incumbent, trees = self.incumbent, self.context.trees
        bound = incumbent.lower_bound
        if made := self._traced:
            costs = step_costs(incumbent.problem, made, bound, self._repacked_cost)
            trace = replace(
                trace,
                makespans_tried=made.makespans_tried,
                conversion=tuple((str(step), cost) for step, cost in costs.items()),
                seconds=tuple(made.seconds.items()),
                losses=losses_of(incumbent.problem, costs, bound, trace.eps),
            )
        return replace(
            trace,
            guesses_tried=sum(tree.visited for tree in trees),
            guesses_pruned=sum(tree.pruned for tree in trees),
            guesses_open=0 if incumbent.settled else sum(tree.open_count for tree in trees),
            target_gap=incumbent.options.target_gap,
            cost=incumbent.cost,
            lower_bound=bound,
        )
