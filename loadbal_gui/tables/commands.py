"""What the Edit menu does to a table. A refusal is raised as InputError, with nothing changed."""

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QGuiApplication

from loadbal_gui.tables import grid
from loadbal_gui.tables.columns import Column, Numbers
from loadbal_gui.tables.view import TableView
from solver_core.base.arrays import Ints
from solver_core.base.errors import InputError
from solver_core.base.text import counted
from solver_core.model.instance import NO_PIN
from solver_core.planning import edits
from solver_core.planning.rows import NEW_ROW


def add_row(view: TableView) -> None:
    model = view.table
    model.document.apply(edits.add_rows(model.document.instance, model.kind))
    view.setFocus()
    view.select_block(QRect(0, len(model.rows) - 1, 1, 1))
    view.edit(view.currentIndex())


def duplicate_rows(view: TableView) -> None:
    model = view.table
    document = model.document
    edit = edits.duplicate_rows(document.instance, model.kind, model.rows[_selected(view)[0]])
    document.apply(edit)
    copies = np.flatnonzero(getattr(edit.origins, model.kind) == NEW_ROW)
    document.selection.select(**{model.kind: copies})


def delete_rows(view: TableView) -> None:
    model = view.table
    document = model.document
    lines = _selected(view)[0]
    rows = model.rows[lines]
    pins = document.instance.pins
    document.apply(edits.delete_rows(document.instance, model.kind, rows))
    if model.kind == "machines" and (freed := int(np.isin(pins[pins != NO_PIN], rows).sum())):
        document.notify(f"Unpinned {counted(freed, 'job')} from the deleted machines.")
    if len(model.rows):
        view.select_block(QRect(0, min(int(lines[0]), len(model.rows) - 1), len(model.columns), 1))


def clear(view: TableView) -> None:
    """Delete whole rows; blank anything less."""
    lines, columns = _selected_range(view)
    if len(columns) == len(view.table.columns):
        delete_rows(view)
    else:
        _type(view, "Clear cells", lines, [(column, [""]) for column in columns])


def copy(view: TableView) -> None:
    model = view.table
    lines, columns = _selected(view)
    texts = ((column, column.texts(model.document.state, model.rows[lines])) for column in columns)
    cells = [each if isinstance(c, Numbers) else grid.guard_names(each) for c, each in texts]
    QGuiApplication.clipboard().setText(grid.to_text(cells))


def cut(view: TableView) -> None:
    copy(view)
    clear(view)


def fill_down(view: TableView) -> None:
    """Copy the top line of the selection into the rest; into a single line, the one above it."""
    model = view.table
    lines, columns = _selected_range(view)
    if len(lines) == 1:
        if lines[0] == 0:
            raise InputError("Select the cell to copy and the cells below it")
        lines = np.append(lines - 1, lines)
    top = model.rows[lines[:1]]
    _type(view, "Fill down", lines[1:], [(c, c.texts(model.document.state, top)) for c in columns])


def paste(view: TableView, text: str) -> None:
    """Paste from the selection's corner, or below the last row. One line fills the selection."""
    model = view.table
    cells = grid.from_text(text)
    lines, numbers = view.selected_cells()
    top, left = (int(lines[0]), int(numbers[0])) if len(lines) else (len(model.rows), 0)
    if len(cells[0]) == 1 and len(lines):
        lines, columns = _selected_range(view)
        if len(cells) == 1 and len(columns) < len(model.columns):
            _type(view, "Paste", lines, _paired(columns, cells * len(columns)))
            return
    else:
        lines = np.arange(top, top + len(cells[0]))
    # Only whole rows, as Copy gives them, may reach into the plan's columns, which are passed over.
    room = sum(not column.planned for column in model.columns[left:])
    if len(cells) > room and (left, len(cells)) != (0, len(model.columns)):
        raise InputError(
            f"The clipboard has {counted(len(cells), 'column')}, and only {room} can be filled "
            "from here. Show further ones with More, or copy the headers too"
        )
    _type(view, "Paste", lines, _paired(model.columns[left : left + len(cells)], cells))
    if lines[-1] - top + 1 == len(lines):
        view.select_block(QRect(left, top, len(cells), len(lines)))


def _paired(columns: list[Column], cells: grid.Grid) -> list[tuple[Column, list[str]]]:
    return [
        (column, texts if isinstance(column, Numbers) else grid.unguard_names(texts))
        for column, texts in zip(columns, cells, strict=True)
    ]


def _type(view: TableView, text: str, lines: Ints, cells: list[tuple[Column, list[str]]]) -> None:
    view.table.document.apply(view.table.edit_for(text, lines, cells))
    changed = [column for column, _ in cells]
    view.widen_columns(n for n, column in enumerate(view.table.columns) if column in changed)


def _selected(view: TableView) -> tuple[Ints, list[Column]]:
    lines, numbers = view.selected_cells()
    if not len(lines):
        raise InputError(f"No {view.table.kind} are selected")
    return lines, [view.table.columns[number] for number in numbers]


def _selected_range(view: TableView) -> tuple[Ints, list[Column]]:
    """As `_selected`, but never with a cell that is only in line with selected ones."""
    lines, numbers = view.selected_cells()
    blocks = view.blocks()
    for number in numbers if len(blocks) > 1 else ():
        covered = np.zeros(len(view.table.rows), bool)
        for block in blocks:
            covered[block.top() : block.bottom() + 1] |= block.left() <= number <= block.right()
        if not covered[lines].all():
            raise InputError("Select the same columns in every row")
    return _selected(view)
