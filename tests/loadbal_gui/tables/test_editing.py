import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.loadbal_gui.driver import INF, workshop

NAME, SIZE, PENALTY, PIN, RUNS_ON = range(5)


def test_typing_edits_a_cell_and_undo_takes_it_back(app):
    app.enter(app.jobs, 0, SIZE, "2,5")
    assert app.document.instance.sizes[0, 0] == 2.5
    assert app.jobs.currentIndex().row() == 1 and app.window.isWindowModified()
    app.press("Ctrl+Z")
    assert app.document.instance.sizes[0, 0] == 5 and not app.window.isWindowModified()
    app.press("Ctrl+Y")
    assert app.document.instance.sizes[0, 0] == 2.5


def test_keys_typed_ahead_go_down_the_column(app):
    app.click(app.jobs, 0, SIZE)
    app.type("7\r8\r9\r")
    assert app.column(app.jobs, SIZE) == ["7", "8", "9", "2"]


def test_words_stand_for_infinity_and_durations_take_the_time_unit(app):
    app.document.open(workshop(time_unit="min"))
    app.show("Penalty")
    app.enter(app.jobs, 0, SIZE, "1h 30m")
    app.enter(app.jobs, 1, SIZE, "cannot run")
    app.enter(app.jobs, 1, PENALTY, "8")
    assert app.column(app.jobs, SIZE) == ["90", "cannot run", "3", "2"]
    assert app.column(app.jobs, PENALTY)[:2] == ["must run", "8"]


def test_a_bad_value_is_refused_in_its_cell(app):
    app.show("Penalty", "Pin")
    for table, column, text, reason in [
        ("jobs", SIZE, "-1", "negative"),
        ("jobs", SIZE, "1e999", "not a number"),
        ("jobs", SIZE, "1e300", "overflows"),
        ("jobs", SIZE, "1,200", "thousands"),
        ("jobs", PIN, "east", 'no machine named "east"'),
        ("machines", 0, "south", "must differ"),
        ("machines", 1, "0", "above 0"),
    ]:
        app.enter(getattr(app, table), 0, column, text)
        editor = QApplication.focusWidget()
        assert (
            editor.text() == text and editor.reason.isVisible() and reason in editor.reason.text()
        )
        app.press("F5")
        assert app.document.live_run is None
        app.press("Esc")
        assert not app.document.modified and not editor.reason.isVisible()


def test_opening_an_editor_loses_no_digit(app):
    app.document.open(workshop(sizes=[0.1 + 0.2, 1e-9, 3, 2]))
    app.click(app.jobs, 0, SIZE)
    app.press("F2")
    assert QApplication.focusWidget().text() == "0.30000000000000004"
    app.press("Return")
    assert not app.document.modified


def test_solving_takes_the_cell_that_is_being_typed(app):
    app.click(app.jobs, 0, SIZE)
    app.type("50")
    app.solve()
    assert app.document.schedule.cost == 50


def test_rows_are_added_duplicated_and_deleted(app):
    app.click(app.jobs, 0, NAME)
    app.press("Ins")
    app.type("sand")
    app.press("Return")
    app.select(app.jobs, (0, NAME), (1, NAME))
    app.press("Ctrl+Shift+D")
    names = ["mill", "weld", "mill", "weld", "paint", "drill", "sand"]
    assert app.column(app.jobs, NAME) == names
    app.press("Del")
    assert app.column(app.jobs, NAME) == names[2:]


def test_an_instance_is_typed_from_nothing(app):
    app.press("Ctrl+N")
    for name, size in (("cut", "3"), ("bend", "4")):
        QTest.mouseDClick(app.jobs.viewport(), Qt.MouseButton.LeftButton)
        app.type(name)
        app.press("Tab")
        app.type(size)
        app.press("Return")
    app.solve()
    assert (app.column(app.jobs, NAME), app.document.schedule.cost) == (["cut", "bend"], 4)


def test_the_delete_key_leaves_the_table_alone_while_the_chart_has_the_focus(app):
    app.solve()
    app.document.selection.select(jobs=[0])
    app.views.chart.setFocus()
    app.press("Del")
    assert app.document.instance.job_count == 4


