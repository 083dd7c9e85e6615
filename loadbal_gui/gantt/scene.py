"""All that a chart shows of one plan. It knows no widget, so exports draw the same scene."""

import re
from functools import cached_property, lru_cache

import numpy as np

from loadbal_gui.gantt.colouring import Colouring, colour_jobs
from loadbal_gui.gantt.lanes import Bars, Lanes
from solver_core.model.arrays import Bools, Ints
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule

SORT_MODES = {
    "table": "As in the Ta&ble",
    "name": "By &Name",
    "load": "By &Load",
    "type": "By &Type",
}
_NONE = np.zeros(0, np.int64)


class Scene:
    """`emphasised` jobs and `machines` stand out: the selection, or what moved."""

    def __init__(self, plan: Schedule, colour_mode: str = "type", sort_mode: str = "table") -> None:
        self.plan = plan
        self.colour_mode = colour_mode
        self.sort_mode = sort_mode
        self._trays: dict[int, Lanes] = {}
        self.emphasise(_NONE)

    def emphasise(self, jobs: Ints, machines: Ints = _NONE, *, fade: bool = True) -> None:
        self.machines, self.fades_others = machines, fade
        self.emphasised: Bools | None = None
        self._emphasised_bars: dict[Lanes, Bars] = {}
        if len(jobs):
            self.emphasised = np.zeros(self.plan.instance.job_count, dtype=bool)
            self.emphasised[jobs] = True

    def emphasised_bars(self, lanes: Lanes) -> Bars:
        if lanes not in self._emphasised_bars:
            marked = self.emphasised
            slots = _NONE if marked is None else np.flatnonzero(marked[lanes.jobs])
            self._emphasised_bars[lanes] = lanes.bars(slots)
        return self._emphasised_bars[lanes]

    @cached_property
    def lanes(self) -> Lanes:
        return Lanes.of_machines(self.plan, row_order(self.plan, self.sort_mode))

    @cached_property
    def colouring(self) -> Colouring:
        return colour_jobs(self.plan, self.colour_mode)

    @cached_property
    def pinned(self) -> Bools | None:
        pinned = self.plan.instance.pins != NO_PIN
        return pinned if pinned.any() else None

    @cached_property
    def has_tray(self) -> bool:
        """Tell whether any job may be rejected, so that there must be a place to drop it."""
        return bool(np.isfinite(self.plan.instance.penalties).any())

    @property
    def rejected_count(self) -> int:
        return len(self.plan.jobs_on(REJECTED))

    @property
    def extent(self) -> float:
        """The span of time that shows the whole plan."""
        makespan = self.plan.breakdown.makespan
        return makespan * 1.015 if makespan > 1e-290 else 1.0

    def tray(self, per_line: int) -> Lanes:
        if per_line not in self._trays:
            self._trays = {per_line: Lanes.of_rejected(self.plan, per_line)}
        return self._trays[per_line]


def row_order(plan: Schedule, mode: str) -> Ints:
    if mode == "name":
        return _natural_order(plan.instance.machine_names)
    if mode == "load":
        return np.argsort(-plan.loads, kind="stable")
    if mode == "type":
        return np.argsort(plan.machine_types, kind="stable")
    return np.arange(plan.instance.machine_count)


@lru_cache(maxsize=2)
def _natural_order(names: tuple[str, ...]) -> Ints:
    """Sort names as people do: node-2 comes before node-10."""
    keys = [re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()) for name in names]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
