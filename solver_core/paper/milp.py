"""Section 5: the mixed integer linear program of a guess.

For a box of guesses, each limit is the loosest in the box, and a variable is whole only if it is
so for all of them. Its value is then a lower bound for each guess.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.paper.configurations import (
    SLACK,
    Configuration,
    configurations,
    speeds_of,
    with_work,
)
from solver_core.paper.guesses import Guesses
from solver_core.paper.program import Limits, Program
from solver_core.paper.rounding import ZERO

DIGIT = 10**5  # SCIP tells whole numbers apart up to this. A larger budget takes a row per digit.

Terms = dict[int, float]
Size = tuple[float, int]  # (zeta, t)


def optimality_gap(eps: float) -> float:
    """A MILP's solution counts as optimal within this: one part in a million at the paper's eps."""
    return eps**3


@dataclass(frozen=True)
class Solution:
    """z*, n*, n'* and x*, the penalties of y*, and the objective without its term psi * O."""

    guesses: Guesses
    z: Floats
    large: dict[Size, float]
    small: dict[Size, float]
    x: dict[Configuration, float]
    penalty: float
    rest: float
    shape: tuple[int, int, int, int]  # rows, variables, whole variables, configurations

    @property
    def value(self) -> float:
        """The objective at the least O."""
        rounded = self.guesses.rounded
        return float(rounded.instance.psi * rounded.base ** self.guesses.makespan(0) + self.rest)


