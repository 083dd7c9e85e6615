"""A set of schedules, described by what its members may not do."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.instance import NO_PIN, Instance


class Quota(NamedTuple):
    """Of these machines, from `least` to `most` have this type."""

    machines: tuple[int, ...]
    type: int
    least: int
    most: int


class Level(NamedTuple):
    """This machine's load is from `low` to `high`."""

    machine: int
    low: float
    high: float


@dataclass(frozen=True)
class Region:
    """Restrictions on the real instance, so a region means the same under every rounding.

    A job's options are the types and, numbered after them, rejection.
    """

    offered: Bools  # machines x types
    quotas: tuple[Quota, ...] = ()
    levels: tuple[Level, ...] = ()
    barred: tuple[tuple[int, int], ...] = ()  # (job, option)
    pins: tuple[tuple[int, int], ...] = ()  # (job, machine), besides the instance's own

    @classmethod
    def whole(cls, instance: Instance) -> Region:
        return cls(instance.offered).tightened(instance)

    @property
    def is_empty(self) -> bool:
        """True if plainly no choice of types is left. False promises nothing."""
        return not self.offered.any(axis=1).all() or any(
            self.offered[list(quota.machines), quota.type].sum() < quota.least
            or quota.least > quota.most
            for quota in self.quotas
        )

    @property
    def shape(self) -> tuple[object, ...]:
        """Regions of one shape can share one LP: they differ in its limits alone."""
        return self.levels, self.barred, self.pins, self.offered.any(axis=0).tobytes()

    def all_pins(self, instance: Instance) -> Ints:
        pins = instance.pins.copy()
        for job, machine in self.pins:
            pins[job] = machine
        return pins

    def pinned_work(self, instance: Instance) -> Floats:
        """Machines x types: the total size of the jobs pinned to each machine."""
        pins = self.all_pins(instance)
        work = np.zeros(self.offered.shape)
        np.add.at(work, pins[pins != NO_PIN], instance.sizes[pins != NO_PIN])
        return work

    def tightened(self, instance: Instance) -> Region:
        """Withdraw the types that a machine's pins, or the exact budget, rule out."""
        offered = self.offered & np.isfinite(self.pinned_work(instance))
        pins = self.all_pins(instance)
        for job, option in self.barred:
            if pins[job] != NO_PIN and option < instance.type_count:
                offered[pins[job], option] = False
        budget = instance.exact_budget
        if budget.limit is not None and offered.size:
            units = np.where(offered, budget.units, budget.limit + 1)
            cheapest = units.min(axis=1, keepdims=True)
            offered &= units - cheapest <= budget.limit - cheapest.sum()
        return replace(self, offered=offered)

    def with_quota(self, quota: Quota) -> Region:
        """Add a quota. One that leaves its machines no freedom changes `offered` instead."""
        machines = np.array(quota.machines)
        offered = self.offered.copy()
        able = machines[offered[machines, quota.type]]
        if quota.most == 0 and quota.least == 0:
            offered[able, quota.type] = False
            return replace(self, offered=offered)
        if quota.least == len(able) <= quota.most:
            offered[able] = np.arange(offered.shape[1]) == quota.type
            return replace(self, offered=offered)
        others = []
        for old in self.quotas:
            if old[:2] == quota[:2]:
                least, most = max(old.least, quota.least), min(old.most, quota.most)
                quota = quota._replace(least=least, most=most)
            else:
                others.append(old)
        return replace(self, quotas=(*others, quota))
