import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from loadbal_gui.document.snapshot import Snapshot, read_snapshot, write_snapshot
from loadbal_gui.places import recovery_folder
from solver_core.files.instance.file import read_instance, write_instance
from solver_core.planning.state import State
from tests.loadbal_gui.driver import workshop


def recovery_files():
    return list(recovery_folder().glob("*.recovery"))


@contextmanager
def doomed_window(path, stage, sign):
    write_instance(path, workshop())
    command = [sys.executable, "-m", "tests.loadbal_gui.document.doomed_window", str(path), stage]
    root = Path(__file__).parents[3]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=root) as child:
        try:
            assert child.stdout.readline().strip() == sign
            yield
        finally:
            child.kill()


@pytest.mark.parametrize(("stage", "sign"), [("edit", "editing"), ("save", "saving")])
def test_work_comes_back_after_a_kill(open_window, tmp_path, stage, sign):
    app, path = open_window(), tmp_path / "shop.json"
    with doomed_window(path, stage, sign):
        app.choose("Recover")
        assert "no unsaved work" in app.window.statusBar().currentMessage()
    assert read_instance(path).instance.same_data(workshop())
    app.will_answer("Later", "Recover")
    app.choose("Recover")
    app.window.start()
    assert app.document.instance.sizes[0, 0] == 42 and app.window.isWindowModified()
    assert len(recovery_files()) == 1
    assert app.views.notice.isVisible()
    app.press("Ctrl+S")
    assert app.views.notice.isHidden()
    assert read_instance(path).instance.sizes[0, 0] == 42
    app.qtbot.waitUntil(lambda: not recovery_files())


def test_two_windows_keep_their_own_files(app, open_window):
    app.enter(app.jobs, 0, 1, "11")
    app.qtbot.waitUntil(lambda: len(recovery_files()) == 1)
    first, other = recovery_files(), open_window()
    other.choose("Add Row")
    other.window.autosave.flush()
    assert len(recovery_files()) == 2
    other.document.undo()
    other.window.close()
    assert recovery_files() == first


def test_a_damaged_file_is_reported_and_can_be_discarded(app):
    recovery_folder().mkdir()
    (recovery_folder() / "0.recovery").write_text("not an archive")
    app.will_answer("Recover", "OK", "Discard")
    app.choose("Recover")
    assert "damaged" in app.messages[1] and recovery_files()
    app.choose("Recover")
    assert not recovery_files()


def test_a_failing_autosave_says_so(app):
    recovery_folder().write_text("a file in the folder's place")
    app.enter(app.jobs, 0, 1, "11")
    app.window.autosave.flush()
    assert "Autosave is not working" in app.window.statusBar().currentMessage()


def test_an_autosaved_fleet_is_recovered_as_the_window_had_it(tmp_path):
    old = read_snapshot(Path(__file__).parents[1] / "samples" / "version-2-fleet.recovery").state
    assert old.instance.any_number and old.schedule.cost == 2.42
    given = State(old.instance.replace(any_number=False))
    write_snapshot(tmp_path / "given", Snapshot(given, {}))
    assert not read_snapshot(tmp_path / "given").state.instance.any_number
