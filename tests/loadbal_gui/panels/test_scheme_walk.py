import pytest
from PySide6.QtTest import QTest

from solver_core import Options
from tests.analysis.traces import traced_result
from tests.loadbal_gui.charting import LEFT, click_row


@pytest.fixture
def walk(app):
    result, document = traced_result(), app.document
    document.open(result.schedule.instance)
    run = document.begin_run(Options(method="eptas"))
    document.report(run, result)
    document.end_run(run)
    app.press("Ctrl+7")
    return app.views.scheme.walk


def test_steps_go_forward_and_back_on_the_chart_and_change_nothing(app, walk):
    chart, state = app.views.chart, app.document.state
    for _ in range(2):
        QTest.mouseClick(walk.next, LEFT)
    assert walk.headline.title.text() == "Step 2 of 10: Guess"
    assert walk.headline.isVisible() and not app.views.cost.isVisible()
    assert [flag.text for flag in chart.illustration.chart.flags] == ["Guess O = 8"]
    assert chart.illustration.isVisible() and not chart.canvas.isVisible()
    QTest.mouseClick(walk.back, LEFT)
    assert chart.illustration.chart.plan.instance.machine_names[0] == "To 8"
    app.press("Ctrl+7")
    assert chart.canvas.isVisible() and app.document.state is state
    assert app.views.cost.isVisible() and not walk.headline.isVisible()


def test_a_loss_stands_beside_the_lemma_s_allowance(app, walk):
    click_row(walk.table, 7)
    assert [app.column(walk.table, column)[7] for column in (1, 2, 3)] == ["11", "1.222", "1.2"]
    assert "the paper allows 1.2, but only from an optimal MILP" in walk.checks.text()


def test_the_trace_stays_with_its_run_and_a_differing_gap_is_explained(app, walk):
    assert walk.sentence.text().startswith("Run 1: At most 8.6% above")
    assert "ε = 0.25 is another number" in walk.sentence.text()
    app.choose("Automatic")
    app.solve()
    assert not walk.next.isVisible()
    app.choose("Runs")
    click_row(app.views.runs.table, 1)
    app.choose("Restore Run")
    app.choose("Scheme")
    assert walk.next.isVisible() and "uses another run's higher bound" in walk.sentence.text()


def test_an_edit_brings_the_plan_back(app, walk):
    click_row(walk.table, 3)
    app.enter(app.jobs, 0, 1, "5")
    assert app.views.chart.canvas.isVisible() and walk.sentence.text().startswith("Out of date")
