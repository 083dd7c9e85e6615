"""One pass at a given epsilon and gamma: it compares a few guesses, and keeps the cheapest plan."""

import contextlib
import math
from collections.abc import Generator, Iterator

from solver_core.base.errors import InputError
from solver_core.eptas.guesses import Guess, known_guess, may_open_types, priced_guess
from solver_core.eptas.passes import Pass, Precision, run_pass
from solver_core.eptas.run import Run

STREAM = 2**22  # Of random numbers.
# From one O to the next. The cost is about flat near the best, so a smaller step tells little.
MAKESPAN_STEP = 1.1


def single_pass(run: Run, precision: Precision) -> Iterator[None]:
    """Try the guess from the prices, and others while they may gain more than eps."""
    trials = _Trials(run, precision)
    context = run.context
    yield from trials.gains(priced_guess(context))
    # Another guess may make too many jobs large, which is no reason to refuse the values.
    with contextlib.suppress(InputError):
        if run.known.cost < trials.value:
            yield from trials.gains(known_guess(context))
        if may_open_types(context) and trials.may_gain():
            yield from trials.gains(priced_guess(context, precision.eps, is_open=True))
        # With the makespan alone, the least O that fits is the best.
        for step in () if context.problem.is_pure_makespan else (MAKESPAN_STEP, 1 / MAKESPAN_STEP):
            while (best := trials.best) and trials.may_gain():
                makespan = step * best.packing.configured.makespan
                if not (yield from trials.gains(Guess(best.candidate, makespan))):
                    break


class _Trials:
    """The guesses tried so far. `value` is the least that one cost before the packing steps."""

    def __init__(self, run: Run, precision: Precision) -> None:
        self._run = run
        self._precision = precision
        self._rng = run.context.random(STREAM)
        self.best: Pass | None = None
        self.value = math.inf

    def may_gain(self) -> bool:
        """Whether configurations were chosen, and at more than 1 + eps times the bound."""
        has_dived = self.best is None or self.best.guess_cost is not None
        return has_dived and self.value > (1 + self._precision.eps) * self._run.known.lower_bound

    def gains(self, guess: Guess) -> Generator[None, None, bool]:
        """Try a guess, and tell whether its plan is the cheapest so far."""
        made = yield from run_pass(self._run.context, guess, self._precision, self._rng)
        if made is None:
            return False
        self.value = min(self.value, made.packing.costs.fluid)
        best = self.best
        if best is not None:
            best.makespans_tried += made.makespans_tried
            made.makespans_tried = best.makespans_tried
        if best is None or made.cost < best.cost:
            self.best = made
            self._run.offer(made, 0)
        return self.best is made
