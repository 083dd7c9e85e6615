"""Two plans one above the other, on one time axis, with the jobs that moved marked."""

from html import escape
from itertools import permutations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLabel, QWidget

from loadbal_gui import settings
from loadbal_gui.gantt.scene.layout import Hit
from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.gantt.screen.canvas import Canvas
from loadbal_gui.gantt.screen.legend import Legend
from loadbal_gui.gantt.screen.scrolling import ScrolledCanvas
from loadbal_gui.gantt.view import zoom_actions
from loadbal_gui.widgets.actions import tool_button
from loadbal_gui.widgets.layouts import hbox, vbox
from loadbal_gui.widgets.messages import plain_label
from solver_core.analysis.explain.comparison import placed_differently, places_in
from solver_core.analysis.what_if.moves import place_name
from solver_core.base.text import counted
from solver_core.model.schedule import UNDECIDED, Schedule
from solver_core.report.wording import cost_change, cost_is_time, cost_name, cost_text, time_change


class ComparedCanvas(Canvas):
    """One of the two plans. Its tooltips say where a job is in the other."""

    def __init__(self, plan: Schedule, other_title: str, other: Schedule) -> None:
        super().__init__()
        self._other_title = other_title
        self._other = other
        self._places = places_in(other, plan)

    def remark(self, hit: Hit) -> str:
        if hit.job is None:
            return ""
        place = int(self._places[hit.job])
        where = "no such job" if place == UNDECIDED else place_name(self._other, place)
        return f"{self._other_title}: {where}"


class Comparison(QDialog):
    """A window of two read-only charts that zoom and scroll together."""

    def __init__(self, plans: list[tuple[str, Schedule]], parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setWindowTitle(" and ".join(title for title, _ in plans))
        (_, upper), (_, lower) = plans
        pairs = (upper, lower), (lower, upper)
        moved = [np.flatnonzero(placed_differently(*pair)) for pair in pairs]
        scenes = [Scene(plan, settings.CHART_COLOUR.get()) for plan in (upper, lower)]
        self.canvases = [ComparedCanvas(upper, *plans[1]), ComparedCanvas(lower, *plans[0])]
        self.summary = plain_label(_summary(upper, lower, max(map(len, moved))))

        zoom_in, zoom_out, fit = zoom_actions(self, lambda: self.canvases[0].camera)
        tools = hbox((self.summary, 1), *map(tool_button, (zoom_out, zoom_in, fit)))
        column = vbox(tools, on=self)
        for (title, plan), scene, canvas, jobs in zip(
            plans, scenes, self.canvases, moved, strict=True
        ):
            scene.emphasise(jobs)
            canvas.show_scene(scene, max(each.extent for each in scenes))
            cost = f"{cost_name(plan.instance)} {cost_text(plan.instance, plan.cost)}"
            heading = QLabel(f"<b>{escape(title)}</b> &nbsp; {escape(cost)} &nbsp;")
            column.addLayout(hbox(heading, Legend(canvas)))
            column.addWidget(ScrolledCanvas(canvas), 1)
        for leader, follower in permutations(canvas.camera for canvas in self.canvases):
            leader.moved_by_user.connect(follower.follow)
        self.canvases[0].setFocus()
        self.resize(parent.window().size() * 0.94)


def _summary(upper: Schedule, lower: Schedule, moved: int) -> str:
    jobs = "No job has moved."
    if moved:
        jobs = f"{counted(moved, 'job')} moved, shown in full colour."
    instance = lower.instance
    makespans = upper.breakdown.makespan, lower.breakdown.makespan
    changes = [f"makespan {time_change(instance, *makespans)}"]
    if not cost_is_time(instance):
        name = cost_name(instance).lower()
        changes.insert(0, f"{name} {cost_change(instance, upper.cost, lower.cost)}")
    return f"{jobs}  From top to bottom: {', '.join(changes)}."
