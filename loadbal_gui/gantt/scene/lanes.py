"""Rows of bars as flat arrays, and the viewport through which they are seen."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from loadbal_gui.gantt.scene.timeline import Timeline
from solver_core.base.arrays import Floats, Ints
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule

ROW_TOLERANCE = 1e-6  # Less of a row than this is rounding error.
LOWEST_SHAPE_ROW = 4  # Lower rows are drawn as pixels, with no gap between them.


@dataclass(frozen=True)
class Viewport:
    """Shows times `start` to `end` of rows `top` to `bottom` in a rectangle of pixels."""

    rect: QRectF
    start: float
    end: float
    top: float
    bottom: float

    @cached_property
    def scale(self) -> float:
        return self.rect.width() / (self.end - self.start)

    @cached_property
    def row_height(self) -> float:
        return self.rect.height() / (self.bottom - self.top)

    @cached_property
    def gap(self) -> float:
        """The space above and below the bars of a row."""
        return min(0.14 * self.row_height, 6.0) if self.row_height >= LOWEST_SHAPE_ROW else 0.0

    @cached_property
    def bar_height(self) -> float:
        return self.row_height - 2 * self.gap

    @cached_property
    def _top_pixel(self) -> float:
        return self.rect.top()

    def x(self, time: Any) -> Any:
        return self.rect.left() + (time - self.start) * self.scale

    def y(self, row: Any) -> Any:
        return self._top_pixel + (row - self.top) * self.row_height

    def time(self, x: Any) -> Any:
        return self.start + (x - self.rect.left()) / self.scale

    def row(self, y: float) -> float:
        return self.top + (y - self.rect.top()) / self.row_height

    def rows(self, count: int) -> Ints:
        """Those of `count` rows that are at least partly in view."""
        first, last = math.floor(self.top + ROW_TOLERANCE), math.ceil(self.bottom - ROW_TOLERANCE)
        return np.arange(max(0, first), min(count, last))


class Bars(NamedTuple):
    """Some jobs' rectangles as parallel arrays, in rows and positions on the time axis."""

    jobs: Ints
    rows: Ints
    starts: Floats
    ends: Floats


