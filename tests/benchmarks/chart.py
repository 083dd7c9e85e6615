"""Frame and answer times of the chart, in the real window.

    python -m tests.benchmarks.chart [--jobs N] [--machines M] [--size W H] [--rules] [--pdf]

It needs a display. A frame is one wheel event and the repaint that it causes.
"""

import argparse
import gc
import os
import statistics
import tempfile
import time
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QHelpEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from loadbal_gui.gantt.interact.dragging import Drag
from loadbal_gui.main_window import MainWindow
from loadbal_gui.settings import locate_settings
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.report import pdf_report
from loadbal_gui.sharing.work_sheets import pdf_work_sheets
from loadbal_gui.solving.task import end_all_tasks
from loadbal_gui.widgets.background import run_with_progress
from loadbal_gui.widgets.steering import Steering
from solver_core import Instance, Schedule

CONTROL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
PLAIN = Qt.KeyboardModifier.NoModifier


def large_plan(jobs, machines):
    rng = np.random.default_rng(0)
    assignment = rng.integers(machines, size=jobs)
    assignment[rng.random(jobs) < 0.01] = -1
    instance = Instance(
        rng.lognormal(3, 0.8, (jobs, 3)),
        rng.choice([1, 1.2, 1.5], machines),
        penalties=np.full(jobs, 50.0),
        pins=np.where(rng.random(jobs) < 0.02, assignment, -1),
    )
    return Schedule(instance, rng.integers(3, size=machines), assignment)


def with_rules(plan):
    """Groups, allowed machines, capacities and homes, on a clock and with due dates."""
    rng, instance, places = np.random.default_rng(1), plan.instance, plan.assignment
    jobs, halves = instance.job_count, [range(k, instance.machine_count, 2) for k in (0, 1)]
    sets = np.array([frozenset(half) for half in halves], dtype=object)
    due = np.datetime64("2026-03-02") + rng.integers(14, size=jobs)
    ruled = instance.replace(
        only_on=sets[places % 2],
        together=np.where(rng.random(jobs) < 0.05, places.astype(str), ""),
        capacities=np.full(instance.machine_count, 2 * jobs / instance.machine_count),
        busy_until=rng.integers(120, size=instance.machine_count),
        homes=np.where(rng.random(jobs) < 0.01, 0, places),
        time_unit="min",
        time_format="h:mm",
        start_date="2026-03-02 08:00",
        working_hours="Mon-Fri 8-12, 13-17",
        job_columns={"Due": due.astype(str)},
        due_column="Due",
    )
    return Schedule(ruled, plan.machine_types, places)


def timed(step):
    """Milliseconds until the step is on the screen."""
    start = time.perf_counter()
    step()
    for _ in range(3):  # The scene asks for its repaint through the event queue.
        QApplication.processEvents()
    return 1000 * (time.perf_counter() - start)


def turn_wheel(canvas, notches, keys):
    point = canvas.camera.layout.plot.rect.center()
    event = QWheelEvent(
        point, point, QPoint(), QPoint(0, round(120 * notches)), Qt.MouseButton.NoButton, keys,
        Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    return timed(lambda: QApplication.sendEvent(canvas.viewport(), event))


def frames(canvas, start):
    """Per zoom level, from the whole time down to one job, the times of a zoom and of pans."""
    start()
    timed(canvas.redraw)
    while True:
        times = [turn_wheel(canvas, 1, CONTROL)]
        times += [turn_wheel(canvas, way, keys) for keys in (PLAIN, SHIFT) for way in (0.2, -0.2)]
        plot = canvas.camera.layout.plot
        yield times
        if plot.end - plot.start < 10 and plot.row_height >= 20:
            return


def report_frames(title, canvas, start):
    levels = list(frames(canvas, start))
    every = [frame for level in levels for frame in level]
    print(
        f"{title:<32}{len(levels):>3} levels: median {statistics.median(every):5.1f} ms, "
        f"worst level {max(map(statistics.median, levels)):5.1f} ms, "
        f"worst frame {max(every):5.1f} ms"
    )


def hover(canvas):
    point = canvas.camera.layout.plot.rect.center().toPoint() - QPoint(150, 0)
    QApplication.sendEvent(canvas.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, point))


def drag(canvas, document):
    canvas.drag = Drag(canvas.chart, document.selection.jobs)
    canvas.drag.hover(QPointF(300, 200), canvas.camera.layout)
    canvas.viewport().repaint()
    canvas.drag = None


def measure(jobs, machines, size, rules, pdf):
    window = MainWindow()
    window.resize(*size)
    window.show()
    document, chart = window.document, window.workspace.chart
    canvas, plan = chart.canvas, large_plan(jobs, machines)
    plan = with_rules(plan) if rules else plan
    timed(canvas.redraw)
    size = canvas.size() * canvas.devicePixelRatio()
    print(
        f"{jobs:,} jobs on {machines:,} machines, chart of {size.width()} x {size.height()} pixels"
    )
    print(f"{'first picture':<32}{timed(lambda: document.open(plan.instance, plan)):6.0f} ms")
    report_frames("from the whole plan", canvas, canvas.camera.fit)
    report_frames("from legible rows", canvas, canvas.camera.reset)
    document.selection.select(np.arange(0, jobs, 2))
    report_frames("with half the jobs selected", canvas, canvas.camera.fit)
    canvas.camera.fit()
    free = np.flatnonzero(plan.instance.pins < 0)[:1]
    for title, step in {
        "hover": lambda: hover(canvas),
        "select all": lambda: document.selection.select(np.arange(jobs)),
        "select one job": lambda: document.selection.select(free),
        "sort rows by load": chart.sort_rows.actions()[2].trigger,
        "colour by size": chart.colour_by.actions()[2].trigger,
        "open the details": chart.details_requested.emit,
        "begin a drag": lambda: drag(canvas, document),
        "move a job": lambda: Steering(document, chart).move_to(
            (plan.assignment[free[0]] + 2) % machines
        ),
        "undo": document.undo,
    }.items():
        print(f"{title:<32}{timed(step):6.0f} ms")
    content = Content("Plan", plan, None, window.font().family())
    for title, render in (
        ("work sheets as PDF", pdf_work_sheets),
        ("PDF report", pdf_report),
    ) * pdf:
        export = partial(run_with_progress, window, title, partial(render, content))
        print(f"{title:<32}{timed(export):6.0f} ms")
    window.autosave.close()
    end_all_tasks(30)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=100_000)
    parser.add_argument("--machines", type=int, default=1000)
    parser.add_argument("--size", type=int, nargs=2, default=(1366, 740), help="of the window")
    parser.add_argument("--rules", action="store_true", help=with_rules.__doc__)
    parser.add_argument("--pdf", action="store_true", help="also time both PDF exports")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["LOADBAL_HOME"] = home
        application = QApplication([])
        locate_settings()
        gc.disable()  # As in the program.
        measure(arguments.jobs, arguments.machines, arguments.size, arguments.rules, arguments.pdf)
        application.quit()


if __name__ == "__main__":
    main()