def test_pins_follow_their_machine(app):
    app.show("Penalty", "Pin")
    app.enter(app.jobs, 0, PIN, "south")
    app.click(app.machines, 0, 0)
    app.press("Ctrl+Shift+D")
    assert app.column(app.machines, 0) == ["north", "north (2)", "south"]
    app.solve()
    assert app.column(app.jobs, PIN)[0] == app.column(app.jobs, RUNS_ON)[0] == "south"
    app.click(app.machines, 2, 0)
    app.choose("Delete Rows")
    assert app.column(app.jobs, PIN)[0] == ""
    assert "Unpinned 1 job" in app.window.statusBar().currentMessage()


def test_fill_down_and_clear(app):
    app.show("Penalty")
    app.enter(app.jobs, 0, PENALTY, "9")
    app.select(app.jobs, (0, SIZE), (2, PENALTY))
    app.press("Ctrl+D")
    assert app.document.instance.sizes[:, 0].tolist() == [5, 5, 5, 2]
    app.click(app.jobs, 1, PENALTY)
    app.press("Del")
    assert app.document.instance.penalties.tolist() == [9, INF, 9, INF]


def naming(name):
    def answer(dialog):
        dialog.setTextValue(name)
        dialog.accept()

    return answer


def test_types_are_added_renamed_and_removed(app):
    app.will_answer(naming("Standard"), "OK", naming("GPU"), naming("TPU"))
    app.choose("Add Type")
    app.action("Rename Type").menu().actions()[1].trigger()
    assert "must differ" in app.messages[0]
    assert app.document.instance.type_names == ("Standard", "TPU")
    assert app.jobs.model().headerData(2, Qt.Orientation.Horizontal) == "Size\nTPU"
    app.action("Remove Type").menu().actions()[1].trigger()
    assert app.document.instance.same_data(workshop())
    assert not app.action("Remove Type").isEnabled()


def test_budget_and_power_are_typed_and_checked(app):
    form = app.views.form
    app.document.open(workshop(psi=0))
    app.show("Budget")
    app.fill(form.limits["budget"], "12.5")
    assert app.document.instance.budget == 12.5
    app.press("Ctrl+Z")
    assert form.limits["budget"].text() == "" and not app.document.modified
    app.press("Ctrl+Y")
    assert form.limits["budget"].text() == "12.5"
    app.fill(form.limits["budget"], "no limit")
    assert app.document.instance.budget == INF
    app.fill(form.objective.phi, "1")
    assert "above 1" in form.objective.phi.reason.text()
    form.limits["budget"].setFocus()
    assert (form.objective.phi.text(), app.document.instance.phi) == ("2", 2)


def test_the_mix_is_set_by_share_of_the_cost(app):
    objective = app.views.form.objective
    app.document.open(workshop(sizes=[100] * 4))
    app.pick(objective.goal, "Spread evenly")
    assert app.document.instance.psi == 0
    app.pick(objective.goal, "Mix soonest and evenly")
    for _ in range(3):
        QTest.keyClick(objective.share, Qt.Key.Key_PageUp)
    app.solve()
    breakdown = app.document.schedule.breakdown
    assert breakdown.makespan_term / breakdown.cost == pytest.approx(0.8, abs=0.005)
    app.fill(objective.psi, "0.123456789")
    assert app.document.instance.psi == 0.123456789


def test_a_list_is_typed_from_nothing_as_in_a_spreadsheet(app):
    app.press("Ctrl+N")
    app.jobs.setFocus()
    for name, size in (("cut", "5"), ("weld", "7"), ("paint", "2")):
        app.type(name)
        app.press("Tab")
        app.type(size)
        app.press("Return")
    assert app.document.instance.job_names.tolist() == ["cut", "weld", "paint"]
    assert app.document.instance.sizes[:, 0].tolist() == [5, 7, 2]


def test_typing_on_past_the_last_row_replaces_nothing(app):
    app.enter(app.jobs, 3, 1, "8")
    app.type("9")
    app.press("Return", "Up")
    assert app.document.instance.sizes[:, 0].tolist() == [5, 4, 3, 8, 9]
    assert (app.jobs.currentIndex().row(), app.jobs.currentIndex().column()) == (4, 1)
