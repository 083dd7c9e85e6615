"""Make every screenshot of the README and the docs, in the real window at 1280 x 720.

    python -m tests.pictures [NAME...] [--to docs/images]

It needs a display (`xvfb-run` will do). The benchmark's plot comes from `tests.benchmarks.solver`.
"""

import argparse
import gc
import os
import tempfile
from pathlib import Path

import numpy as np
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from loadbal_gui.gantt.comparing import Comparison
from loadbal_gui.main_window import MainWindow
from loadbal_gui.settings import locate_settings
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.work_sheets import paint_work_sheets
from loadbal_gui.solving.task import end_all_tasks
from loadbal_gui.style_sheet import apply_theme
from solver_core import Options, read
from solver_core.base.progress import SILENT
from solver_core.files.resources import resource_path
from solver_core.planning import replan
from tests.documents import ROOT, blocks
from tests.loadbal_gui.charting import Chart
from tests.loadbal_gui.driver import Driver


def example(name):
    return read(resource_path("examples", f"{name}.json")).instance


class Studio(Driver):
    """A fresh window on a solved instance, or on the example of that name; empty for None."""

    def __init__(self, instance, theme="light", **options):
        window = MainWindow()
        apply_theme(theme)
        window.resize(1280, 720)
        window.show()
        super().__init__(window, self, None)
        if instance is None:
            return
        if isinstance(instance, str):
            instance = example(instance)
        self.document.open(instance, title=instance.name)
        window.solving.controller.set_options(Options(**options))
        self.solve()

    def waitUntil(self, condition, timeout=60_000):
        for _ in range(timeout // 20):
            if condition():
                return
            QTest.qWait(20)
        raise TimeoutError(condition)

    def sweep(self, kind):
        self.choose(f"Sweep {kind}")
        self.waitUntil(lambda: not self.views.sweep.running)

    def shoot(self, widget=None):
        if self.document.schedule is not None:
            self.waitUntil(lambda: self.views.cost.limit.text().strip())
        QTest.qWait(200)
        return (widget or self.window).grab().toImage()


def colour_by(app, column):
    next(entry for entry in app.views.chart.colour_by.actions() if entry.text() == column).trigger()


def window():
    app = Studio("workshop")
    colour_by(app, "Customer")
    return app.shoot()


def editing():
    app = Studio("print-shop")
    app.enter(app.jobs, 1, 1, "120")
    app.enter(app.jobs, 2, 1, "-3")
    return app.shoot()


def dark():
    app = Studio("gpu-cluster", theme="dark")
    app.sweep("Budget")
    app.document.selection.select(app.document.schedule.jobs_on(-1)[:1])
    app.choose("Details")
    return app.shoot()


def workshop():
    """As after the import: not yet in the order of the due dates."""
    return Studio(example("workshop").replace(ranks=None)).shoot()


def workshop_replan():
    app = Studio("workshop")
    app.document.apply(replan.freeze_started(app.document.state, 4 * 3600))
    instance = app.document.instance
    app.document.apply(
        replan.take_out(instance, np.array([instance.machine_names.index("Mill 2")]))
    )
    app.solve()
    app.views.cost.news.linkActivated.emit("moved")
    return app.shoot()


def workbench_steer():
    app = Studio("workshop")
    plan = app.document.schedule
    chart = Chart(app, plan)
    job = next(job for job in plan.jobs_on(0)[1:] if plan.instance.only_on[job])
    chart.hold(chart.job(job), chart.row(2))
    return app.shoot(app.views.chart)


def workbench_details():
    app = Studio("workshop")
    plan = app.document.schedule
    app.document.selection.select([next(j for j in plan.jobs_on(0) if plan.instance.only_on[j])])
    app.choose("Details")
    return app.shoot()


def workbench_compare():
    app = Studio("graham", method="greedy")
    app.choose("Automatic")
    app.solve()
    app.choose("Compare Runs")
    comparison = app.window.findChild(Comparison)
    comparison.resize(900, 560)
    return app.shoot(comparison)


def workbench_sheet():
    app = Studio("workshop")
    content = Content("Workshop", app.document.schedule, None, app.window.font().family())
    image = QImage(794, 360, QImage.Format.Format_RGB32)
    image.fill("white")
    paint_work_sheets(image, content, SILENT, np.array([1]))
    return image


def tutorial_fleet():
    folder = Path(os.environ["LOADBAL_HOME"])
    for _, title, text in blocks(ROOT / "docs" / "tutorial-gpu.md"):
        if title:
            (folder / title).write_text(text, encoding="utf-8")
    return read(folder / "jobs.csv", machines=folder / "prices.csv", deadline=8).instance


def fleet():
    return Studio(tutorial_fleet()).shoot()


def fleet_sweep():
    app = Studio(tutorial_fleet())
    app.sweep("Spend")
    return app.shoot()


def shards():
    app = Studio("test-runners")
    return app.shoot(app.views.chart)


def scheme():
    app = Studio(None)
    app.choose("The scheme, step by step")
    app.wait_for_solver()
    app.views.scheme.walk.go_to(6)
    return app.shoot()


PICTURES = {
    make.__name__.replace("_", "-"): make
    for make in (
        *(window, editing, dark, workshop, workshop_replan, fleet, fleet_sweep, scheme, shards),
        *(workbench_steer, workbench_details, workbench_compare, workbench_sheet),
    )
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PICTURES))
    parser.add_argument("--to", type=Path, default=ROOT / "docs" / "images")
    arguments = parser.parse_args()
    application = QApplication([])
    gc.disable()  # A collection in the solver's thread would destroy Qt objects.
    for name in arguments.names or PICTURES:
        with tempfile.TemporaryDirectory() as home:
            os.environ["LOADBAL_HOME"] = home
            locate_settings()
            PICTURES[name]().save(str(arguments.to / f"{name}.png"))
            end_all_tasks(30)
            for widget in application.topLevelWidgets():
                widget.hide()
                if isinstance(widget, MainWindow):
                    widget.autosave.close()
        print(name)


if __name__ == "__main__":
    main()
