"""Among plans of the incumbent's cost, seeking one in which fewer jobs leave their home."""

from dataclasses import replace

import numpy as np

from solver_core.bounds.simple import loads_at_home
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import ROUNDING
from solver_core.model.trace import SchemeTrace, Step, TracedLoss, ratio
from solver_core.portfolio.context import Context
from solver_core.problem.lowering import lower
from solver_core.problem.problem import Plan, Problem
from solver_core.problem.symmetry import GroupedFleet
from solver_core.run.incumbent import Incumbent
from solver_core.search.annealing import Annealing
from solver_core.search.repair import from_homes
from solver_core.search.tuning import COMMON, Tuner

# It gives up after this many rounds without a gain.
PATIENCE = 16
USUAL_PRICES = 1 / COMMON.least_price  # Turns a round's least price back into the usual one.
# The gap may be 0 here, so the temperature is at least a usual job's cost times 10 to this power.
TEMPERATURE_EXPONENTS = -2.5, -1
COOLING = 0.3  # The last temperature of a round, as a share of its first.
MOVE_FINES = 2, 8  # In temperatures. Higher pulls jobs home sooner, but blocks detours.
FROM_HOMES = 0.5  # The chance that a round starts from the homes, and not from the best plan.
ROUND_CYCLE = 4  # The count of rounds starts over after this many, which keeps them short.


def _relabelled(problem: Problem, plan: Plan) -> Plan:
    """Twin machines trade all their jobs and their types, so that more jobs are at home."""
    classes = GroupedFleet(problem).class_of
    count, homes = problem.machine_count, problem.preferred
    places = plan.places[homes.rows]
    are_twins = (places >= 0) & (classes[places] == classes[homes.values])
    pairs, overlaps = np.unique((places * count + homes.values)[are_twins], return_counts=True)
    labels = np.full(count, -1)
    is_taken = np.zeros(count, dtype=bool)
    for pair in pairs[np.argsort(-overlaps, kind="stable")].tolist():
        machine, home = divmod(pair, count)
        if labels[machine] < 0 and not is_taken[home]:
            labels[machine] = home
            is_taken[home] = True
    order = np.argsort(classes, kind="stable")
    labels[order[labels[order] < 0]] = order[~is_taken[order]]
    return Plan(plan.types[np.argsort(labels)], np.append(labels, REJECTED)[plan.places])


def reduce_moves(incumbent: Incumbent) -> None:
    """Relabel twin machines, then anneal. A trace gains this step if it changes the plan."""
    before = incumbent.schedule
    if plan := incumbent.plan:
        incumbent.offer(_relabelled(incumbent.problem, plan))
    _anneal(incumbent)
    if before and incumbent.trace and incumbent.schedule is not before:
        incumbent.trace = _with_step(incumbent.trace, before.cost, incumbent.cost)


def _with_step(trace: SchemeTrace, before: float, cost: float) -> SchemeTrace:
    loss = TracedLoss(Step.FEWER_MOVES, ratio(cost, before), None)
    return replace(
        trace,
        cost=cost,
        conversion=(*trace.conversion, (str(loss.step), cost)),
        losses=(*trace.losses, loss) if trace.losses else (),
    )


def _anneal(incumbent: Incumbent) -> None:
    """Offer plans of no higher cost, under an ever tighter limit on moves."""
    best = incumbent.schedule
    if best is None or not len(best.moved):
        return
    problem = lower(best.instance.replace(max_moves=len(best.moved) - 1))
    if not (problem.has_homes and problem.allowed.any(axis=1).all()):
        return
    # Its own incumbent, since bounds under the tighter limit say nothing about the real one.
    context = Context(Incumbent(problem, incumbent.options, incumbent.clock))
    plan = problem.plan_of(best.machine_types, best.assignment)
    rng = context.random(0)
    makespan = problem.deadline if not problem.makespan_weight else best.breakdown.makespan
    fewest = np.count_nonzero(loads_at_home(problem) > makespan * (1 + ROUNDING))
    candidate = context.evaluate(plan.types, None)
    candidate.cost = best.cost
    tuner = Tuner(context.prices, rng)
    at_home = from_homes(problem, plan.types, makespan)
    most = int(problem.max_moves)
    idle = 0
    while most >= fewest and idle < PATIENCE:
        settings = tuner.settings(candidate, plan, 0.0)
        usual = settings.least_price * float(np.median(problem.least_sizes)) * USUAL_PRICES
        temperature = max(settings.temperature, usual * 10 ** rng.uniform(*TEMPERATURE_EXPONENTS))
        settings = replace(
            settings, makespan=makespan, temperature=temperature, reach=np.inf,
            final_temperature=COOLING * temperature,
            move_fine=temperature * rng.uniform(*MOVE_FINES),
        )  # fmt: skip
        start = at_home if at_home and rng.random() < FROM_HOMES else plan
        annealing = Annealing(context.prices, candidate, start, settings, incumbent.cost, most)
        candidate.rounds = (candidate.rounds + 1) % ROUND_CYCLE
        idle += 1
        while annealing.steps_left and most >= fewest:
            if incumbent.is_out_of_time():
                return
            annealing.run()
            if annealing.most_moves < most:
                plan = annealing.plan(best=True)
                most = annealing.most_moves
                idle = 0
                incumbent.offer(plan)
