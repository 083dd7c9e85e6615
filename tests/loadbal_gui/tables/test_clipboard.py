from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from loadbal_gui.tables import grid
from tests.loadbal_gui.driver import INF, workshop

CELLS = st.text("ab '=\"\t\n\r", max_size=4)


@given(st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=4))
def test_any_names_survive_the_clipboard(rows):
    columns = [list(column) for column in zip(*rows, strict=True)]
    text = grid.to_text([grid.guard_names(column) for column in columns])
    assert [grid.unguard_names(column) for column in grid.from_text(text)] == columns


def test_ragged_lines_are_padded():
    assert grid.from_text("a\t1\r\nb\r\nc\t2\t3") == [
        ["a", "b", "c"],
        ["1", "", "2"],
        ["", "", "3"],
    ]


def test_copy_keeps_digits_and_keeps_a_formula_text(app):
    app.document.open(workshop(sizes=[1 / 3, 4, 3, 2], job_names=["=1+1", "b", "c", "d"]))
    app.show("Penalty")
    app.select(app.jobs, (0, 0), (1, 2))
    app.press("Ctrl+C")
    assert QApplication.clipboard().text() == f"'=1+1\t{1 / 3}\tmust run\nb\t4\tmust run\n"
    app.press("Ctrl+A", "Ctrl+C", "Ctrl+V")
    assert app.document.instance.job_names[0] == "=1+1"


def test_a_paste_grows_the_table_in_one_undo_step(app):
    app.click(app.jobs, 3, 0)
    app.will_answer("OK")
    app.paste("cut\t1\t7\nbend\t2\t8\n")
    assert "only 2 can be filled" in app.messages[0] and not app.document.modified
    app.show("Penalty")
    app.click(app.jobs, 3, 0)
    app.paste("cut\t1,5\t\r\nbend\t1.234,5\t7\r\n")
    instance = app.document.instance
    assert instance.job_names[3:].tolist() == ["cut", "bend"]
    assert instance.sizes[3:, 0].tolist() == [1.5, 1234.5]
    assert instance.penalties[3:].tolist() == [INF, 7]
    app.press("Ctrl+Z")
    assert app.document.instance.same_data(workshop())


def test_one_value_fills_the_selection(app):
    app.show("Penalty")
    app.select(app.jobs, (1, 1), (2, 2))
    app.paste("6\n")
    assert app.document.instance.sizes[:, 0].tolist() == [5, 6, 6, 2]
    assert app.document.instance.penalties.tolist() == [INF, 6, 6, INF]


def test_a_bad_paste_names_its_cell_and_changes_nothing(app):
    app.click(app.jobs, 1, 1)
    app.will_answer("OK")
    app.paste("1\nsoon\n")
    assert 'Row 3, Size: "soon" is not a number' in app.messages[0]
    assert not app.document.modified


def test_clearing_scattered_cells_touches_no_other(app):
    app.document.open(workshop(penalties=[1, 2, 3, 4], pins=[0, 0, 0, 0]))
    app.click(app.jobs, 0, 2)
    app.click(app.jobs, 1, 3, Qt.KeyboardModifier.ControlModifier)
    app.press("Del")
    assert not app.document.modified
    assert "same columns" in app.window.statusBar().currentMessage()


def test_a_list_with_a_header_is_imported(app):
    app.press("Ctrl+N")
    app.will_answer(lambda dialog: dialog.accept())
    app.paste("Job\tDuration\ncut\t1:30:00\nbend\t0:10:00\n")
    assert app.document.instance.sizes[:, 0].tolist() == [5400, 600]
