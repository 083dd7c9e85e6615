"""A lesson on the scheme, through keys and clicks alone."""

import pytest
from PySide6.QtTest import QTest

from loadbal_gui import settings
from loadbal_gui.gantt.comparing import Comparison
from solver_core import Options
from tests.loadbal_gui.charting import LEFT, click_row


def test_one_click_sets_the_lesson_up_and_the_next_document_ends_it(app):
    app.window.resize(1280, 720)
    app.choose("Greedy")
    walk, chart = app.views.scheme.walk, app.views.chart
    usual = walk.sentence.fontMetrics().height()
    app.choose("The scheme, step by step")
    app.wait_for_solver()
    assert app.window.solving.method_box.currentText() == "Scheme, as in the paper"
    assert settings.SOLVE_OPTIONS.get() == Options(method="greedy")
    assert walk.headline.title.text() == "Step 1 of 9: Rounding" and not app.jobs.isVisible()
    assert min(walk.sentence.fontMetrics().height(), chart.illustration.ink.plain.height) > usual
    app.qtbot.waitUntil(lambda: walk.table.verticalScrollBar().maximum() == 0)

    costs = []
    while chart.illustration.isVisible():
        costs.append(walk.headline.cost.text())
        chart.illustration.viewport().repaint()
        app.press("Space")
    assert costs == app.column(walk.table, 1)
    assert float(costs[-1]) == pytest.approx(app.document.schedule.cost, rel=1e-4)
    assert "no guarantee in advance" in app.views.cost.quality.text()
    click_row(walk.table, 3)
    walk.table.setFocus()
    app.press("Up")
    assert walk.headline.title.text() == "Step 3 of 9: MILP"

    app.choose("New")
    assert app.document.options == Options(method="greedy")
    assert app.jobs.isVisible() and app.views.cost.isVisible() and not walk.isVisible()
    assert walk.sentence.fontMetrics().height() == usual


def test_graham_s_example_sets_greedy_against_the_optimum(app):
    app.choose("Graham's nine jobs")
    app.wait_for_solver()
    app.solve()
    app.press("Ctrl+5")
    QTest.mouseClick(app.views.runs.compare_button, LEFT)
    comparison = app.window.findChild(Comparison)
    assert comparison.windowTitle() == "Run 1 (Automatic) and Run 2 (Greedy)"
    assert [canvas.chart.plan.cost for canvas in comparison.canvases] == [12, 15]
