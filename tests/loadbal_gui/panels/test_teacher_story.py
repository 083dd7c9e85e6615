"""A lesson on the scheme, through keys and clicks alone."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from loadbal_gui.gantt.comparing import Comparison
from tests.loadbal_gui.charting import LEFT, click_row


def ask_for_one_coarse_pass(dialog):
    QTest.keyClicks(dialog.epsilon, "0.5")
    QTest.keyClicks(dialog.gamma, "3")
    QTest.keyClick(dialog.gamma, Qt.Key.Key_Return)


def test_a_teacher_steps_through_the_scheme_and_finds_it_again_after_another_run(app):
    app.choose("The scheme, step by step")
    app.qtbot.waitUntil(lambda: app.document.schedule is not None)
    app.press("Esc")
    app.wait_for_solver()
    app.choose("Approximation scheme")
    app.will_answer(ask_for_one_coarse_pass)
    app.press("Ctrl+,")
    app.solve()
    app.press("Ctrl+7")
    walk, chart, seen = app.views.scheme.walk, app.views.chart, {}
    overview = walk.sentence.text()
    assert app.views.cost.quality.text() in overview or "another run's higher bound" in overview
    assert "ε = 0.5" in overview
    QTest.mouseClick(walk.next, LEFT)
    while chart.illustration.isVisible():
        seen[walk.heading.text().partition(": ")[2]] = chart.illustration.chart.plan
        chart.illustration.viewport().repaint()
        QTest.mouseClick(walk.next, LEFT)
    assert list(seen)[:5] == [
        "Rounding (section 2, lemma 2)",
        "Guess (section 4, lemma 4)",
        "Large and small (section 5)",
        "Configurations (section 5, proposition 1)",
        "LP-y (section 6)",
    ]
    large, small, merged, _, _, last = list(seen.values())[5:]
    assert 0 < large.instance.job_count < small.instance.job_count
    assert small.loads[-1] > 0 == merged.loads[-1]
    assert last.loads.tolist() == pytest.approx(app.document.schedule.loads.tolist())

    click_row(walk.table, 4)
    walk.table.setFocus()
    app.press("Up")
    assert walk.heading.text().startswith("Step 4 of 11: Configurations")

    app.choose("Greedy")
    app.solve()
    app.press("Ctrl+5")
    click_row(app.views.runs.table, 1)
    QTest.mouseClick(app.views.runs.restore_button, LEFT)
    app.press("Ctrl+7")
    assert walk.sentence.text().startswith("Run 2:") and walk.table.isVisible()


def test_graham_s_example_sets_greedy_against_the_optimum(app):
    app.choose("Graham's nine jobs")
    app.wait_for_solver()
    app.solve()
    app.press("Ctrl+5")
    QTest.mouseClick(app.views.runs.compare_button, LEFT)
    comparison = app.window.findChild(Comparison)
    assert comparison.windowTitle() == "Run 1 (auto) and Run 2 (greedy)"
    assert [canvas.chart.plan.cost for canvas in comparison.canvases] == [12, 15]
