"""One round of annealing: lay out a plan for the kernel, run it in slices, read it back."""

from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.bounds.prices import PriceSearch
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import ROUNDING, TIE, TINY
from solver_core.problem.problem import Plan
from solver_core.problem.tables import ranks_within, row_minimum
from solver_core.search import annealing_kernels as kernels
from solver_core.search.candidate import Candidate, PricedJobs, price_jobs

SLICE_STEPS = 20_000  # Longer slices have less overhead, but hear a stop later.
LEAST_SIZE = 10 * ROUNDING  # Relative to a busy time: just more than a room's tolerance.
SPARE_SLOTS = 16  # In each machine's list of jobs; a machine whose list is full takes no more.


@dataclass(frozen=True)
class Settings:
    """The parameters of one round, as `Tuner` draws them. Temperatures and fines are costs."""

    steps: int
    temperature: float
    final_temperature: float
    makespan: float  # The one to aim at.
    tolerated: float  # The overload, in time, at which the fine for a unit has doubled.
    least_price: float  # Work on a pool whose dual price is lower gets this price.
    guidance: float  # The part of its price that work is charged even where there is room.
    fine: float  # For overload, in multiples of the price.
    rule_fine: float  # For a usual job too many on a machine.
    move_fine: float  # For a job that leaves its home, at first.
    least_move_fine: float  # In temperatures.
    fine_growth: float  # The share by which a fine grows at each update while its cause lasts.
    reach: float  # A job is barred where it would pay this much more than on its cheapest pool.
    drawn: int  # Jobs from each machine in one step.
    seed: int
    afresh: bool = False  # Start from the fractional plan, and not from the best one.


