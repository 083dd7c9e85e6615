from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from solver_core import Schedule
from solver_core.planning.order import name_ranks
from tests.loadbal_gui.driver import workshop


def test_names_sort_as_people_expect():
    names = ["", "a\0b", "Job 2", "job 10", "job 10 b9", "job 10 b10", "Ünal"]
    assert name_ranks(names[::-1]).tolist() == list(range(len(names)))[::-1]


def test_sorting_changes_the_view_alone_and_edits_find_their_row(app):
    app.click_header(app.jobs, 1)
    assert app.column(app.jobs, 0) == ["drill", "paint", "weld", "mill"]
    assert not app.document.modified
    app.enter(app.jobs, 0, 1, "9")
    assert app.document.instance.sizes[:, 0].tolist() == [5, 4, 3, 9]
    app.click(app.jobs, 1, 0)
    app.choose("Delete Rows")
    assert app.column(app.jobs, 0) == ["drill", "weld", "mill"]
    app.click_header(app.jobs, 1)
    assert app.column(app.jobs, 0) == ["drill", "mill", "weld"]
    app.click_header(app.jobs, 1)
    assert app.column(app.jobs, 0) == ["mill", "weld", "drill"]
    app.click(app.jobs, 0, 0)
    app.choose("Descending by")
    assert app.column(app.jobs, 0) == ["weld", "mill", "drill"]


def test_a_job_is_pinned_from_the_context_menu(app):
    app.solve()
    app.click(app.jobs, 1, 0)
    app.cell_menu(app.jobs, "Plan", "Pin")
    assert app.column(app.jobs, "Pin") == ["", app.column(app.jobs, "Runs on")[1], "", ""]


def test_find_filters_and_steps_through_the_matches(app):
    app.press("Ctrl+F")
    app.type("ILL")
    app.press("Return")
    assert app.column(app.jobs, 0) == ["mill", "drill"]
    assert app.views.tables.tabs.tabText(0) == "Jobs (2 of 4)"
    assert app.document.selection.jobs.tolist() == [0]
    app.press("F3")
    assert app.document.selection.jobs.tolist() == [3]
    app.jobs.setFocus()
    app.press("Ctrl+A", "Del")
    assert app.document.instance.job_names.tolist() == ["weld", "paint"]


def test_the_filter_finds_rejected_jobs(app):
    instance = workshop(penalties=[1] * 4)
    app.document.open(instance, Schedule(instance, [0, 0], [0, -1, 1, -1]))
    app.fill(app.views.tables.search, "rejected")
    assert app.column(app.jobs, 0) == ["weld", "drill"]


def test_the_selection_is_shared_both_ways(app):
    app.select(app.jobs, (1, 0), (2, 1))
    assert app.document.selection.jobs.tolist() == [1, 2]
    app.document.selection.select(machines=[1])
    assert app.views.tables.current is app.machines
    assert app.machines.selected_cells()[0].tolist() == [1]
    assert app.jobs.selected_cells()[0].tolist() == []


def test_a_click_on_a_row_number_selects_the_row(app):
    margin = app.jobs.verticalHeader()
    point = QPoint(5, margin.sectionViewportPosition(2) + 5)
    QTest.mouseClick(margin.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert app.document.selection.jobs.tolist() == [2]
    assert app.jobs.selected_cells()[1].tolist() == [0, 1, 2, 3, 4]


def test_a_name_stays_text_in_its_tooltip(app):
    app.enter(app.jobs, 0, 0, "<b>x</b>")
    assert "&lt;b&gt;x" in app.jobs.model().index(0, 0).data(Qt.ItemDataRole.ToolTipRole)
