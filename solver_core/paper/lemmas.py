"""What the paper's lemmas promise, and each one's inequality on a run. See docs/scheme.md."""

from solver_core.model.trace import Step, TracedLemma, ratio
from solver_core.paper.configurations import SLACK
from solver_core.paper.conversion import Conversion, TemporaryMachine
from solver_core.paper.milp import optimality_gap
from solver_core.paper.nice import make_nice
from solver_core.paper.rounding import Rounded, paper_gamma
from solver_core.paper.search import tolerance

COARSEST_EPSILON = 0.5  # Nearer to 1, the paper's gamma no longer makes eps ** gamma small.
AS_PRINTED = 1 - 1e-6  # The paper's gamma may be typed back with fewer digits. The proof has room.
SOLVER_MARGIN = 1e-6  # The bound is lowered by this, for SCIP's tolerances.


def allowances(rounded: Rounded) -> dict[Step, float]:
    """The right side of each inequality."""
    base = rounded.base
    power = rounded.instance.phi if rounded.instance.psi < 1 else 1  # lemma 1
    lift = 1 + rounded.eps * base
    return {
        Step.ROUNDING: base ** (2 * power),
        Step.NICE_SOLUTION: base**power,
        Step.CONFIGURATIONS: (base * lift) ** power,
        Step.GUESS: tolerance(rounded.eps),
        Step.LP_Y: 1,
        Step.LARGE_JOBS: base**SLACK,
        Step.SMALL_JOBS: base**7,
        Step.VIRTUAL_MACHINES: base**8,
        Step.LP_Z: 1,
        Step.REAL_SIZES: base ** (8 * power),
    }


def bound_factor(rounded: Rounded) -> float:
    """The least MILP value over all guesses is at most this many times the optimum."""
    allowed = allowances(rounded)
    lemmas = allowed[Step.ROUNDING] * allowed[Step.NICE_SOLUTION] * allowed[Step.CONFIGURATIONS]
    return lemmas * (1 + optimality_gap(rounded.eps)) * (1 + SOLVER_MARGIN)


def guarantee(rounded: Rounded) -> float | None:
    """The theorem's ratio, known before the run; None if the constants are too coarse for it."""
    eps = rounded.eps
    if eps > COARSEST_EPSILON or rounded.gamma < AS_PRINTED * paper_gamma(eps, len(rounded.types)):
        return None
    allowed = allowances(rounded)
    return bound_factor(rounded) * allowed[Step.GUESS] * allowed[Step.REAL_SIZES]


def check_lemmas(conversion: Conversion, least_value: float) -> tuple[TracedLemma, ...]:
    """Those behind the bound hold for any plan, so they are checked on the run's own."""
    solution, plan = conversion.solution, conversion.schedule
    rounded = solution.guesses.rounded
    real = conversion.real_schedule
    nice = make_nice(plan, rounded.eps)
    machines = conversion.machines

    def fill(machine: TemporaryMachine, jobs: list[int]) -> float:
        return float((rounded.base ** (conversion.sizes[jobs] - machine.configuration.work)).sum())

    large = max((fill(m, m.large) for m in machines), default=0)
    small = max((fill(m, m.large + m.small) for m in machines), default=0)
    fastest = conversion.fastest.values()
    merged = max((fill(m, plan.jobs_on(m.index).tolist()) for m in fastest), default=0)
    penalty, spent = plan.breakdown.penalty_term, plan.breakdown.budget_spent
    sides = {
        Step.ROUNDING: ("Lemma 2", "rounded cost / real cost", plan.cost, real.cost),
        Step.NICE_SOLUTION: ("Lemma 3", "nice cost / rounded cost", nice.cost, plan.cost),
        Step.CONFIGURATIONS: ("Proposition 1", "least value / nice cost", least_value, nice.cost),
        Step.GUESS: ("Section 4", "this guess's value / least value", solution.value, least_value),
        Step.LP_Y: ("Section 6", "penalties / the MILP's penalties", penalty, solution.penalty),
        Step.LARGE_JOBS: ("Section 5", "large jobs on a machine / w(C)", large, 1),
        Step.SMALL_JOBS: ("Lemma 6", "all jobs on a machine / w(C)", small, 1),
        Step.VIRTUAL_MACHINES: ("Lemma 7", "all jobs on μ(t) / w(C)", merged, 1),
        Step.LP_Z: ("Lemma 8", "activation costs / budget", spent, rounded.real.budget),
        Step.REAL_SIZES: ("Theorem 1", "real cost / this guess's value", real.cost, solution.value),
    }
    allowed = allowances(rounded)
    return tuple(
        TracedLemma(step, source, quantity, ratio(above, below), allowed[step])
        for step, (source, quantity, above, below) in sides.items()
    )
