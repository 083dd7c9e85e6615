"""Choosing, by the instance's shape, the tasks that work on it and their shares of the time."""

from dataclasses import dataclass

import numpy as np

from solver_core.bounds.configurations.space import ConfigurationSpace
from solver_core.exact.enumeration import enumerate_all
from solver_core.portfolio.configuration_nodes import ConfigurationNodes
from solver_core.portfolio.context import Context
from solver_core.portfolio.dives import Dives
from solver_core.portfolio.local_search import LocalSearch
from solver_core.portfolio.price_nodes import PriceNodes
from solver_core.portfolio.tree import Tree
from solver_core.portfolio.type_search import TypeSearch
from solver_core.problem.problem import Problem
from solver_core.run.incumbent import Incumbent
from solver_core.run.scheduler import Task, at_share, run_tasks, thread_count

# Below this many jobs a machine, how whole jobs fit together matters more than their total.
FEW_JOBS = 12
FEW_ITEMS = 100  # With fewer different jobs than this, the configuration LP is quick.
# Up to this many machines, types are settled by prices before configurations are looked at.
FEW_MACHINES = 16
# Nodes for which the price tree goes first, to find types for the other tasks.
FIRST_EXPANSIONS = 15
# Jobs x machines. Beyond it, enumeration's tables take too much memory.
MOST_ENUMERATED_CELLS = 1e6
# Decimal digits in the number of schedules: up to the first, enumeration is the quickest proof;
# up to the second it is worth a try.
TINY_DIGITS, SMALL_DIGITS = 7, 24
MOST_SMALL_JOBS = 1000  # One machine has few schedules for any number of jobs, but is not small.
ROOT_WAITS = 10  # Turns that a task rests for the first prices before it starts without them.
COVER_ITEMS = 50  # Up to this many different jobs, exact covers usually close the tree's nodes.
FEW_CLASSES = 2 * FEW_MACHINES  # With more classes, branching on types hardly moves the bound.
MAKESPAN_GUESS = 2  # Without a plan, the configuration LP is sized for this many times the bound.


@dataclass(frozen=True)
class Shares:
    """Each task's weight in the split of the time. Raising one takes time from all the others."""

    annealing: float = 1.0  # The unit: what one annealing task gets at most.
    spare_annealing: float = 0.2  # For each further thread, where proofs use the time better.
    annealing_floor: float = 0.15  # The part that annealing keeps when the gap is all in the types.
    gap_slope: float = 2  # It gets all once nearly half the gap is in the jobs' places.
    dives: float = 0.7  # A second source of plans, a little behind annealing.
    main_dives: float = 3.0  # Where annealing is weak, and dives give the best plans.
    dives_beside_covers: float = 0.25  # Where exact covers find the same plans, with a proof.
    minor_dives: float = 0.1  # With many jobs to a machine, where the LP is slow and adds little.
    minor_type_search: float = 0.3  # Where whole jobs matter, prices judge types poorly.
    type_search: float = 1.5  # Where prices judge types well, types decide the cost.
    enumeration: float = 0.5  # On a small instance, where it may well finish.
    long_enumeration: float = 0.05  # Elsewhere it only ensures that the run ends.
    first_prices: float = 4.0  # Every other task starts from these.
    prices: float = 2.0  # The price tree, where it is the main proof.
    weak_prices: float = 0.4  # The same among more than FEW_CLASSES classes.
    minor_prices: float = 0.3  # Beside a tree on the configuration LP.
    stuck_prices: float = 0.2  # Once it cannot raise the bound, and only proposes types.
    covers: float = 4.0  # The configuration tree, where it is likely to prove the optimum.
    configurations: float = 2.0  # The same where it gives the better bound, but may not close.
    minor_configurations: float = 0.2  # The same where the price bound is nearly as good.
    stall_nodes: float = 20  # Its share fades over this many nodes at one bound.
    stall_floor: float = 0.15  # The part that it keeps even then.


SHARES = Shares()


def run_portfolio(incumbent: Incumbent) -> None:
    """Improve the incumbent's schedule and bound until it says stop."""
    context = Context(incumbent)
    if is_small(incumbent.problem, TINY_DIGITS):
        run_tasks(incumbent, [at_share(enumerate_all(incumbent, context.prices), 1.0)])
        if incumbent.should_stop():
            return
    run_tasks(incumbent, portfolio_tasks(context))


