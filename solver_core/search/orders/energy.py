"""What a round of annealing on orders minimises, and how hot it is."""

from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.model.schedule import Schedule
from solver_core.model.tolerances import OPTIMAL_GAP, TIE
from solver_core.problem.timed import TimedProblem
from solver_core.search.orders.priorities import mean_durations

# Ranges from which a round draws at random, evenly in the logarithm.
DEPTHS = 0.03, 0.5  # In usual jobs. Less follows the makespan closely; more rewards saved time.
FINES = 0.3, 3  # For overload, in what time usually costs.
LOAD_PRICES = 0.05, 1  # Likewise, where no goal but the deadline rewards saved time.
FOCUS = 0.5  # More mends the worst machine or the end of the plan sooner, but neglects the rest.
NEAR_SHARES = 0.5, 0.9  # Where only the loads count, and where each job's time does.
FIT_SHARE, RIVALS = 0.5, 2  # More of either finds good steps sooner, but misses the odd ones.
MOVE_PRICE = 0.003  # In usual jobs: too little to cost anything, but keeps jobs from drifting.
DOMINANCE = 1e6  # Among ties, the cost weighs this many times the second goal.
TIE_MOVE_PRICE = 3  # There a move weighs this many usual jobs of that goal.


class Energy(NamedTuple):
    """Prices are per unit, and a load counts by its machine's share of the speed."""

    unit: float  # What moving a usual job changes. Temperatures are given in this.
    makespan_price: float
    power_price: float
    lateness_price: float
    penalty_price: float
    load_price: float  # Rewards saving a set-up or a wait on any machine.
    move_price: float
    depth: float  # Loads within about this time of the makespan count towards it.
    target: float  # Loads beyond it are fined.
    target_step: float  # If not 0, the target stays this far below the best cost.
    least_fine: float
    focus: float  # The share of steps that start where the makespan is decided.
    near_share: float  # That of steps whose partner is of the family or near in time.
    fit_share: float  # That of steps which seek the shortest changeover.
    rivals: int  # Any other partner is the best of so many more, by the job's size on its machine.


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    """A random number that is as likely in each order of magnitude."""
    return float(low * (high / low) ** rng.random())


def cost_energy(timed: TimedProblem, types: Ints, rng: np.random.Generator) -> Energy:
    """For a lower cost on these types; under the goal of spend, for meeting the deadline."""
    durations, machines = mean_durations(timed, types)
    usual = float(durations.mean() + timed.setups.mean() / 2)
    usual = usual or timed.horizon / timed.job_count or 1
    load = usual * max(timed.job_count / machines, 1)
    unit = timed.makespan_weight * usual / machines
    unit += timed.lateness_weight * usual * float(timed.late_costs.mean())
    if timed.power_weight:
        unit += timed.power_weight * timed.phi * load ** (timed.phi - 1) * usual
    if not unit and timed.may_reject:
        unit = float(np.median(timed.penalties[np.isfinite(timed.penalties)]))
    unit = unit or 1.0
    rate = unit / usual * machines  # What it costs if all machines end a unit of time later.
    least_gain = max(timed.step * (1 - OPTIMAL_GAP), OPTIMAL_GAP * load)
    is_fitting = not (timed.makespan_weight or timed.power_weight or timed.lateness_weight)
    return Energy(
        unit=unit,
        makespan_price=timed.makespan_weight,
        power_price=timed.power_weight,
        lateness_price=timed.lateness_weight,
        penalty_price=1.0,
        load_price=rate * log_uniform(rng, *LOAD_PRICES) * (is_fitting and not timed.may_reject),
        move_price=unit * MOVE_PRICE,
        depth=usual * log_uniform(rng, *DEPTHS),
        target=timed.deadline,
        target_step=least_gain * timed.is_pure_makespan,
        least_fine=rate * log_uniform(rng, *FINES),
        focus=FOCUS * (not timed.lateness_weight),
        near_share=NEAR_SHARES[bool(timed.lateness_weight or timed.has_precedence)],
        fit_share=FIT_SHARE * bool(timed.changeovers.any()),
        rivals=RIVALS * (len(np.unique(types[timed.live[types]])) > 1),
    )


def tie_energy(timed: TimedProblem, best: Schedule, rng: np.random.Generator) -> Energy:
    """For fewer moves, and then an earlier finish or less lateness, at this plan's cost."""
    energy = cost_energy(timed, best.machine_types, rng)
    durations, machines = mean_durations(timed, best.machine_types)
    is_lateness = bool(timed.lateness_weight)
    unit = float(durations.mean() * (1 / machines if is_lateness else timed.late_costs.mean())) or 1
    weight = DOMINANCE * unit / energy.unit
    finish = best.breakdown.makespan * (1 + TIE) if timed.makespan_weight else timed.deadline
    return energy._replace(
        unit=unit,
        makespan_price=float(is_lateness),
        power_price=weight * timed.power_weight,
        lateness_price=weight if is_lateness else 1.0,
        penalty_price=weight,
        load_price=0.0,
        move_price=unit * TIE_MOVE_PRICE,
        target=min(finish, timed.deadline),
        target_step=0.0,
        least_fine=energy.least_fine * unit / energy.unit,
        focus=FOCUS * is_lateness,
    )
