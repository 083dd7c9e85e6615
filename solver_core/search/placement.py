"""A plan in the making, which knows where the rules let one more job go."""

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.schedule import UNDECIDED
from solver_core.problem.problem import Plan, Problem


class Placement:
    """Loads and free capacities, kept up to date as jobs are put and taken.

    Leaves out the limit on moves, which is about the plan as a whole.
    """

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.types = plan.types.copy()
        self.places = plan.places.copy()
        self.loads = problem.loads(plan)
        placed = np.flatnonzero(self.places >= 0)
        used = np.bincount(self.places[placed], problem.demands[placed], problem.machine_count)
        self.capacities = problem.capacities - used
        self._members = problem.labels.inverse()

    @property
    def plan(self) -> Plan:
        """The plan so far. It shares its arrays, so later changes show in it."""
        return Plan(self.types, self.places)

    def durations(self, jobs: Ints | int) -> Floats:
        """(Jobs x) machines: infinite where the type or the job's set of machines bars it."""
        problem = self.problem
        durations = problem.sizes[jobs][..., self.types] / problem.speeds
        if len(problem.sets) > 1 or problem.has_job_rules:
            return np.where(problem.sets[problem.job_sets[jobs]], durations, np.inf)
        return durations

    def has_room(self, job: int) -> Bools:
        """The machines whose capacity, and whose jobs' labels, admit this job."""
        admits = self.capacities >= self.problem.demands[job]
        for label in self.problem.labels.of(job).tolist():
            places = self.places[self._members.of(label)]
            admits[places[places >= 0]] = False
        return admits

    def put(self, job: int, machine: int) -> None:
        """Place a job that has no machine, without checking any rule."""
        self.places[job] = machine
        self._add(job, machine, 1)

    def take(self, job: int) -> None:
        """Take a job off its machine, and leave it UNDECIDED."""
        self._add(job, self.places[job], -1)
        self.places[job] = UNDECIDED

    def _add(self, job: int, machine: int, sign: int) -> None:
        problem = self.problem
        self.loads[machine] += (
            sign * problem.sizes[job, self.types[machine]] / problem.speeds[machine]
        )
        self.capacities[machine] -= sign * problem.demands[job]