def portfolio_tasks(context: Context) -> list[Task]:
    """The searches and proofs that suit the problem."""
    incumbent, problem = context.incumbent, context.problem
    space = configuration_space(context)
    leads = space is not None and _configurations_lead(space)
    spare = SHARES.annealing if problem.types_are_fixed and not leads else SHARES.spare_annealing
    shares = [SHARES.annealing] + [spare] * (thread_count(incumbent) - 1)
    later = [_annealing_task(context, worker, share) for worker, share in enumerate(shares)]
    if space is not None:
        later.append(at_share(Dives(context, space).run(), _dive_share(space)))
    if not problem.types_are_fixed:
        share = SHARES.minor_type_search if leads else SHARES.type_search
        later.append(TypeSearch(context).run(share))
    # Every other proof can stall; this one ends, given time.
    is_wanted = incumbent.options.method == "exact" or incumbent.schedule is None
    fits = problem.job_count * problem.machine_count <= MOST_ENUMERATED_CELLS
    if is_small(problem) or (is_wanted and fits):
        share = SHARES.enumeration if is_small(problem) else SHARES.long_enumeration
        later.append(at_share(enumerate_all(incumbent, context.prices), share))
    return [*proof_tasks(context, space), *(after_root(context, t) for t in later)]


def is_small(problem: Problem, most_digits: int = SMALL_DIGITS) -> bool:
    """Whether the number of schedules has at most this many digits, so enumeration may finish."""
    digits = problem.job_count * np.log10(problem.machine_count + problem.may_reject)
    digits += np.log10(problem.allowed.sum(axis=1)).sum()
    return bool(digits <= most_digits) and problem.job_count < MOST_SMALL_JOBS


def configuration_space(context: Context) -> ConfigurationSpace | None:
    """The items of the configuration LP, or None if the instance is too large for it."""
    best = context.incumbent.schedule
    guess = MAKESPAN_GUESS * context.least_makespan
    makespan = best.breakdown.makespan if best else min(context.problem.deadline, guess)
    return ConfigurationSpace.if_small(context.fleet, makespan)


def proof_tasks(context: Context, space: ConfigurationSpace | None) -> list[Task]:
    """One tree that goes from prices on to configurations, or one for each side by side."""
    problem = context.problem
    tree = context.new_tree()
    has_few_classes = len(context.fleet.class_sizes) <= FEW_CLASSES
    price_share = SHARES.prices if has_few_classes else SHARES.weak_prices
    if space is None or not (_configurations_lead(space) or problem.types_are_fixed):
        return [_price_task(PriceNodes(context, tree), tree, price_share)]
    share = SHARES.covers if space.item_count <= COVER_ITEMS else SHARES.configurations
    share = share if _configurations_lead(space) else SHARES.minor_configurations
    is_few = problem.machine_count <= FEW_MACHINES
    if is_few and not (problem.types_are_fixed or problem.spend.any()):
        nodes = PriceNodes(context, tree, ConfigurationNodes(context, tree, space).add)
        return [_price_task(nodes, tree, share)]
    return [
        _price_task(PriceNodes(context, tree), tree, SHARES.minor_prices),
        after_root(context, _configuration_task(context, space, share)),
    ]


def after_root(context: Context, task: Task) -> Task:
    """Wait a little for prices to start from."""
    for _ in range(ROOT_WAITS):
        if not context.candidates:
            yield 0
    yield from task


def _dive_share(space: ConfigurationSpace) -> float:
    problem = space.problem
    if not _configurations_lead(space):
        return SHARES.minor_dives
    # Annealing is weak where a job fits few machines, or types must be chosen with the jobs.
    has_many_types = problem.live.sum() > 2 and problem.machine_count > FEW_MACHINES
    if problem.is_pure_spend or (problem.is_pure_makespan and has_many_types):
        return SHARES.main_dives
    return SHARES.dives_beside_covers if space.item_count <= COVER_ITEMS else SHARES.dives


def _annealing_task(context: Context, worker: int, share: float) -> Task:
    for _ in LocalSearch(context, worker).run():
        need = SHARES.annealing_floor + SHARES.gap_slope * context.placement_gap_share()
        yield share * min(need, 1)


def _price_task(nodes: PriceNodes, tree: Tree, share: float) -> Task:
    """Everything else waits for the first prices; once its bound is stuck it only finds types."""
    for _ in tree.run():
        if nodes.expansions < FIRST_EXPANSIONS:
            yield SHARES.first_prices
        else:
            yield share if tree.can_raise_bound else SHARES.stuck_prices


def _configuration_task(context: Context, space: ConfigurationSpace, share: float) -> Task:
    """Branching on types can go on for ever at one bound, and then gets less time."""
    tree = context.new_tree()
    is_fixed = context.problem.types_are_fixed
    nodes = ConfigurationNodes(context, tree, space)
    nodes.add(context.whole_region(), None, context.incumbent.lower_bound)
    for _ in tree.run():
        fading = max(1 - tree.stalled / SHARES.stall_nodes, SHARES.stall_floor)
        yield share if is_fixed else share * fading


def _configurations_lead(space: ConfigurationSpace) -> bool:
    """Whether the price bound is likely to be weak, and the configuration LP quick."""
    problem = space.problem
    return problem.job_count < FEW_JOBS * problem.machine_count or space.item_count < FEW_ITEMS
