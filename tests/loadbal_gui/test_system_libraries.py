import os
import shutil
import sys

import pytest

import run
from loadbal_gui import system_libraries

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's libraries")


@pytest.fixture
def lacking_cursor(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system_libraries, "_loads", lambda file: "cursor" not in file)
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(shutil, "which", lambda tool: tool == "apt-get")


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y libxcb-cursor0"),
        ("dnf", "sudo dnf install -y 'libxcb-cursor.so.0()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm xcb-util-cursor"),
        ("other", "libxcb-cursor.so.0\nInstall them with your package manager"),
    ],
)
def test_a_missing_library_comes_with_its_command(lacking_cursor, monkeypatch, manager, command):
    monkeypatch.setattr(shutil, "which", lambda tool: tool == manager)
    assert command in system_libraries.display_problem()


def test_no_display_needs_no_x11_libraries(lacking_cursor, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert system_libraries.display_problem() is None


def test_a_missing_display_is_named(monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(system_libraries, "_loads", lambda _: True)
    assert "there is no display" in system_libraries.display_problem()


def test_the_set_up_script_installs_where_it_may(lacking_cursor, monkeypatch):
    commands = []
    monkeypatch.setattr(run, "succeeds", lambda *line, **_: commands.append(line) or True)
    run.provide_system_libraries(window=True)
    assert ("apt-get", "install", "-y", "libxcb-cursor0") in [line[-4:] for line in commands]


def test_the_set_up_script_prints_the_command_where_it_may_not(lacking_cursor, monkeypatch):
    monkeypatch.setattr(run, "succeeds", lambda *_, **__: False)
    with pytest.raises(SystemExit, match="sudo apt-get install -y libxcb-cursor0"):
        run.provide_system_libraries(window=True)
