import csv
import errno
import json
import os

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from solver_core.files.instance.file import read_instance, write_instance
from tests.loadbal_gui.driver import NO_KEY, workshop


@pytest.fixture
def saved(app, tmp_path):
    """The window's file, with one unsaved edit."""
    write_instance(path := tmp_path / "shop.json", workshop())
    app.open(path)
    app.enter(app.jobs, 0, 1, "6")
    return path


def first_size(path):
    return read_instance(path).instance.sizes[0, 0]


def accept(dialog):
    dialog.accept()


def test_edit_solve_save_and_reopen(app, tmp_path):
    app.enter(app.jobs, 0, 1, "20")
    app.solve()
    app.will_choose(tmp_path / "plan")
    app.press("Ctrl+S")
    assert app.window.windowTitle().startswith("plan.json") and not app.window.isWindowModified()
    app.press("Ctrl+N")
    assert app.document.instance.job_count == 0
    app.action("Open Recent").menu().aboutToShow.emit()
    app.choose("plan.json")
    assert (app.document.schedule.cost, app.document.lower_bound) == (20, None)


def test_an_out_of_date_plan_is_saved_if_it_still_fits(app, saved):
    app.solve()
    app.enter(app.jobs, 0, 1, "60")
    app.press("Ctrl+S")
    assert read_instance(saved).schedule.cost >= 60
    app.press("Ins", "Ctrl+S")
    assert read_instance(saved).schedule is None
    assert "without the plan" in app.window.statusBar().currentMessage()


@pytest.mark.parametrize(
    ("answer", "stays_open", "size"),
    [("Cancel", True, 5), ("Discard", False, 5), ("Save", False, 6)],
)
def test_unsaved_work_is_asked_about(app, saved, answer, stays_open, size):
    app.will_answer(answer)
    app.press("Ctrl+Q")
    assert (app.window.isVisible(), first_size(saved)) == (stays_open, size)


def test_reopening_the_open_file_and_saving_keeps_the_edit(app, saved):
    app.will_answer("Save")
    app.open(saved)
    assert app.document.instance.sizes[0, 0] == first_size(saved) == 6


def test_bad_files_get_one_message_and_change_nothing(app, saved, tmp_path):
    good, before = json.loads(saved.read_text()), app.document.state
    bad = {
        "line": saved.read_text()[:150],
        "budgett": json.dumps(good | {"budgett": 1}),
        "version": json.dumps(good | {"version": 99}),
        "NaN": json.dumps(good | {"jobs": [{"size": float("nan")}]}),
        "0 or more": json.dumps(good | {"jobs": [{"size": -1}]}),
        "speed": json.dumps(good | {"machines": [{"speed": 0}]}),
        "east": json.dumps(good | {"jobs": [{"size": 1, "pin": "east"}]}),
        "overflows": json.dumps(good | {"jobs": [{"size": 1e308}]}),
    }
    for cause, text in bad.items():
        (path := tmp_path / "bad.json").write_text(text)
        app.will_answer("OK")
        app.open(path)
        assert "bad.json" in app.messages[-1] and cause.lower() in app.messages[-1].lower()
    app.will_answer("OK")
    app.open(tmp_path)
    assert "folder" in app.messages[-1]
    assert (app.document.state, app.document.path) == (before, saved)


@pytest.mark.parametrize("cause", ["disk is full", "read-only", "does not exist"])
def test_a_failed_save_leaves_the_file_whole_and_the_window_open(app, saved, monkeypatch, cause):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    if cause == "disk is full":
        monkeypatch.setattr(os, "fsync", full)
    elif cause == "read-only":
        saved.chmod(0o444)
    else:
        saved = saved.parent.rename(f"{saved.parent}-gone") / saved.name
    app.will_answer("Save", "Cancel")
    app.press("Ctrl+Q")
    assert cause in app.messages[-1] and first_size(saved) == 5
    assert app.window.isVisible() and app.window.isWindowModified()


def test_a_read_only_file_can_be_saved_under_another_name(app, saved):
    saved.chmod(0o444)
    app.will_choose(saved.with_name("copy.json"))
    app.will_answer("Save As…")
    app.press("Ctrl+S")
    assert first_size(saved.with_name("copy.json")) == 6 and not app.document.modified


def test_a_change_by_another_program_is_asked_about(app, saved):
    write_instance(saved, workshop(sizes=[777, 1, 1, 1]))
    app.will_answer("Cancel")
    app.press("Ctrl+S")
    assert first_size(saved) == 777 and app.document.modified
    app.will_answer("Overwrite")
    app.press("Ctrl+S", "Ctrl+S")
    assert first_size(saved) == 6


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # Qt 6.8 takes only a QPoint.
def test_a_dropped_list_is_imported_and_never_overwritten(app, tmp_path):
    text = "Job,Time\ncut,3\nbend,4\nTotal,7\n"
    (path := tmp_path / "jobs.csv").write_text(text)
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    app.will_answer(accept)
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(
            QPoint(99, 99), Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, NO_KEY
        )
        QApplication.sendEvent(app.window, event)
    app.qtbot.waitUntil(lambda: app.document.title == "jobs")
    assert app.column(app.jobs, 0) == ["cut", "bend"]
    assert app.views.notice.isVisible() and "total" in app.views.notice.text.toPlainText().lower()
    app.will_choose(path)
    for entry in ("Save", "Jobs Table"):
        app.will_answer("OK")
        app.choose(entry)
        assert "imported file" in app.messages[-1] and path.read_text() == text


def test_a_machine_table_replaces_the_machines_as_an_undoable_edit(app, saved, tmp_path):
    (path := tmp_path / "fleet.csv").write_text("Machine,Speed\neast,2\nnorth,1\nwest,3\n")
    app.will_answer(accept)
    app.open(path)
    assert app.column(app.machines, 0) == ["east", "north", "west"]
    assert (app.document.path, app.document.instance.sizes[0, 0]) == (saved, 6)
    app.press("Ctrl+Z")
    assert app.column(app.machines, 0) == ["north", "south"]


def test_schedule_tables_and_shards_are_exported(app, tmp_path):
    assert not app.action("Schedule as").isEnabled()
    app.solve()
    for entry, name in (
        ("Schedule as", "plan.csv"),
        ("Schedule as", "plan.xlsx"),
        ("Machines Table", "machines.csv"),
        ("Test Shards", ""),
    ):
        app.will_choose(tmp_path / name)
        app.choose(entry)
    rows = list(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert sorted(row[0] for row in rows[1:]) == ["drill", "mill", "paint", "weld"]
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")
    assert "north" in (tmp_path / "machines.csv").read_text("utf-8-sig")
    assert [len(path.read_text().split()) for path in tmp_path.glob("shard-*.txt")] == [2, 2]


def test_the_generator_makes_what_was_asked_for(app):
    def fill(dialog):
        dialog.jobs.setValue(17)
        dialog.machines.setValue(3)
        dialog.accept()

    app.will_answer(fill)
    app.choose("Generate")
    assert (app.document.instance.job_count, app.document.instance.machine_count) == (17, 3)
