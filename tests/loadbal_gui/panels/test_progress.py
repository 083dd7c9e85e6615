import pyqtgraph as pg

from loadbal_gui.panels.progress import ProgressPanel
from solver_core import Options, Result, Schedule, Status


def test_the_plot_follows_a_running_solve(app):
    document, panel = app.document, app.window.findChild(ProgressPanel)
    app.choose("Progress")
    run = document.begin_run(Options())
    for seconds, places, bound in ((0.5, None, 0), (1, [0, 0, 0, 1], 5), (2, [0, 1, 0, 1], 7)):
        plan = places and Schedule(document.instance, [0, 0], places)
        news = {"schedule": plan, "lower_bound": bound, "seconds": seconds}
        document.report(run, Result(status=Status.FEASIBLE, method="auto", **news))
    curves = [item for item in panel.plot.plotItem.items if isinstance(item, pg.PlotCurveItem)]
    assert [curve.getData()[1].tolist() for curve in curves] == [[5, 5, 7], [12, 12, 8]]
    assert curves[0].getData()[0].tolist() == [1, 2, 2]
    assert "Gap 15%" in panel.key.text()


def test_a_bound_for_earlier_data_is_marked_until_the_edit_is_undone(app):
    app.choose("Progress")
    app.solve()
    app.enter(app.jobs, 0, 1, "1")
    assert "out of date" in app.views.progress.key.text()
    app.press("Ctrl+Z")
    assert "out of date" not in app.views.progress.key.text()
