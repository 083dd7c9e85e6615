"""Where the machines for a job list come from."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QFileDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QRadioButton,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from loadbal_gui.importing.background import run_with_progress
from loadbal_gui.importing.session import Session
from loadbal_gui.messages import plain_label
from solver_core.files.limits import MAX_MACHINES
from solver_core.files.lists.fleet import Fleet
from solver_core.files.messages import counted
from solver_core.files.progress import Cancelled
from solver_core.files.reader import read_fleet
from solver_core.model.errors import InputError

_USUAL_COUNT = 4


class MachinesBox(QWidget):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._open_fleet = Fleet.of(session.current) if session.current else None
        self._file_fleet: Fleet | InputError = InputError("Choose a table of machines")
        self._types: list[str] | None = None
        self.counts: list[QSpinBox] = []
        self.by_count = QRadioButton()
        self.from_sheet = QRadioButton()
        self.from_plan = QRadioButton()
        self.from_file = QRadioButton("From a &table")
        self.choose = QPushButton("Choose…", autoDefault=False)
        self._file_name = plain_label("", "muted")
        self._counts_area = QScrollArea(widgetResizable=True)
        self._counts_area.setFrameShape(QFrame.Shape.NoFrame)
        self._counts_area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._counts_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        heading = plain_label("How many machines are there?")
        heading.setStyleSheet("font-weight: 600")
        grid.addWidget(heading, 0, 0, 1, 3)
        grid.addWidget(self.by_count, 1, 0)
        grid.addWidget(self._counts_area, 1, 1, 1, 2)
        grid.addWidget(self.from_file, 2, 0)
        grid.addWidget(self.choose, 2, 1)
        grid.addWidget(self._file_name, 2, 2)
        grid.addWidget(self.from_sheet, 3, 0, 1, 3)
        grid.addWidget(self.from_plan, 4, 0, 1, 3)
        grid.setColumnStretch(2, 1)

        machines = len(self._open_fleet.names) if self._open_fleet else 0
        self.from_plan.setText(f"&Keep the {counted(machines, 'machine')} of the open plan")
        self.from_plan.setVisible(machines > 0)
        (self.from_sheet if session.own_fleet else self.by_count).setChecked(True)
        for button in (self.by_count, self.from_sheet, self.from_plan, self.from_file):
            button.clicked.connect(self.changed)
        self.choose.clicked.connect(self._choose_file)

    def show_session(self, session: Session) -> None:
        self._session = session
        machines = len(session.own_fleet.names) if session.own_fleet else 0
        self.from_sheet.setText(f"The {counted(machines, 'machine')} in the &workbook")
        self.from_sheet.setVisible(machines > 0)
        if self.from_sheet.isChecked() and not machines:
            self.by_count.setChecked(True)
        types = session.type_names if len(session.type_names) > 1 else []
        if types != self._types:
            self._make_counts(types)

    def fleet(self) -> Fleet | InputError:
        if self.from_file.isChecked():
            return self._file_fleet
        if self.from_plan.isChecked() and self._open_fleet:
            return self._open_fleet
        if self.from_sheet.isChecked() and self._session.own_fleet:
            return self._session.own_fleet
        counts = [box.value() for box in self.counts]
        try:
            if self._types:
                return Fleet.per_type(dict(zip(self._types, counts, strict=True)))
            return Fleet.identical(counts[0])
        except InputError as error:
            return error

    def use_file(self, path: Path) -> None:
        table, choices = self._session.table, self._session.choices
        try:
            self._file_fleet = run_with_progress(
                self,
                f"Reading {path.name}",
                lambda progress: read_fleet(path, table.type_names, choices, progress),
            )
        except InputError as error:
            self._file_fleet = InputError(str(error))
        except Cancelled:
            return
        self._file_name.setText(path.name)
        self.from_file.setChecked(True)
        self.changed.emit()

    def _choose_file(self) -> None:
        folder = str(Path(self._session.name).parent)
        if name := QFileDialog.getOpenFileName(self, "Table of machines", folder)[0]:
            self.use_file(Path(name))

    def _make_counts(self, types: Sequence[str]) -> None:
        self._types, self.counts = list(types), []
        self.by_count.setText("&Machines of each type" if types else "Identical &machines")
        holder = QWidget()
        row = QHBoxLayout(holder)
        row.setContentsMargins(0, 0, 0, 0)
        for name in types or [""]:
            box = QSpinBox(minimum=0 if types else 1, maximum=MAX_MACHINES)
            box.setValue(1 if types else _USUAL_COUNT)
            box.setAccessibleName(f"Number of machines {name}".strip())
            box.valueChanged.connect(self._on_count)
            self.counts.append(box)
            if name:
                row.addWidget(plain_label(name))
            row.addWidget(box)
            row.addSpacing(10)
        row.addStretch()
        self._counts_area.setWidget(holder)
        bar = self._counts_area.horizontalScrollBar().sizeHint().height() if len(types) > 3 else 0
        self._counts_area.setFixedHeight(holder.sizeHint().height() + bar)
        for before, after in pairwise([self.by_count, *self.counts]):
            QWidget.setTabOrder(before, after)

    def _on_count(self) -> None:
        self.by_count.setChecked(True)
        self.changed.emit()