class MachineBlock:
    """The first block: z(i, t) gives machine i the type t. LP-z has these rows too."""

    def __init__(self, program: Program, guesses: Guesses, *, is_lp_z: bool = False) -> None:
        self._program = program
        self._guesses = guesses
        self._instance = instance = guesses.rounded.instance
        budget = instance.exact_budget
        limit = math.inf if budget.limit is None else budget.limit
        whole = is_lp_z or DIGIT <= limit < math.inf
        self.z = {
            (i, t): program.variable(cost=is_lp_z * instance.activation_costs[i, t], whole=whole)
            for i, t in np.argwhere(instance.offered).tolist()
            if i >= guesses.fastest[t][0] and budget.units[i, t] <= limit
        }
        self.by_speed: dict[tuple[float, int], Terms] = defaultdict(dict)
        for (i, t), z in self.z.items():
            self.by_speed[guesses.rounded.speeds[i], t][z] = 1
        self._one_type_per_machine()
        self._guessed_machines_have_their_types()
        if budget.limit is not None:
            self._within_budget(budget.limit)

    def _sum(self, pairs: Iterable[tuple[int, int]]) -> Terms:
        return {self.z[pair]: 1 for pair in pairs if pair in self.z}

    def _one_type_per_machine(self) -> None:
        for i in range(self._instance.machine_count):
            self._program.equal(self._sum((i, t) for t in self._guesses.rounded.types), 1)

    def _guessed_machines_have_their_types(self) -> None:
        for t, machines in enumerate(self._guesses.fastest):
            if machines[-1] < self._instance.machine_count:
                self._program.at_least(self._sum((i, t) for i in machines), 1)

    def _within_budget(self, limit: int) -> None:
        """Costs add up exactly as typed: digit by digit, with a whole carry between the rows."""
        units = {z: self._instance.exact_budget.units[pair] for pair, z in self.z.items()}
        carried: Terms = {}
        while limit >= DIGIT:
            carry = self._program.variable(whole=True)
            digits = {z: cost % DIGIT for z, cost in units.items()}
            self._program.at_most(digits | carried | {carry: -DIGIT}, limit % DIGIT)
            units = {z: cost // DIGIT for z, cost in units.items()}
            limit //= DIGIT
            carried = {carry: 1}
        self._program.at_most(units | carried, limit)

    def values(self, solution: Floats) -> Floats:
        """z as machines x types."""
        table = np.zeros(self._instance.activation_costs.shape)
        for pair, z in self.z.items():
            table[pair] = solution[z]
        return table


class JobBlock:
    """The second block: y(j, t) puts job j on type t, or rejects it. LP-y has these rows too."""

    def __init__(self, program: Program, guesses: Guesses, *, is_lp_y: bool = False) -> None:
        rounded = guesses.rounded
        self.y: list[dict[int, int]] = []
        self.penalties: Terms = {}
        self.by_size: dict[Size, Terms] = defaultdict(dict)
        limits = [self._largest_possible_size(guesses, t) for t in rounded.types]
        usable = [t for t in rounded.types if guesses.speed(t) > ZERO]
        for sizes, penalties, members in rounded.equal_jobs:
            y = {t: program.variable(whole=is_lp_y) for t in usable if sizes[t] <= limits[t]}
            for t, variable in y.items():
                self.by_size[sizes[t], t][variable] = 1
            rejected = {
                program.variable(cost=penalty, whole=is_lp_y, most=count): penalty
                for penalty, count in penalties.items()
                if penalty < math.inf
            }
            program.equal(dict.fromkeys([*y.values(), *rejected], 1), len(members))
            self.y.append(y)
            self.penalties |= rejected

    @staticmethod
    def _largest_possible_size(guesses: Guesses, t: int) -> float:
        """zeta(t): in a nice solution no size is above s_mu(t) * min(L_t / eps ** 3, O)."""
        rounded = guesses.rounded
        nice = guesses.load(t) - 3 * rounded.log(rounded.eps)
        return guesses.speed(t) + min(nice, guesses.makespan())


class Milp:
    """The first two blocks, the third of configurations, and the rows that join them."""

    def __init__(self, guesses: Guesses, limits: Limits) -> None:
        self._guesses = guesses
        self._rounded = rounded = guesses.rounded
        self._program = Program(limits)
        self._machines = MachineBlock(self._program, guesses)
        self._jobs = JobBlock(self._program, guesses)
        self._m = self._count_machines()
        self._n: dict[Size, int] = {}
        self._n_small: dict[Size, int] = {}
        self._count_jobs()
        self._x: dict[Configuration, int] = {}
        for t in rounded.types:
            x = self._add_configurations(t)
            self._x |= x
            self._fastest_machine_has_its_load(t, x)
            self._enough_machines(t, x)
            self._large_jobs_have_places(t, x)
            self._small_jobs_have_room(t, x)
            self._jobs_of_size_zero_have_a_machine(t)

    def solve(self) -> Solution | None:
        """An optimal solution, or None if there is none."""
        if (solved := self._program.minimise(optimality_gap(self._rounded.eps))) is None:
            return None
        values, rest = solved
        model = self._program.model
        whole = sum(variable.is_integer for variable in model.variable)
        return Solution(
            self._guesses,
            z=self._machines.values(values),
            large={size: float(values[n]) for size, n in self._n.items()},
            small={size: float(values[n]) for size, n in self._n_small.items()},
            x={c: float(values[x]) for c, x in self._x.items() if values[x] > 0},
            penalty=float(sum(values[y] * penalty for y, penalty in self._jobs.penalties.items())),
            rest=rest,
            shape=(len(model.constraint), len(model.variable), whole, len(self._x)),
        )

    def _count_machines(self) -> dict[tuple[float, int], int]:
        """m(s, t) sums z over a speed. It is whole from eps ** gamma of the speed of mu(t)."""
        m = {}
        for (speed, t), z in self._machines.by_speed.items():
            whole = speed >= self._guesses.speed(t) + self._rounded.large_from
            m[speed, t] = self._program.variable(whole=whole)
            self._program.equal(z | {m[speed, t]: -1}, 0)
        return m

    def _count_jobs(self) -> None:
        """n and n' cover y for each size. They are whole from eps ** gamma of s_mu(t) * L_t."""
        for (size, t), y in self._jobs.by_size.items():
            if size > ZERO:
                whole = size >= self._guesses.work(t) + self._rounded.large_from
                n = self._n[size, t] = self._program.variable(whole=whole)
                small = self._n_small[size, t] = self._program.variable(whole=whole)
                self._program.at_most(y | {n: -1, small: -1}, 0)

    def _add_configurations(self, t: int) -> dict[Configuration, int]:
        """x_C is whole if C is heavy, and costs (1 - psi) * (w(C) / s(C)) ** phi."""
        guesses, rounded = self._guesses, self._rounded
        streams = [configurations(guesses, t, speed) for speed in speeds_of(guesses, t)]
        if (least := guesses.work(t, 0)) > ZERO:  # L_t overestimates, so w(C) is lifted to it.
            streams.append(with_work(guesses, t, guesses.speed(t), math.ceil(least)))
        psi, phi = rounded.instance.psi, rounded.instance.phi
        heavy_from = guesses.heavy_from(t)
        x: dict[Configuration, int] = {}
        for c in itertools.chain(*streams):
            if c not in x and all((size, t) in self._n for size, _ in c.large):
                cost = (1 - psi) * rounded.base ** (phi * c.load) if psi < 1 else 0
                x[c] = self._program.variable(cost=cost, whole=c.work >= heavy_from)
        return x

    def _fastest_machine_has_its_load(self, t: int, x: dict[Configuration, int]) -> None:
        if self._guesses.work(t, 0) > ZERO:
            self._program.at_least({x[c]: 1 for c in x if suits_fastest(self._guesses, c)}, 1)

    def _enough_machines(self, t: int, x: dict[Configuration, int]) -> None:
        rows: dict[float, Terms] = defaultdict(dict)
        for c, variable in x.items():
            rows[c.speed][variable] = 1
        for speed, row in rows.items():
            machines = {self._m[speed, t]: -1.0} if (speed, t) in self._m else {}
            self._program.at_most(row | machines, 0)

    def _large_jobs_have_places(self, t: int, x: dict[Configuration, int]) -> None:
        rows: dict[float, Terms] = {z: {n: -1} for (z, type_), n in self._n.items() if type_ == t}
        for c, variable in x.items():
            for size, count in c.large:
                rows[size][variable] = count
        for row in rows.values():
            self._program.equal(row, 0)

    def _small_jobs_have_room(self, t: int, x: dict[Configuration, int]) -> None:
        """Those of each size and up fit the configurations for which that size is small.

        Each row hands its spare room on to the next smaller size, which keeps the rows short.
        Sizes are in units of the largest w(C).
        """
        rounded = self._rounded
        unit = max((c.work for c in x), default=ZERO)
        rooms = sorted(x, key=lambda c: c.work)
        row: Terms = {}
        for size in sorted((z for z, type_ in self._n_small if type_ == t), reverse=True):
            while rooms and size < rooms[-1].work + rounded.large_from:
                c = rooms.pop()
                row[x[c]] = c.room(rounded.eps) * rounded.base ** (c.work - unit)
            small = self._n_small[size, t]
            if row:
                spare = self._program.variable()
                self._program.equal(row | {small: -(rounded.base ** (size - unit)), spare: -1}, 0)
                row = {spare: 1}
            else:
                self._program.equal({small: 1}, 0)

    def _jobs_of_size_zero_have_a_machine(self, t: int) -> None:
        """They take no room, so no other row asks that their type is in use."""
        if y := self._jobs.by_size.get((ZERO, t)):
            jobs = self._rounded.instance.job_count
            self._program.at_most(y | {m: -jobs for (_, u), m in self._m.items() if u == t}, 0)


def suits_fastest(guesses: Guesses, c: Configuration) -> bool:
    """Whether machine mu(t) may follow it: w(C) is from s * L_t to (1 + eps) ** 3 times that."""
    least, most = guesses.work(c.type, 0), guesses.work(c.type) + SLACK
    return c.speed == guesses.speed(c.type) and least <= c.work <= most
