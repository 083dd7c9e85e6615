"""The shared selection, in the rows of the plan that is drawn, which may be out of date."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from loadbal_gui.document.document import Document
from loadbal_gui.gantt.scene.lanes import Viewport
from loadbal_gui.gantt.scene.layout import Hit, Layout
from loadbal_gui.gantt.scene.scene import Scene
from solver_core.base.arrays import Ints
from solver_core.model.schedule import REJECTED


class Picker:
    """Turns clicks and arrow keys in the chart into the document's selection."""

    def __init__(self, document: Document, source: object) -> None:
        self._document = document
        self._source = source

    @property
    def jobs(self) -> Ints:
        return self._document.to_plan("jobs", self._document.selection.jobs)

    @property
    def machines(self) -> Ints:
        return self._document.to_plan("machines", self._document.selection.machines)

    def choose(self, jobs: ArrayLike, machines: ArrayLike = (), *, reveal: bool = False) -> None:
        document = self._document
        document.selection.select(
            document.from_plan("jobs", jobs),
            document.from_plan("machines", machines),
            None if reveal else self._source,
        )

    def click(self, hit: Hit, adding: bool) -> None:
        plan = self._document.plan
        if hit.job is not None:
            self.choose(np.setxor1d(self.jobs, [hit.job]) if adding else [hit.job])
        elif hit.in_header and hit.place == REJECTED and plan is not None:
            self.choose(plan.jobs_on(REJECTED))
        elif hit.in_header and hit.place is not None:
            self.choose((), np.setxor1d(self.machines, [hit.place]) if adding else [hit.place])
        elif not adding:
            self.choose(())

    def step(self, scene: Scene, right: int, down: int) -> None:
        """Move by so many jobs and rows. Left of a row's first job is its machine."""
        plan = scene.plan
        lanes = scene.lanes
        places = [*lanes.order.tolist(), *([REJECTED] if scene.rejected_count else [])]
        if not places:
            return
        time = 0.0
        position = -1
        if len(jobs := self.jobs):
            job = int(jobs[0])
            place = int(plan.assignment[job])
            time = (plan.starts[job] + plan.ends[job]) / 2
            position = int((plan.jobs_on(place) == job).argmax())
        else:
            selected = self.machines[np.isin(self.machines, places)]
            place = int(selected[0]) if len(selected) else places[0]
            down *= len(selected) > 0
        if down:
            place = places[min(max(places.index(place) + down, 0), len(places) - 1)]
            if position >= 0:
                position = int(np.searchsorted(plan.starts[plan.jobs_on(place)], time)) - 1
                position = 0 if place == REJECTED else max(position, 0)
        row = plan.jobs_on(place)
        position = min(max(position + right, 0 if place == REJECTED else -1), len(row) - 1)
        if position < 0:
            self.choose((), [place], reveal=True)
        else:
            self.choose([row[position]], reveal=True)


def jobs_in(layout: Layout, box: QRectF) -> Ints:
    """The jobs whose bars a box touches."""
    found = [np.zeros(0, np.int64)]
    for lanes, view in ((layout.scene.lanes, layout.plot), (layout.tray_lanes, layout.tray)):
        if lanes is None or view is None:
            continue
        part = box.adjusted(0, 0, 0.01, 0.01).intersected(view.rect)
        if not part.isEmpty():
            start, end = view.time(part.left()), view.time(part.right())
            inner = Viewport(part, start, end, view.row(part.top()), view.row(part.bottom()))
            found.append(lanes.jobs[lanes.within(inner.rows(lanes.row_count), start, end)])
    return np.concatenate(found)
