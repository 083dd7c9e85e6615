"""Paints the visible cells in one pass.

Qt would call into Python a dozen times per cell, and each call waits for the GIL while a solver
runs.
"""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QTableView

from loadbal_gui.tables.columns import REJECTED_WORD, Column, Numbers
from loadbal_gui.tables.model import TableModel
from loadbal_gui.theme import colours
from loadbal_gui.widgets.icons import icon
from solver_core.model.instance import NO_PIN
from solver_core.planning.due_dates import late_jobs

PADDING = 6
PIN_SIZE = 14
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine


def paint_cells(view: QTableView, model: TableModel, blocks: Sequence[QRect], dirty: QRect) -> None:
    """`blocks` are the selected cells, in columns and lines; with none, whole rows are selected."""
    look = colours()
    area = view.viewport().rect()
    height = view.verticalHeader().defaultSectionSize()
    first = max(0, view.rowAt(0))
    rows = model.rows[first : first + area.height() // height + 2]
    top = view.rowViewportPosition(first) - first * height
    chosen = _among(rows, getattr(model.document.selection, model.kind))
    tint = QColor(look.selection)
    tint.setAlpha(80 if blocks else 255)
    frozen = view.columnWidth(0)
    with QPainter(view.viewport()) as painter:
        for line in range(first, first + len(rows)):
            band = QRect(0, top + line * height, area.width(), height)
            if line % 2:
                painter.fillRect(band, QColor(look.stripe))
            if chosen[line - first]:
                painter.fillRect(band, tint)
        for number in range(len(model.columns)):
            left = view.columnViewportPosition(number) if number else 0
            width = view.columnWidth(number)
            if not dirty.left() - width < left <= dirty.right():
                continue
            painter.setClipRect(area.adjusted(frozen if number else 0, 0, 0, 0))
            for block in blocks:
                upper = max(block.top(), first)
                lower = min(block.bottom() + 1, first + len(rows))
                if upper < lower and block.left() <= number <= block.right():
                    box = QRect(left, top + upper * height, width, (lower - upper) * height)
                    painter.fillRect(box, QColor(look.selection))
            cell = QRect(left + PADDING, top + first * height, width - 2 * PADDING, height)
            _paint_column(painter, model, number, rows, cell)
            if view.hasFocus() and view.currentIndex().column() == number:
                painter.setPen(QPen(QColor(look.accent), 1))
                painter.drawRect(view.visualRect(view.currentIndex()).adjusted(0, 0, -1, -1))
        painter.setClipping(False)
        if view.horizontalScrollBar().value():
            painter.fillRect(frozen - 1, 0, 1, area.height(), QColor(look.line))
        if not len(rows):
            painter.setPen(QColor(look.muted))
            painter.drawText(area, Qt.AlignmentFlag.AlignCenter, _hint(model))


def _paint_column(
    painter: QPainter, model: TableModel, number: int, rows: np.ndarray, cell: QRect
) -> None:
    look = colours()
    column = model.columns[number]
    metrics = painter.fontMetrics()
    numeric = isinstance(column, Numbers)
    ink = look.text
    if column.planned:
        ink = look.muted if model.document.out_of_date else look.accent
    inks = {column.infinite: look.muted} if isinstance(column, Numbers) else {}
    if column.planned and not model.document.out_of_date:
        inks[REJECTED_WORD] = look.warning
    if column.field == "job_names":
        # Beside the name as well, since the Pin column is often scrolled out of view.
        cell.adjust(0, 0, -PIN_SIZE, 0)
        for line in np.flatnonzero(model.document.instance.pins[rows] != NO_PIN).tolist():
            mark = QRect(
                cell.right() + 3, cell.top() + line * cell.height(), PIN_SIZE, cell.height()
            )
            mark.adjust(0, inset := (cell.height() - PIN_SIZE) // 2, 0, -inset)
            icon("push-pin-fill").paint(painter, mark)
    texts = column.texts(model.document.state, rows, short=True)
    for text, late in zip(texts, _late(model, column, rows), strict=True):
        if text:
            painter.setPen(QColor(look.error if late else inks.get(text, ink)))
            elide = Qt.TextElideMode.ElideRight if numeric else Qt.TextElideMode.ElideMiddle
            shown = metrics.elidedText(text, elide, cell.width())
            painter.drawText(cell, RIGHT if numeric else LEFT, shown)
        cell.translate(0, cell.height())


def _late(model: TableModel, column: Column, rows: np.ndarray) -> np.ndarray:
    """The cells to mark: the end and the due date of a job that is late."""
    plan = model.document.schedule
    due = model.document.instance.due_column
    is_due_column = (column.field, column.title) == ("job_columns", due)
    marked = column.field in ("ends", "dues") or is_due_column
    return late_jobs(plan)[rows] if plan and marked else np.zeros(len(rows), bool)


def _among(rows: np.ndarray, ascending: np.ndarray) -> np.ndarray:
    return np.searchsorted(ascending, rows, "right") > np.searchsorted(ascending, rows)


def _hint(model: TableModel) -> str:
    if model.total:
        return f"No {model.kind} match the filter."
    ways = "Double-click to add one, paste from a spreadsheet,\nor drop a file here."
    return f"No {model.kind} yet.\n{ways}"
