import numpy as np
import pytest
from PySide6.QtTest import QTest

from loadbal_gui.gantt.comparing import Comparison
from loadbal_gui.gantt.scene.layout import Hit
from loadbal_gui.panels.runs import RunsPanel
from tests.loadbal_gui.charting import CONTROL, LEFT, Chart, click_row


@pytest.fixture
def panel(app):
    """Two runs: the second after "mill" grew from 5 to 9."""
    app.choose("Runs")
    panel = app.window.findChild(RunsPanel)
    assert not (panel.restore_button.isEnabled() or panel.compare_button.isEnabled())
    app.solve()
    app.enter(app.jobs, 0, 1, "9")
    app.solve()
    return panel


def test_a_run_is_restored_with_its_data_and_its_bound(app, panel):
    assert app.column(panel.table, 0) == ["Run 2 (in the chart)", "Run 1 (other data)"]
    assert [app.column(panel.table, c)[1] for c in (1, 2, 3)] == ["Greedy", "7", "optimal"]
    click_row(panel.table, 1)
    QTest.mouseClick(panel.restore_button, LEFT)
    assert (app.document.instance.sizes[0, 0], app.document.lower_bound) == (5, 7)
    app.press("Ctrl+Z")
    assert (app.document.instance.sizes[0, 0], app.document.schedule.cost) == (9, 9)


def test_two_runs_share_an_axis_and_zoom_together(app, panel):
    click_row(panel.table, 0)
    click_row(panel.table, 1, CONTROL)
    QTest.mouseClick(panel.compare_button, LEFT)
    upper, lower = app.window.findChild(Comparison).canvases
    assert upper.window().windowTitle() == "Run 1 (Greedy) and Run 2 (Greedy)"
    assert [canvas.chart.plan.cost for canvas in (upper, lower)] == [7, 9]
    lower.camera.zoom(2)
    one, other = upper.camera.layout.plot, lower.camera.layout.plot
    assert (one.start, one.end) == (other.start, other.end) and one.start > 0


def test_a_run_is_compared_with_the_chart_and_the_moved_job_is_marked(app):
    chart = Chart(app)
    app.solve()
    chart.drag(chart.job(4), chart.row(0))
    app.choose("Compare Runs")
    comparison = app.window.findChild(Comparison)
    assert [np.flatnonzero(c.chart.emphasised).tolist() for c in comparison.canvases] == [[4], [4]]
    assert comparison.canvases[0].remark(Hit(job=4)) == "Present plan: node-2"
    assert comparison.summary.text().startswith("1 job moved")
