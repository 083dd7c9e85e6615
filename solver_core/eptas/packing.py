"""Section 6, lemmas 6 and 7: from the MILP's solution to a plan."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.eptas.milp import Configured
from solver_core.model.schedule import REJECTED, UNDECIDED
from solver_core.model.tolerances import TINY
from solver_core.problem.problem import Plan, Problem


class PackedCosts(NamedTuple):
    """On rounded data: with the small jobs still fluid, then packed, then on real machines."""

    fluid: float
    packed: float
    merged: float


class Packing:
    """`rounded` has the rounded sizes and speeds, and `job_types` a type for each small job."""

    def __init__(self, rounded: Problem, configured: Configured, job_types: Ints) -> None:
        self._rounded = rounded
        self.configured = configured
        machine_types = configured.machine_types
        count = rounded.machine_count
        # mu(t): the fastest machine of each type; of equals, the one that is free first.
        order = np.lexsort((-rounded.busy, rounded.speeds))
        fastest = np.zeros(rounded.type_count, dtype=np.int64)
        fastest[machine_types[order]] = order
        self.hosts = np.concatenate([np.arange(count), fastest[configured.virtual_types]])
        self.large = configured.places >= 0
        own = machine_types[self.hosts[np.maximum(configured.places, 0)]]
        self.types = np.where(
            self.large, own, np.where(configured.places == REJECTED, REJECTED, job_types)
        )
        self.sizes = np.where(
            self.types == REJECTED, 0, rounded.sizes[np.arange(len(own)), self.types]
        )
        self.places = configured.places.copy()
        self.small_rooms = np.zeros(count)
        for type_ in np.unique(self.types[self.places == UNDECIDED]).tolist():
            jobs = np.flatnonzero((self.places == UNDECIDED) & (self.types == type_))
            self._next_fit(jobs, np.flatnonzero(machine_types == type_))

    def _next_fit(self, jobs: Ints, machines: Ints) -> None:
        """Fill the machines from fast to slow, each until its r(C) is passed by less than a job."""
        jobs = jobs[np.argsort(-self.sizes[jobs], kind="stable")]
        machines = machines[np.argsort(-self._rounded.speeds[machines], kind="stable")]
        sizes = self.sizes[jobs]
        rooms = self.configured.small_rooms[machines]
        rooms = rooms if rooms.any() else self._rounded.speeds[machines]
        self.small_rooms[machines] = rooms = rooms * sizes.sum() / (rooms.sum() + TINY)
        turns = np.searchsorted(np.cumsum(rooms), np.cumsum(sizes) - sizes, side="right")
        self.places[jobs] = np.append(machines, machines[0])[turns]

    @property
    def plan(self) -> Plan:
        """The jobs of each virtual machine are on the fastest machine of its type."""
        places = np.where(self.places == REJECTED, REJECTED, self.hosts[self.places])
        return Plan(self.configured.machine_types, places)

    @cached_property
    def costs(self) -> PackedCosts:
        """The cost after each of its steps."""
        rounded, count = self._rounded, self._rounded.machine_count
        base = rounded.chosen(rounded.base, self.configured.machine_types)
        penalty = rounded.penalties[self.places == REJECTED].sum()

        def cost(jobs: Ints, small: Floats | float) -> float:
            work = np.bincount(self.places[jobs], self.sizes[jobs], len(self.hosts)).astype(float)
            work[:count] += base + small
            loads = work / rounded.speeds[self.hosts]
            loads[:count] += rounded.busy
            makespan = loads.max(where=work > 0, initial=0)
            return float(rounded.makespan_weight * makespan + rounded.power(loads).sum() + penalty)

        fluid = cost(np.flatnonzero(self.large), self.small_rooms)
        packed = cost(np.flatnonzero(self.places >= 0), 0.0)
        return PackedCosts(fluid, packed, rounded.makespan_and_cost(self.plan)[1])
