"""What the rows of the configuration LP stand for: kinds of machine, large sizes, small area."""

from dataclasses import dataclass, replace

import numpy as np

from solver_core.bounds.configurations.region import Region
from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.instance import NO_PIN, Instance

NO_ROW = -1
# Covers the rounding in a machine's sum of sizes, so that no real schedule is cut off.
ROOM = 1 + 1e-10


@dataclass(frozen=True)
class Grain:
    """How finely the LP sees the instance. Every choice gives a relaxation."""

    sizes: Floats  # at most the real ones
    speeds: Floats  # at least the real ones
    large_from: float  # a job is large for a machine on which it takes this long
    most_large: int  # but per type only this many of the largest different jobs are
    cell: float  # the knapsack's step, as a share of the mean large size


@dataclass(frozen=True)
class Scale:
    """What is known of the schedules that matter."""

    cost: float  # positive; no schedule of interest costs more
    makespan: float  # nor has a longer makespan
    typical_load: float  # positive; only conditions the LP


@dataclass(frozen=True)
class Kind:
    """Interchangeable machines under one type: the paper's pair (s, t)."""

    type: int
    speed: float
    machines: Ints
    base: float  # pinned work
    low: float  # limits on the load
    high: float
    large: slice  # the rows of the sizes that are large here
    area: int  # the row that its small jobs draw on, or NO_ROW

    def room(self, makespans: Floats) -> Floats:
        """The work that fits beside the pinned jobs; negative where the kind is impossible."""
        room = np.minimum(makespans, self.high) * self.speed * ROOM - self.base
        return np.where(makespans * ROOM < self.low, -1.0, room)


class Layout:
    """Rows count supply against demand: places for one large size, or area for small jobs.

    A type has an area row per tier of speed, since faster machines count more jobs as small.
    Row r is measured in `unit[r]` of work, and row `wider[r]` can serve its demand too: that is
    the tier where a large size becomes small, or the next faster tier.
    """

    def __init__(self, instance: Instance, region: Region, grain: Grain, scale: Scale) -> None:
        self.instance, self.region, self.grain, self.scale = instance, region, grain, scale
        self.pins = region.all_pins(instance)
        self.jobs = np.flatnonzero(self.pins == NO_PIN)
        self.kinds = self._find_kinds()
        self.sizes, self.penalties = self._find_options()
        self.is_usable: Bools = np.count_nonzero(np.isfinite(self.sizes), axis=0) > 0  # by type
        self.job_class = _classes(np.column_stack([self.sizes, self.penalties]))
        self.job_row = np.full(self.sizes.shape, NO_ROW)
        self.unit, self.wider = np.zeros(0), np.zeros(0, np.int64)
        self.is_size = np.zeros(0, bool)
        for t in range(instance.type_count):
            self._add_rows(t)
        self.kind_of = np.full(region.offered.shape, -1)
        for k, kind in enumerate(self.kinds):
            self.kind_of[kind.machines, kind.type] = k
        self.supply = np.bincount(self.job_row.ravel() + 1, minlength=self.row_count + 1)[1:]

    @property
    def row_count(self) -> int:
        return len(self.unit)

    def _find_kinds(self) -> list[Kind]:
        instance, region = self.instance, self.region
        low, high = np.zeros(instance.machine_count), np.full(instance.machine_count, np.inf)
        apart = np.zeros(instance.machine_count, bool)
        apart[self.pins[self.pins != NO_PIN]] = True
        for machine, least, most in region.levels:
            apart[machine] = True
            low[machine], high[machine] = max(low[machine], least), min(high[machine], most)
        speeds = np.where(apart, instance.speeds, self.grain.speeds)
        labels = np.where(apart, -1.0 - np.arange(len(apart)), speeds)
        order = np.argsort(labels, kind="stable")
        base = region.pinned_work(instance)
        offered = instance.offered & np.isfinite(base) & region.offered.any(axis=0)
        kinds = []
        for group in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
            for t in np.flatnonzero(offered[group].any(axis=0)).tolist():
                i, machines = group[0], group[offered[group, t]]
                figures = float(base[i, t]), float(low[i]), float(high[i])
                kinds.append(Kind(t, float(speeds[i]), machines, *figures, slice(0, 0), NO_ROW))
        return kinds

    def _find_options(self) -> tuple[Floats, Floats]:
        """The free jobs' sizes and penalties; infinite where no schedule of interest goes."""
        options = np.column_stack([self.grain.sizes, self.instance.penalties])
        for job, option in self.region.barred:
            options[job, option] = np.inf
        most = np.append(np.full(self.instance.type_count, -1.0), self.scale.cost * ROOM)
        for kind in self.kinds:
            most[kind.type] = max(most[kind.type], kind.speed * self.scale.makespan * ROOM)
        options = np.where(options <= most, options, np.inf)[self.jobs]
        return np.ascontiguousarray(options[:, :-1]), options[:, -1].copy()

    def _add_rows(self, t: int) -> None:
        runs = np.flatnonzero(np.isfinite(self.sizes[:, t]))
        if len(runs) == 0:
            return
        sizes, position = np.unique(self.sizes[runs, t], return_inverse=True)
        members = [k for k, kind in enumerate(self.kinds) if kind.type == t]
        speeds = np.array([self.kinds[k].speed for k in members])
        # Counted in distinct sizes: those before small[k] are small for kind k, and those from
        # `first` on have a row. Any size in between is too long for that kind.
        small = np.searchsorted(sizes, speeds * self.grain.large_from)
        first = max(int(small.min()), self._crowded_sizes(runs, position), int(sizes[0] == 0))
        fitting = np.searchsorted(sizes, speeds * self.scale.makespan * ROOM, side="right")
        small = np.maximum(small, np.minimum(first, fitting))
        tiers = np.unique(small[small > 0])

        start, count = self.row_count, len(sizes) - first
        tier_rows = np.append(start + count + np.arange(len(tiers)), NO_ROW)
        area_of = tier_rows[np.searchsorted(tiers, np.arange(len(sizes)), side="right")]
        row_of = np.concatenate([area_of[:first], start + np.arange(count)])
        self.job_row[runs, t] = row_of[position]
        units = [speeds[small == tier].max() * self.scale.typical_load for tier in tiers]
        self.unit = np.concatenate([self.unit, sizes[first:], units])
        self.wider = np.concatenate([self.wider, area_of[first:], tier_rows[1:]])
        self.is_size = np.concatenate([self.is_size, np.arange(count + len(tiers)) < count])
        for k, limit in zip(members, small.tolist(), strict=True):
            self.kinds[k] = replace(
                self.kinds[k],
                large=slice(start + max(limit - first, 0), start + count),
                area=int(tier_rows[np.searchsorted(tiers, limit)]) if limit else NO_ROW,
            )

    def _crowded_sizes(self, runs: Ints, position: Ints) -> int:
        """How many of the lowest sizes must count as small for the LP to stay within its limit."""
        per_class = np.full(len(self.jobs), -1)
        per_class[self.job_class[runs]] = position
        if len(per_class) <= self.grain.most_large:
            return 0
        return int(np.sort(per_class)[-self.grain.most_large - 1]) + 1


def _classes(table: Floats) -> Ints:
    """Number the rows so that equal ones share a number. A collision costs only tightness."""
    mixed = np.zeros(len(table), np.uint64)
    for column in table.T:
        mixed = (mixed ^ np.ascontiguousarray(column).view(np.uint64)) * np.uint64(
            0x9E3779B97F4A7C15
        )
        mixed ^= mixed >> np.uint64(29)
    return np.unique(mixed, return_inverse=True)[1]