@dataclass(frozen=True, eq=False)
class Lanes:
    """The bars of every row, sorted by time so that those in view are found by bisection.

    Lane k holds the slots `offsets[k]:offsets[k + 1]`, and row r shows lane `order[r]`.
    Without `has_gaps`, a lane's bars follow each other at once.
    """

    jobs: Ints
    starts: Floats
    ends: Floats
    offsets: Ints
    order: Ints
    has_gaps: bool = False

    @classmethod
    def of_machines(cls, plan: Schedule, order: Ints, timeline: Timeline) -> Lanes:
        jobs = plan.order[plan.offsets[0] :]
        spans = timeline.spans(plan.starts[jobs], plan.ends[jobs])
        offsets = plan.offsets - plan.offsets[0]
        return cls(jobs, *spans, offsets, order, plan.instance.has_time_rules)

    @classmethod
    def of_setups(cls, plan: Schedule, order: Ints, timeline: Timeline) -> Lanes:
        """Each begins when its machine is free."""
        running = plan.order[plan.offsets[0] :]
        machines = plan.assignment[running]
        is_first = np.diff(machines, prepend=REJECTED) > 0
        free = np.where(
            is_first, plan.instance.busy_until[machines], np.roll(plan.ends[running], 1)
        )
        slots = np.flatnonzero(plan.setups[running])
        spans = timeline.spans(free[slots], plan.setup_ends[running[slots]])
        offsets = slots.searchsorted(plan.offsets - plan.offsets[0])
        return cls(running[slots], *spans, offsets, order, True)

    @classmethod
    def of_downtime(cls, instance: Instance, order: Ints, timeline: Timeline) -> Lanes:
        """These belong to no job, so `jobs` holds their machines."""
        downs = instance.downtimes
        machines = np.repeat(list(downs), [len(down.ends) for down in downs.values()])
        begins = np.concatenate([down.begins for down in downs.values()])
        spans = timeline.spans(begins, np.concatenate([down.ends for down in downs.values()]))
        offsets = machines.searchsorted(np.arange(instance.machine_count + 1))
        return cls(machines, *spans, offsets, order, True)

    @classmethod
    def of_rejected(cls, plan: Schedule, per_line: int) -> Lanes:
        """The rejected jobs take no time, so each is one unit wide."""
        jobs = plan.jobs_on(REJECTED)
        starts = (np.arange(len(jobs)) % per_line).astype(float)
        offsets = np.append(np.arange(0, max(1, len(jobs)), per_line), len(jobs))
        return cls(jobs, starts, starts + 1, offsets, np.arange(len(offsets) - 1))

    @property
    def row_count(self) -> int:
        return len(self.order)

    @cached_property
    def row_of_lane(self) -> Ints:
        """A lane that is not shown lies under the last row."""
        rows = np.full(len(self.offsets) - 1, self.row_count)
        rows[self.order] = np.arange(self.row_count)
        return rows

    @cached_property
    def lengths(self) -> Floats:
        """Where each row's last bar ends."""
        filled = np.diff(self.offsets) > 0
        lengths = np.zeros(len(filled))
        lengths[filled] = self.ends[self.offsets[1:][filled] - 1]
        return lengths[self.order]

    def bars(self, slots: Ints) -> Bars:
        rows = self.row_of_lane[np.searchsorted(self.offsets, slots, side="right") - 1]
        return Bars(self.jobs[slots], rows, self.starts[slots], self.ends[slots])

    def within(self, rows: Ints, start: float, end: float, limit: float = math.inf) -> Ints | None:
        """The slots of these rows that touch a span of time; None if more than `limit`."""
        spans = []
        count = 0
        for first, last in self._spans(rows):
            low = first + int(self.ends[first:last].searchsorted(start))
            high = first + int(self.starts[first:last].searchsorted(end, side="right"))
            count += max(0, high - low)
            if count > limit:
                return None
            spans.append(np.arange(low, high))
        return np.concatenate([np.zeros(0, np.int64), *spans])

    def sample(self, rows: Ints, times: Floats) -> Ints:
        """Rows x times: the slot that runs then, or -1. The cost follows pixels, not jobs."""
        slots = np.full((len(rows), len(times)), -1)
        for line, (first, last) in zip(slots, self._spans(rows), strict=True):
            ends = self.ends[first:last]
            if last - first < len(times):
                # With fewer bars than pixels it is cheaper to look up the bars.
                widths = times.searchsorted(ends)
                widths[1:] -= widths[:-1].copy()
                found = np.arange(first, last).repeat(widths)
            else:
                found = first + ends.searchsorted(times[: times.searchsorted(ends[-1])], "right")
            line[: len(found)] = found
            if self.has_gaps:
                self._open_gaps(line, first, last, times)
            elif last > first and self.starts[first] > 0:
                line[: times.searchsorted(self.starts[first])] = -1
        return slots

    def job_at(self, row: int, time: float, slack: float) -> int | None:
        """The job that runs then, or else the nearest within `slack`."""
        first, last = self._spans(np.array([row]))[0]
        slot = first + int(self.ends[first:last].searchsorted(time))
        near = range(max(first, slot - 1), min(last, slot + 1))
        distances = {k: max(self.starts[k] - time, time - self.ends[k]) for k in near}
        nearest = min(distances, key=distances.__getitem__, default=None)
        return None if nearest is None or distances[nearest] > slack else int(self.jobs[nearest])

    def _open_gaps(self, line: Ints, first: int, last: int, times: Floats) -> None:
        """Clear a lane's samples that lie in a gap, unless a bar would vanish between two."""
        line[self.starts[line] > times] = -1
        gaps = np.flatnonzero(line < 0)
        half = (times[-1] - times[0]) / max(1, len(times) - 1) / 2
        begun = self.starts[first:last].searchsorted(times[gaps] - half)
        ended = self.ends[first:last].searchsorted(times[gaps] + half)
        line[gaps] = np.where(begun < ended, first + begun, -1)

    def _spans(self, rows: Ints) -> list[tuple[int, int]]:
        lanes = self.order[rows]
        firsts, lasts = self.offsets[lanes].tolist(), self.offsets[lanes + 1].tolist()
        return list(zip(firsts, lasts, strict=True))
