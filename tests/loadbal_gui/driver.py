"""Works the main window as a user does: by menu entries, keys, clicks and dialog buttons."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox, QProgressDialog

from solver_core import Instance

INF = math.inf
NO_KEY = Qt.KeyboardModifier.NoModifier


def workshop(**changes):
    """Its best plan costs 7: {mill, drill} on one machine and the rest on the other."""
    return Instance(
        [5, 4, 3, 2],
        [1, 1],
        job_names=["mill", "weld", "paint", "drill"],
        machine_names=["north", "south"],
    ).replace(**changes)


def typing(text):
    """An answer to a dialog that asks for one value."""

    def answer(dialog):
        QTest.keyClicks(dialog.value, text)
        QTest.keyClick(dialog.value, Qt.Key.Key_Return)

    return answer


def ticking(*rows):
    """An answer to a dialog that lists the machines."""

    def answer(dialog):
        for row in rows:
            dialog.list.setCurrentRow(row)
            QTest.keyClick(dialog.list, Qt.Key.Key_Space)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    return answer


def importing(deadline=""):
    """An answer to the import dialog, which reads on in the background as one types."""

    def answer(dialog):
        QTest.keyClicks(dialog.machines.deadline, deadline)
        for _ in range(500):
            if not dialog.import_button.isEnabled():
                QTest.qWait(10)
        QTest.mouseClick(dialog.import_button, Qt.MouseButton.LeftButton)

    return answer


def entries(menu):
    for action in menu.actions():
        yield action
        if isinstance(submenu := QMenu.menuInAction(action), QMenu):
            yield from entries(submenu)


class Driver:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self.qtbot, self.monkeypatch = window, qtbot, monkeypatch
        self.document, self.views = window.document, window.workspace
        self.jobs, self.machines = self.views.tables.jobs, self.views.tables.machines
        self.messages, self.unexpected, self.answers = [], [], []
        self._watch = QTimer(window, interval=5)
        self._watch.timeout.connect(self._answer_dialog)
        self._watch.start()

    def will_answer(self, *answers):
        """Per coming dialog, a button's label or a function that works the dialog."""
        self.answers += answers

    def will_choose(self, path):
        for name in ("getOpenFileName", "getSaveFileName"):
            self.monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        self.monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))

    def action(self, start):
        """The first entry that begins so, unless one has just that text."""
        found = [(a.text().replace("&", ""), a) for a in entries(self.window.menuBar())]
        found.sort(key=lambda entry: entry[0] != start)
        return next(action for text, action in found if text.startswith(start))

    def choose(self, start):
        assert self.action(start).isEnabled()
        self.action(start).trigger()

    def show(self, *features):
        for feature in features:
            found = self.views.form.features.actions()
            next(a for a in found if a.text().replace("&", "").startswith(feature)).trigger()

    def context_menu(self, widget, point, *titles):
        """Right-click, and go down the menu by the entries' first words."""
        reason = QContextMenuEvent.Reason.Mouse
        QApplication.sendEvent(widget, QContextMenuEvent(reason, point, widget.mapToGlobal(point)))
        for title in titles:
            menu = QApplication.activePopupWidget()
            found = (a for a in menu.actions() if a.text().replace("&", "").startswith(title))
            menu.setActiveAction(next(found))
            if QApplication.activePopupWidget() is menu:
                QTest.keyClick(menu, Qt.Key.Key_Return)

    def cell_menu(self, view, *titles):
        self.context_menu(view.viewport(), view.visualRect(view.currentIndex()).center(), *titles)

    def pick(self, box, text):
        box.showPopup()
        view = box.view()
        view.setCurrentIndex(view.model().index(box.findText(text), 0))
        QTest.keyClick(view, Qt.Key.Key_Return)

    def titles(self, view):
        return [column.name for column in view.table.columns]

    def activate(self):
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def press(self, *keys):
        for key in keys:
            self.activate()
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))
            QApplication.processEvents()

    def type(self, text):
        self.activate()
        for character in text:
            QTest.keyClicks(QApplication.focusWidget(), character)

    def click(self, view, line, column, modifier=NO_KEY):
        self.views.tables.tabs.setCurrentIndex(int(view is self.machines))
        column = self.titles(view).index(column) if isinstance(column, str) else column
        index = view.model().index(line, column)
        view.scrollTo(index)
        view.setFocus()
        centre = view.visualRect(index).center()
        QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, modifier, centre)

    def select(self, view, first, last):
        self.click(view, *first)
        self.click(view, *last, Qt.KeyboardModifier.ShiftModifier)

    def click_header(self, view, column):
        header = view.horizontalHeader()
        point = header.rect().center()
        point.setX(header.sectionViewportPosition(column) + header.sectionSize(column) // 2)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, NO_KEY, point)

    def enter(self, view, line, column, text):
        self.click(view, line, column)
        self.type(text)
        self.press("Return")

    def fill(self, field, text):
        field.setFocus()
        field.selectAll()
        self.type(text)
        self.press("Return")

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def column(self, view, column):
        column = self.titles(view).index(column) if isinstance(column, str) else column
        return [view.model().index(line, column).data() for line in range(view.model().rowCount())]

    def solve(self, key="F5"):
        self.press(key)
        self.wait_for_solver()

    def wait_for_solver(self):
        self.qtbot.waitUntil(lambda: self.document.live_run is None, timeout=300_000)

    def open(self, path):
        self.will_choose(path)
        self.press("Ctrl+O")

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, QProgressDialog):
            return
        if isinstance(dialog, QMessageBox):
            self.messages.append(f"{dialog.text()}\n{dialog.informativeText()}")
        if not self.answers:
            self.unexpected.append((dialog.windowTitle(), self.messages[-1:]))
            dialog.reject()
        elif callable(answer := self.answers.pop(0)):
            # From a timer of its own, so that a dialog that this one opens is answered too.
            self._watch.stop()
            QTimer.singleShot(0, lambda: self._work(answer, dialog))
        else:
            next(b for b in dialog.buttons() if b.text().replace("&", "") == answer).click()

    def _work(self, answer, dialog):
        try:
            answer(dialog)
        finally:
            self._watch.start()
