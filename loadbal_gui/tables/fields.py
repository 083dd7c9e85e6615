"""Text fields for the instance's settings."""

import math
from datetime import date, timedelta
from functools import partial

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QMessageBox

from loadbal_gui.document.document import Document
from loadbal_gui.tables.cell_text import read_numbers
from loadbal_gui.tables.editing import CheckedEdit
from loadbal_gui.widgets.messages import ACCEPT, REJECT, ask
from solver_core.base.errors import InputError
from solver_core.files.vocabulary.headers import busy_headers
from solver_core.model.fields import RULES
from solver_core.model.instance import Instance
from solver_core.planning import clock_times, replan
from solver_core.planning.state import Edit
from solver_core.units.calendar import read_start
from solver_core.units.dates import day_text, read_date
from solver_core.units.notation import time_unit_of
from solver_core.units.numbers import exact
from solver_core.units.time_style import time_style

_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class SettingField(CheckedEdit):
    """Edits one setting of the instance.

    Takes its text on Enter or on leaving. `infinite` is shown while it is blank.
    """

    def __init__(self, document: Document, field: str, noun: str, infinite: str = "") -> None:
        super().__init__(self._edit)
        self._document = document
        self._field = field
        self._noun = noun
        self._infinite = infinite
        self.setAccessibleName(noun)
        self.setPlaceholderText(infinite)
        document.instance_changed.connect(self._refresh)
        self._refresh()

    def finish_typing(self) -> bool:
        try:
            edit = self.checked_edit()
        except InputError:
            return False
        if edit is not None:
            self._document.apply(edit)
        return True

    def event(self, event: QEvent) -> bool:
        """Leave undo and redo to the document while nothing is typed here."""
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            assert isinstance(event, QKeyEvent)
            if any(map(event.matches, _HISTORY_KEYS)):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finish_typing()
        elif event.key() == Qt.Key.Key_Escape:
            self._refresh()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason and not self.finish_typing():
            self._document.notify(f"The {self._noun} is unchanged. {self.reason.text()}.")
            self._refresh()

    def _edit(self, text: str) -> Edit:
        instance = self._document.instance
        changes = {self._field: self._read(instance, text.strip())}
        return Edit(f"Change {self._noun}", instance.replace(**changes))

    def _read(self, instance: Instance, text: str) -> str | float:
        is_text = isinstance(getattr(instance, self._field), str)
        return text if is_text else read_numbers([text], self._infinite)[0]

    def _text(self, instance: Instance) -> str:
        value = getattr(instance, self._field)
        return value if isinstance(value, str) else exact(value).replace("inf", "")

    def _refresh(self) -> None:
        self.show_value(self._text(self._document.instance))
        self.setCursorPosition(0)


class MovesField(SettingField):
    """The limit on moves. Setting it gives the jobs homes to count from, if they have none."""

    def _edit(self, text: str) -> Edit:
        return replan.limit_moves(self._document.state, read_numbers([text], self._infinite)[0])


class DeadlineField(SettingField):
    """Takes a duration or, once the plan has a start date, a day and a time."""

    def _read(self, instance: Instance, text: str) -> float:
        return read_moment(instance, text, self._infinite, end=True)

    def _text(self, instance: Instance) -> str:
        style = time_style(instance)
        deadline = instance.deadline
        if math.isinf(deadline):
            return ""
        if style.calendar:
            return style.moment(deadline, end=True)
        unit = style.unit if time_unit_of(style.unit) and not style.clock else ""
        return f"{style.exact_duration(deadline)} {unit}".strip()


class CalendarField(SettingField):
    """The start date or the working hours. Either changes what the busy times say on the clock."""

    def finish_typing(self) -> bool:
        before = self._document.instance
        finished = super().finish_typing()
        if (after := self._document.instance) is not before:
            # Later, since a dialog cannot open in the middle of a change of focus.
            QTimer.singleShot(0, self, partial(self._settle_busy_times, before, after))
        return finished

    def _settle_busy_times(self, before: Instance, after: Instance) -> None:
        if self._document.instance is not after:
            return
        if changed := clock_times.with_busy_dates(after, busy_headers(after.machine_columns)):
            self._document.notify("The machines now wait for their dates under Busy until.")
        elif not before.start_date and (changed := clock_times.busy_as_times_of_day(after)):
            example = time_style(after).duration(after.busy_until.max(), unit=False)
            question = f'What does "{example}" mean under Busy until?'
            changed = changed if self._ask(question, "A Time of Day", "Hours of Work") else None
        elif changed := clock_times.at_same_clock_times(before, after):
            what = (RULES[name].phrase for name in clock_times.MOMENTS if after.uses(name))
            moved = " and ".join(f"the {text.removeprefix('the ')}" for text in what)
            question = f"Keep {moved} at the same day and hour as before?"
            changed = changed if self._ask(question, "Keep", "Move Along") else None
        if changed:
            self._document.apply(Edit("Set clock times", changed))

    def _ask(self, question: str, yes: str, no: str) -> bool:
        return ask(self, question, "", {yes: ACCEPT, no: REJECT}, QMessageBox.Icon.Question) == yes


class StartField(CalendarField):
    """Takes the plan's start as people write it, such as "Mon 8:00" or "tomorrow 9:00"."""

    def _read(self, instance: Instance, text: str) -> str:
        if not text:
            return ""
        if not time_unit_of(instance.time_unit):
            raise InputError('First say what the times are in, under "Times in"')
        today = date.today()
        words = text.casefold()
        for word, day in (("today", today), ("tomorrow", today + timedelta(1))):
            words = words.replace(word, day.isoformat())
        if (start := read_date(words, today)) is None:
            raise InputError(f'Type a day and a time, such as "Mon 8:00" or "{today} 08:00"')
        return start.isoformat(" ", "minutes")

    def _text(self, instance: Instance) -> str:
        if not instance.start_date:
            return ""
        start = read_start(instance.start_date)
        return f"{day_text(start.date())} {start:%H:%M}"


def read_moment(instance: Instance, text: str, infinite: str = "", *, end: bool = False) -> float:
    read = partial(time_style(instance).read_moments, end=end)
    if (moment := float(read_numbers([text], infinite, read)[0])) < 0:
        raise InputError(f'"{text}" is before the plan starts')
    return moment


class AnyNumberBox(QCheckBox):
    """Whether the machines are a price list, of which more are added as the jobs need them."""

    def __init__(self, document: Document) -> None:
        super().__init__("Any number of each")
        self.setToolTip("Machines are added as needed. Otherwise there are only those in the table")
        self._document = document
        self.clicked.connect(self._switch)
        document.instance_changed.connect(self._refresh)
        self._refresh()

    def _switch(self, checked: bool) -> None:
        try:
            changed = self._document.instance.replace(any_number=checked)
        except InputError as error:
            self._document.notify(f"{error}.")
            self._refresh()
        else:
            self._document.apply(Edit("Change number of machines", changed))

    def _refresh(self) -> None:
        self.setChecked(self._document.instance.any_number)
