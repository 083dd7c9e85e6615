"""All that a chart shows of one plan. It knows no widget, so exports draw the same scene."""

import os
import re
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from loadbal_gui.gantt.scene.colouring import Colouring, colour_jobs
from loadbal_gui.gantt.scene.lanes import Bars, Lanes
from loadbal_gui.gantt.scene.timeline import Timeline
from loadbal_gui.widgets.ink import LONGEST_NAME
from solver_core.base.arrays import Bools, Ints
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_PIN
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.tolerances import TINY
from solver_core.planning.due_dates import late_jobs
from solver_core.planning.order import name_ranks
from solver_core.planning.rows import working_types
from solver_core.report.fleet import in_fleet
from solver_core.report.wording import moment
from solver_core.units.time_style import time_style

SORT_MODES = {
    "table": "As in the Ta&ble",
    "name": "By &Name",
    "load": "By &Load",
    "type": "By &Type",
}
_NONE = np.zeros(0, np.int64)
_LAST_WORD = re.compile(r"[^\W_]*$")
_FOLDERS = re.compile(r"^\S*(/|::)(?=\S{3})")
# A deadline is brought into view if it is at most this many times the makespan.
_DEADLINE_REACH = 1.5
AXIS_ROOM = 1.015  # The axis runs a little past the last bar.
_SAMPLED_NAMES = 2000


class Flag(NamedTuple):
    """A line across the rows, with its text on the axis."""

    position: float
    text: str
    is_limit: bool


class Scene:
    """One plan prepared for drawing. Each part is computed when it is first needed.

    `emphasised` jobs and `machines` stand out, as the selection does.
    `homes` are the places from which jobs count as moved, if not the instance's.
    """

    axis_title = "Time"

    def __init__(
        self,
        plan: Schedule,
        colour_mode: str = "type",
        sort_mode: str = "table",
        homes: Ints | None = None,
    ) -> None:
        self.plan = plan
        self.colour_mode = colour_mode
        self.sort_mode = sort_mode
        self.homes = homes
        self._marked_bars: dict[tuple[Lanes, str], Bars] = {}
        self._trays: dict[int, Lanes] = {}
        self.emphasise(_NONE)

    def emphasise(self, jobs: Ints, machines: Ints = _NONE, *, fade: bool = True) -> None:
        self.machines = machines
        self.fades_others = fade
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

    def marked_bars(self, lanes: Lanes, mark: str) -> Bars:
        if (lanes, mark) not in self._marked_bars:
            slots = np.flatnonzero(self.marks[mark][lanes.jobs])
            self._marked_bars[lanes, mark] = lanes.bars(slots)
        return self._marked_bars[lanes, mark]

    def short_name(self, name: str) -> str:
        """A job's name without its folders, or without the words that begin every name."""
        prefix = self._shared_prefix
        short = name[len(prefix) :] if name.startswith(prefix) else name
        return _FOLDERS.sub("", short) or name

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(
            time_style(self.plan.instance), 2 * _DEADLINE_REACH * self.plan.breakdown.makespan
        )

    @cached_property
    def flags(self) -> list[Flag]:
        instance = self.plan.instance
        makespan = self.plan.breakdown.makespan
        flags = [self.flag("Ends" if instance.start_date else "Makespan", makespan, False)]
        if instance.uses("deadline"):
            flags.append(self.flag("Deadline", instance.deadline, True))
        return flags

    def flag(self, title: str, time: float, is_limit: bool) -> Flag:
        text = f"{title} {moment(self.plan.instance, time, end=True)}"
        return Flag(float(self.timeline.position(time, end=True)), text, is_limit)

    @cached_property
    def marks(self) -> dict[str, Bools]:
        """The jobs that are "Moved" and "Late", where there are any."""
        plan = self.plan
        homes = plan.instance.homes if self.homes is None else self.homes
        moved = (homes != NO_MACHINE) & (homes != plan.assignment)
        marks = {"Moved": moved, "Late": late_jobs(plan)}
        return {mark: jobs for mark, jobs in marks.items() if jobs.any()}

    @cached_property
    def _shared_prefix(self) -> str:
        names = self.plan.instance.job_names
        sample = [*names[:: 1 + len(names) // _SAMPLED_NAMES].tolist(), *names[-1:].tolist()]
        return _LAST_WORD.sub("", os.path.commonprefix(sample)[:LONGEST_NAME], count=1)

    @cached_property
    def lanes(self) -> Lanes:
        """The rows' bars. Of a fleet's unused machines one is kept, to be switched on by hand."""
        plan = self.plan
        order = row_order(self.plan, self.sort_mode)
        if plan.instance.minimise == "spend":
            on = (in_fleet(plan) | working_types(plan.instance)[plan.machine_types])[order]
            order = np.append(order[on], order[~on][:1])
        return Lanes.of_machines(plan, order, self.timeline)

    @cached_property
    def stops(self) -> dict[str, Lanes]:
        """The machines' "Set-up" and "Downtime", where there is any."""
        plan, order = self.plan, self.lanes.order
        stops = {}
        if plan.breakdown.setup_time:
            stops["Set-up"] = Lanes.of_setups(plan, order, self.timeline)
        if any(down.ends for down in plan.instance.downtimes.values()):
            stops["Downtime"] = Lanes.of_downtime(plan.instance, order, self.timeline)
        return stops

    @cached_property
    def colouring(self) -> Colouring:
        return colour_jobs(self.plan, self.colour_mode, self.marks)

    @cached_property
    def pinned(self) -> Bools | None:
        pinned = self.plan.instance.pins != NO_PIN
        return pinned if pinned.any() else None

    def is_pinned(self, jobs: Ints) -> Bools:
        return np.zeros(len(jobs), dtype=bool) if self.pinned is None else self.pinned[jobs]

    @cached_property
    def has_tray(self) -> bool:
        """Tell whether any job may be rejected, so that there must be a place to drop it."""
        return bool(np.isfinite(self.plan.instance.penalties).any())

    @property
    def rejected_count(self) -> int:
        return len(self.plan.jobs_on(REJECTED))

    @cached_property
    def extent(self) -> float:
        """The length of axis that shows the whole plan."""
        end = float(self.timeline.position(self.plan.breakdown.makespan, end=True))
        near = (
            flag.position for flag in self.flags if not 0 < _DEADLINE_REACH * end < flag.position
        )
        end = max([end, *near])
        return end * AXIS_ROOM if end > TINY else 1.0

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
    return np.argsort(name_ranks(names))
