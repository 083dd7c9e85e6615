"""Section 6: from the MILP's solution to a schedule."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.paper.configurations import SLACK, Configuration
from solver_core.paper.milp import JobBlock, MachineBlock, Size, Solution, suits_fastest
from solver_core.paper.program import Limits, Program
from solver_core.paper.rounding import ZERO


@dataclass(eq=False)
class TemporaryMachine:
    """An actual or a virtual machine, which follows a configuration, and the jobs packed on it."""

    configuration: Configuration
    is_virtual: bool
    large: list[int] = field(default_factory=list)
    small: list[int] = field(default_factory=list)
    index: int = 0  # the machine of the instance that runs its jobs in the end


class Conversion:
    """The steps in the paper's order. They give `schedule` for I', and `real_schedule` for I."""

    def __init__(self, solution: Solution, limits: Limits) -> None:
        self.solution = solution
        self._guess = guess = solution.guesses
        self._rounded = rounded = guess.rounded
        self._limits = limits
        self.job_types = self._solve_lp_y()
        own = rounded.sizes[np.arange(len(self.job_types)), self.job_types]
        self.sizes = np.where(self.job_types == REJECTED, ZERO, own)  # exponents
        self.machines = self._temporary_machines()
        self.fastest = self._choose_fastest()
        waiting: dict[Size, list[int]] = defaultdict(list)
        for job, size in enumerate(zip(self.sizes.tolist(), self.job_types.tolist(), strict=True)):
            if size[0] > ZERO:
                waiting[size].append(job)
        self._pack_large_jobs(waiting)
        for t in self.fastest:
            self._pack_small_jobs(t, {z: jobs for (z, u), jobs in waiting.items() if u == t})
        machine_types = self._solve_lp_z()
        self._give_indices(machine_types)
        # A job of size 0 is on no temporary machine, and goes to mu(t).
        places = np.array([*(machines[0] for machines in guess.fastest), REJECTED])[self.job_types]
        for machine in self.machines:
            places[machine.large + machine.small] = machine.index
        self.schedule = Schedule(rounded.instance, machine_types, places)
        self.real_schedule = rounded.as_real(self.schedule)

    def _solve_lp_y(self) -> Ints:
        """Each job's type, at the least penalty, with n* and n'* rounded up."""
        program = Program(self._limits)
        block = JobBlock(program, self._guess, is_lp_y=True)
        large, small = self.solution.large, self.solution.small
        for size in large:
            program.at_most(block.by_size[size], math.ceil(large[size]) + math.ceil(small[size]))
        values = _optimum(program, "LP-y")
        types = np.full(self._rounded.instance.job_count, REJECTED)
        for jobs, y in zip(self._rounded.equal_jobs, block.y, strict=True):
            taken = np.repeat(list(y), values[list(y.values())].astype(np.int64))
            types[jobs.members[::-1][: len(taken)]] = taken  # The lowest penalties are left.
        return types

    def _temporary_machines(self) -> list[TemporaryMachine]:
        """x* is rounded up, and its fraction is a virtual machine. The largest w(C) comes first."""
        machines = [
            TemporaryMachine(c, is_virtual=copy >= math.floor(x))
            for c, x in self.solution.x.items()
            for copy in range(math.ceil(x))
        ]
        return sorted(machines, key=lambda m: (-m.configuration.work, m.is_virtual))

    def _choose_fastest(self) -> dict[int, TemporaryMachine]:
        """For each type with work, the actual machine that will be mu(t)."""
        suitable = (m for m in self.machines if suits_fastest(self._guess, m.configuration))
        return {m.configuration.type: m for m in reversed(list(suitable))}

    def _pack_large_jobs(self, waiting: dict[Size, list[int]]) -> None:
        """Lemma 6: each machine takes l(C, zeta) jobs of each size, while there are any."""
        for machine in self.machines:
            for size, count in machine.configuration.large:
                jobs = waiting[size, machine.configuration.type]
                machine.large += jobs[-count:]
                del jobs[-count:]

    def _pack_small_jobs(self, t: int, waiting: dict[float, list[int]]) -> None:
        """Lemma 6: mu(t) takes one job of each small size, and next fit packs the rest."""
        rounded, fastest = self._rounded, self.fastest[t]
        for size, jobs in waiting.items():
            if jobs and size - SLACK < fastest.configuration.work + rounded.large_from:
                fastest.small.append(jobs.pop())
        queue = [(size, job) for size in sorted(waiting) for job in waiting[size]]
        for machine in self.machines:
            c = machine.configuration
            room = c.room(rounded.eps)
            while queue and c.type == t and room >= 0:
                size, job = queue.pop()
                machine.small.append(job)
                room -= rounded.base ** (size - c.work)
        fastest.small += [job for _, job in queue]  # No more than SCIP's tolerance is left.

    def _solve_lp_z(self) -> Ints:
        """Lemma 8: the cheapest types with a machine for every actual one."""
        program = Program(self._limits)
        block = MachineBlock(program, self._guess, is_lp_z=True)
        actual = (m.configuration for m in self.machines if not m.is_virtual)
        for kind, count in Counter((c.speed, c.type) for c in actual).items():
            program.at_least(block.by_speed[kind], count)
        return block.values(_optimum(program, "LP-z")).argmax(axis=1)

    def _give_indices(self, machine_types: Ints) -> None:
        """Lemma 7: virtual machines go to mu(t). Actual ones get a machine of their own."""
        taken = {t: self._guess.fastest[t][0] for t in self.fastest}
        free = defaultdict(list)
        for i, t in reversed(list(enumerate(machine_types.tolist()))):
            if taken.get(t) != i:
                free[self._rounded.speeds[i], t].append(i)
        for machine in self.machines:
            c = machine.configuration
            is_on_fastest = machine.is_virtual or machine is self.fastest[c.type]
            machine.index = taken[c.type] if is_on_fastest else free[c.speed, c.type].pop()


def _optimum(program: Program, name: str) -> Floats:
    if (solved := program.minimise()) is None:
        raise RuntimeError(f"{name} has no solution, although the MILP's solution is one")
    return solved[0]
