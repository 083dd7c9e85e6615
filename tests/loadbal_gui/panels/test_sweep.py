import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from solver_core.analysis.sweeps import kinds
from solver_core.analysis.sweeps.loosening import sweep_budget
from tests.analysis.test_sweeps import priced_fleet
from tests.loadbal_gui.charting import LEFT, Chart, click_row
from tests.loadbal_gui.driver import NO_KEY


def run(app, entry):
    app.choose(entry)
    app.qtbot.waitUntil(lambda: not app.views.sweep.running)
    app.views.sweep.grab()
    return app.views.sweep


def click(panel, spot):
    QApplication.processEvents()
    QTest.mouseClick(panel.plot.viewport(), LEFT, NO_KEY, panel.plot.position(spot).toPoint())


def test_a_click_on_a_budget_loads_its_plan_and_undo_goes_back(app):
    Chart(app)
    panel = run(app, "Sweep Budget")
    first, last = panel.plot.spots[0], panel.plot.spots[-1]
    assert panel.isVisible() and first.text == "Budget 0: no plan is possible."
    click(panel, last)
    assert app.document.instance.budget == 15
    assert (app.document.schedule, app.document.lower_bound) == (last.schedule, last.lower_bound)
    app.press("Left")
    assert app.document.instance.budget == panel.plot.spots[-2].x
    app.press("Ctrl+Z", "Ctrl+Z")
    assert (app.document.instance.budget, app.document.schedule.cost) == (9, 11)


def test_a_click_on_the_trade_off_loads_its_mix_without_a_bound_for_other_data(app):
    Chart(app)
    panel = run(app, "Sweep Trade-off")
    spot = min(panel.plot.spots, key=lambda spot: spot.y)
    click(panel, spot)
    assert (app.document.schedule.loads**2).sum() == spot.y < 180
    assert app.document.lower_bound is None


def test_after_an_edit_a_point_cannot_overwrite_it(app):
    chart = Chart(app)
    panel = run(app, "Sweep Budget")
    app.enter(app.jobs, 0, 0, "renamed")
    click(panel, panel.plot.spots[-1])
    assert app.document.instance.job_names[0] == "renamed"
    assert "Sweep again" in chart.notes[-1]


@pytest.mark.parametrize("by_key", [False, True])
def test_stop_keeps_the_points_so_far(app, monkeypatch, by_key):
    def slow(instance, on_progress, stop, **how):
        sweep_budget(
            instance, on_progress=lambda p: (on_progress(p), stop.wait(60)), stop=stop, **how
        )

    monkeypatch.setattr(kinds, "sweep_budget", slow)
    Chart(app)
    panel = app.views.sweep
    app.press("Ctrl+B")
    app.qtbot.waitUntil(lambda: len(panel.plot.spots) == 1)
    if by_key:
        app.press("Esc")
    else:
        QTest.mouseClick(panel.stop_button, LEFT)
    app.qtbot.waitUntil(lambda: not panel.running)
    assert len(panel.plot.spots) == 1 and not panel.stop_button.isVisible()


def test_a_sweep_that_makes_no_sense_says_so(app):
    assert "The budget changes nothing here" in run(app, "Sweep Budget").message.text()
    assert "Solve first" in run(app, "Sweep Trade-off").message.text()


def test_spend_against_finish_lists_each_fleet_loads_one_and_is_exported(app, tmp_path):
    Chart(app, priced_fleet())
    app.choose("Automatic")
    panel = run(app, "Sweep Spend and Finish")
    assert app.column(panel.table, 2)[:2] == ["6 × Big", "3 × Big"]
    click_row(panel.table, 0)
    assert app.views.cost.shown["Fleet"] == "6 × Big"
    assert app.views.cost.quality.text().startswith("Proven cheapest")
    click_row(panel.table, 1)
    assert app.views.cost.shown["Spend"] == "9"
    app.will_choose(tmp_path / "fleets.csv")
    QTest.mouseClick(panel.export_button, LEFT)
    assert (tmp_path / "fleets.csv").read_text("utf-8-sig").splitlines()[1] == "1,18,18,6 × Big,0,6"


def test_after_an_edit_the_moves_count_from_the_plan_before_it(app):
    app.choose("Automatic")
    app.solve()
    app.enter(app.jobs, 0, 1, "9")
    panel = run(app, "Sweep Moves")
    assert [app.column(panel.table, column) for column in range(3)] == [
        ["0", "1"],
        ["11", "9"],
        ["", "−2"],
    ]
    click_row(panel.table, 1)
    assert "1 job</a> moved" in app.views.cost.news.text()
