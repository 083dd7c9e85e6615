import threading
from collections import Counter

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QPushButton, QToolBar

from loadbal_gui.places import log_file
from loadbal_gui.shell.help import Manual
from loadbal_gui.theme import colours
from solver_core import Instance
from solver_core.analysis.what_if import replanning
from tests.loadbal_gui.driver import entries


def test_the_first_start_shows_a_solved_example_that_needs_no_saving(open_window):
    app = open_window()
    app.window.start()
    app.qtbot.waitUntil(lambda: app.document.gap is not None, timeout=60_000)
    app.solve("Esc")
    assert app.document.schedule is not None and not app.window.isWindowModified()
    assert app.views.side.isHidden() and app.views.bottom.isHidden()
    assert app.window.minimumSizeHint().width() <= 1366


def test_every_action_is_in_a_menu_and_no_key_is_taken_twice(app):
    listed = set(entries(app.window.menuBar()))
    keyed = {action for action in app.window.findChildren(QAction) if action.shortcuts()}
    buttons = {action for action in app.window.findChild(QToolBar).actions() if action.text()}
    assert keyed | buttons <= listed
    keys = Counter(key.toString() for action in keyed for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []


def test_no_menu_gives_one_letter_to_two_entries(app):
    bar = app.window.menuBar()
    for menu in (bar, *filter(None, map(QMenu.menuInAction, entries(bar)))):
        letters = Counter(QKeySequence.mnemonic(a.text()).toString() for a in menu.actions())
        assert [key for key, count in letters.items() if key and count > 1] == [], menu.title()


def test_f1_opens_the_guide(app):
    app.press("F1")
    manual = app.window.findChild(Manual)
    assert manual.isVisible() and manual.pages.toPlainText().startswith("Guide to the window")
    manual.close()


def test_details_and_folding_leave_the_chart_its_room(app):
    app.window.resize(1280, 680)
    app.press("Ctrl+3")
    assert app.views.chart.width() > 780
    app.press("Ctrl+3", "F9")
    assert app.views.chart.width() == 1280


def test_layout_and_theme_are_remembered(app, open_window):
    app.press("Ctrl+5")
    app.choose("Dark")
    app.views.setSizes([600, 765])
    app.window.close()
    again = open_window()
    assert again.action("Runs").isChecked() and again.views.bottom.isVisible()
    assert colours().dark and again.jobs.palette().base().color().lightness() < 60
    assert again.views.sizes()[0] > 560


def test_no_jobs_and_zero_sizes_are_ordinary(app):
    for instance in (Instance([], [1]), Instance([0, 0], [1], psi=0.5), Instance([], [])):
        app.document.open(instance)
        app.solve()
        app.press("Ctrl+A", "Ctrl+C", "F3")
        assert app.document.schedule.cost == 0


def test_a_fault_in_any_thread_gives_a_dialog_and_a_log_entry(app, monkeypatch):
    def fail(*_):
        raise RuntimeError(f"fault {len(copied)}")

    def copy_details(dialog):
        next(b for b in dialog.findChildren(QPushButton) if b.text() == "Copy Details").click()
        copied.append(QApplication.clipboard().text())
        dialog.reject()

    copied = []
    app.enter(app.jobs, 0, 1, "6")
    monkeypatch.setattr(replanning, "solve", fail)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", fail)
    faults = (app.solve, lambda: app.choose("Open…"), threading.Thread(target=fail).start)
    with app.window.failures.installed():
        for number, cause_fault in enumerate(faults):
            app.will_answer(copy_details)
            cause_fault()
            app.qtbot.waitUntil(lambda count=number + 1: len(copied) == count)
            assert f"RuntimeError: fault {number}" in copied[-1]
            assert f"RuntimeError: fault {number}" in log_file().read_text()
    assert app.document.instance.sizes[0, 0] == 6 and app.action("Solve").isEnabled()