class Annealing:
    """One round of annealing from a start, on that start's types.

    With `most_cost` it seeks ever fewer moves at up to that cost, and not the least cost.
    """

    def __init__(
        self, search: PriceSearch, candidate: Candidate, start: Plan, settings: Settings,
        most_cost: float | None = None, most_moves: float | None = None,
    ) -> None:  # fmt: skip
        problem = self._problem = search.problem
        self._types = start.types
        self._clock = search.clock
        self.steps_left = settings.steps
        has_rules = problem.has_job_rules or len(problem.preferred.values) > 0
        self._step_seconds = 2.5e-7 + 1.5e-8 * settings.drawn**2 * (1 + has_rules)
        rejection = problem.machine_count
        priced = price_jobs(search, candidate, settings.makespan)
        columns = np.append(priced.columns, len(priced.pools))
        places = np.where(start.places == REJECTED, rejection, start.places)
        self._by_column = np.argsort(columns, kind="stable")
        self._column_starts = np.searchsorted(columns[self._by_column], np.arange(columns[-1] + 2))
        self._sets = np.column_stack([problem.sets, np.ones(len(problem.sets), dtype=bool)])
        self._rules = (
            problem.job_sets,
            *problem.labels,
            *problem.labels.inverse(),
            *problem.preferred,
        )
        self._sizes = self._open_sizes(priced, places, columns, settings.reach)
        self._is_open = np.isfinite(self._sizes)  # Smaller, and so quicker to search.
        self._machines = self._machine_table(search, candidate, places, columns, settings)
        self._lay_out_lists(places, columns)

        self._spend = float(problem.chosen(problem.spend, self._types).sum())
        goal = kernels.ANY_FIT if problem.is_packing else kernels.LEAST_COST
        goal = goal if most_cost is None else kernels.FEWER_MOVES
        moves = np.count_nonzero(places[problem.preferred.rows] != problem.preferred.values)
        most_moves = min(
            problem.max_moves if most_moves is None else most_moves, len(problem.preferred.values)
        )
        self._counters = np.array(
            [settings.seed, 0, 0, moves, int(most_moves), settings.drawn, has_rules, goal]
        )
        best = np.inf if most_cost is None else most_cost * (1 + TIE) - self._spend + TINY
        self._settings = np.array([
            problem.makespan_weight, problem.power_weight, problem.phi, problem.deadline,
            settings.temperature,
            (settings.final_temperature / settings.temperature) ** (1 / settings.steps),
            settings.fine_growth,
            settings.rule_fine / (problem.demands.mean() + TINY) * problem.has_capacities,
            settings.rule_fine, settings.move_fine, settings.least_move_fine, best,
        ])  # fmt: skip
        self._clock.charge(4e-4 + 5e-8 * priced.sizes.size)

    def _open_sizes(self, priced: PricedJobs, places: Ints, columns: Ints, reach: float) -> Floats:
        """The sizes, with dear options barred. Also moves jobs out of pools that are too small."""
        problem = self._problem
        sizes, costs = priced.sizes, priced.costs
        jobs = np.arange(len(places))
        least = row_minimum(costs)
        evicted = np.flatnonzero(np.isinf(costs[jobs, columns[places]]) & np.isfinite(least))
        fastest = np.lexsort((np.append(problem.speeds, 1), columns))[self._column_starts[1:] - 1]
        takers = fastest[costs[evicted].argmin(axis=1)]
        may_go = self._sets[problem.job_sets[evicted], takers]
        places[evicted[may_go]] = takers[may_go]
        closed = ~(costs <= least[:, None] + reach) | np.isinf(costs)
        closed[jobs, columns[places]] = False
        closed[problem.preferred.rows, columns[problem.preferred.values]] = False
        sizes[closed] = np.inf
        if problem.busy.any():
            # Even a job that takes no time must be driven off a machine that is busy too long.
            least_size = LEAST_SIZE * problem.busy.max() * problem.speeds.max()
            np.maximum(sizes[:, :-1], least_size, out=sizes[:, :-1])
        return sizes

    def _machine_table(
        self, search: PriceSearch, candidate: Candidate, places: Ints, columns: Ints,
        settings: Settings,
    ) -> Floats:  # fmt: skip
        """The kernel's table of loads, rooms, prices and fines."""
        problem = self._problem
        fleet = search.fleet
        prices = candidate.relaxation.prices
        kinds = fleet.kinds_of(self._types)
        table = np.zeros((kernels.MACHINE_ROWS, len(columns)))
        pools = search.pools.of_kind[kinds]
        machines = table[:, :-1]  # The last column is rejection.
        table[[kernels.SPEED, kernels.RATE]] = 1
        table[[kernels.ROOM, kernels.CAPACITY]] = np.inf
        machines[kernels.SPEED] = problem.speeds
        machines[kernels.CAPACITY] = problem.capacities
        idle = machines[kernels.IDLE_WORK] = fleet.idle_loads[kinds] * problem.speeds
        rooms = fleet.whole_rooms(min(settings.makespan, problem.longest_load))[kinds]
        machines[kernels.ROOM] = idle * (1 + TIE) + np.maximum(rooms, 0)
        rates = np.maximum(prices.work[pools], settings.least_price)
        machines[kernels.RATE] = settings.guidance * rates
        machines[kernels.DEMAND_RATE] = settings.guidance * prices.demand[pools]
        machines[[kernels.FINE, kernels.LEAST_FINE]] = settings.fine * rates
        machines[kernels.STEEPNESS] = 1 / (settings.tolerated * problem.speeds)
        machines[kernels.RULE_FINE] = 1
        own = np.take_along_axis(self._sizes, columns[places, None], 1)[:, 0]
        table[kernels.WORK] = table[kernels.IDLE_WORK] + np.bincount(places, own, len(columns))
        table[kernels.DEMAND] = np.bincount(places, problem.demands, len(columns))
        return table

    def _lay_out_lists(self, places: Ints, columns: Ints) -> None:
        """The kernel's list of jobs for each machine, with spare slots to grow into."""
        problem = self._problem
        rejection = len(columns) - 1
        # A job with only one possible place is left out of the lists, and counts as pinned.
        takers = np.einsum("jc,c->j", self._is_open, np.diff(self._column_starts))
        is_listed = (takers > 1) | ((places < rejection) & problem.has_job_rules)
        held = np.flatnonzero(~is_listed)
        sizes = self._sizes[held, columns[places[held]]]
        self._machines[kernels.IDLE_WORK] += np.bincount(places[held], sizes, rejection + 1)
        pinned = problem.pinned | (np.bincount(places[held], minlength=len(columns))[:-1] > 0)
        listed = np.flatnonzero(is_listed)
        keys = places[listed].astype(np.min_scalar_type(rejection))  # Small ones sort quicker.
        listed = listed[np.argsort(keys, kind="stable")]
        counts = np.bincount(places[listed], minlength=rejection + 1)
        is_usable = columns >= 0
        sizes = 2 * counts + 2 * len(listed) // np.count_nonzero(is_usable) + SPARE_SLOTS
        sizes *= is_usable
        lists = self._lists = np.zeros((kernels.LIST_ROWS, rejection + 1), dtype=np.int64)
        lists[[kernels.COLUMN, kernels.COUNT, kernels.SLOTS]] = columns, counts, sizes
        lists[kernels.FIRST] = np.cumsum(sizes) - sizes
        lists[kernels.PINNED, :rejection] = pinned
        machines = places[problem.labels.rows]
        conflicts = ranks_within(problem.labels.values * (rejection + 1) + machines)
        lists[kernels.CLASHES, :rejection] = np.bincount(machines, conflicts, rejection + 1)[
            :rejection
        ]
        shifts = np.cumsum(sizes - counts) - sizes + counts
        slots = np.arange(len(listed)) + np.repeat(shifts, counts)
        self._slots = np.zeros(sizes.sum(), dtype=np.int64)
        self._slots[slots] = listed
        self._jobs = np.zeros((kernels.JOB_ROWS, len(places)), dtype=np.int64)
        self._jobs[[kernels.PLACE, kernels.BEST_PLACE]] = places
        self._jobs[kernels.SLOT, listed] = slots

    @property
    def best_cost(self) -> float:
        """The least cost of a plan that kept every rule, as the kernel's running sums have it."""
        return float(self._settings[kernels.BEST_COST]) + self._spend

    @property
    def most_moves(self) -> int:
        """The limit on moves. When it seeks fewer, this is one below the best plan's moves."""
        return int(self._counters[kernels.MAX_MOVES])

    def run(self) -> int:
        """Anneal for about a hundredth of a second; return how many steps that was."""
        steps = min(SLICE_STEPS, self.steps_left)
        made = kernels.anneal(
            self._sizes, self._is_open, self._machines, self._lists, self._jobs, self._slots,
            self._by_column, self._column_starts, self._counters, self._settings, self._rules,
            self._sets, self._problem.demands, steps,
        )  # fmt: skip
        self.steps_left = self.steps_left - made if made == steps else 0
        self._clock.charge(made * self._step_seconds)
        return made

    def plan(self, *, best: bool) -> Plan:
        """The best plan of the round, or the one in hand."""
        places = self._jobs[kernels.BEST_PLACE if best else kernels.PLACE]
        return Plan(self._types, np.where(places == self._problem.machine_count, REJECTED, places))
