"""Settings and autosaves: those that the releases wrote, and damaged ones."""

from pathlib import Path

import pytest
from PySide6.QtCore import QSettings

import loadbal_gui
from loadbal_gui import settings
from loadbal_gui.dialogs.generator import GeneratorDialog
from loadbal_gui.document.snapshot import read_snapshot
from loadbal_gui.theme import DARK, colours
from solver_core import Options
from tests.loadbal_gui.driver import INF

SAMPLES = Path(__file__).parent / "samples"
EVERY_SETTING = [each for each in vars(settings).values() if isinstance(each, settings.Setting)]


def install(text):
    path = Path(QSettings().fileName())
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    QSettings().sync()


def test_the_first_release_s_autosave_and_settings_open(open_window):
    state, about = read_snapshot(SAMPLES / "version-1.recovery")
    assert state.instance.job_names.tolist() == ["mill", "weld", "pâint", "drill", "Job 5"]
    assert (state.instance.budget, state.instance.pins[0], about["title"]) == (3, 0, "Week 12")
    assert state.draft().assignment.tolist() == [0, 1, 1, -1, -2]
    install((SAMPLES / "version-1.ini").read_text())
    app = open_window()
    assert app.document.options == Options(method="exact", gap=0.01, time_limit=30, seed=7)
    assert app.views.runs.isVisible()


def test_the_second_release_s_autosave_opens_with_its_rules():
    state, about = read_snapshot(SAMPLES / "version-2.recovery")
    assert (about["title"], state.schedule.assignment.tolist()) == ("Week 13", [0, 1, 1, 0])
    instance = state.instance
    assert (instance.minimise, instance.deadline, instance.max_moves) == ("spend", 30, 2)
    assert (instance.start_date, instance.working_hours) == ("2026-03-02 08:00", "Mon-Fri 8-16")
    columns = {
        "only_on": [{0}, None, {0, 1}, None],
        "together": ["a", "", "", "a"],
        "apart": ["x", "x", "", ""],
        "homes": [0, 1, -1, 0],
        "demands": [1, 2, 0, 1],
        "ranks": [3, 2, 1, 0],
        "capacities": [5, 3],
        "busy_until": [1, 0],
    }
    assert {name: getattr(instance, name).tolist() for name in columns} == columns
    assert instance.job_columns[instance.due_column].tolist() == ["Mon", "", "Tue", "Wed"]


def test_the_second_release_s_settings_hold(open_window):
    install((SAMPLES / "version-2.ini").read_text())
    app = open_window()
    views = app.views
    app.document.open(read_snapshot(SAMPLES / "version-2.recovery").state.instance)
    options = Options(method="eptas", epsilon=0.25, time_limit=INF, workers=2, seed=7)
    assert app.document.options == options and colours() is DARK
    assert (views.chart.colour_by.mode, views.chart.sort_rows.mode) == ("column:Due", "load")
    assert views.sweep.isVisible() and views.sweep.seconds.value() == 2.5
    assert GeneratorDialog(app.window).recipe == ("related-power", 120, 9, 5)
    assert settings.recent_files() == [Path("plans/week-13.json")]


def test_every_setting_is_written_as_the_second_release_wrote_it():
    released = (SAMPLES / "version-2.ini").read_text()
    install(released)
    values = [setting.get() for setting in EVERY_SETTING]
    QSettings().clear()
    for setting, value in zip(EVERY_SETTING, values, strict=True):
        setting.set(value)
    settings.flush_settings()
    assert Path(QSettings().fileName()).read_text() == released


@pytest.mark.parametrize(
    "damage",
    ["", "nan", "-5", "9" * 30, "1e999", "a, b", "true", "[1]", '"{\\"gap\\": -1}"', "@Size(1 2)"],
)
def test_the_window_opens_with_defaults_over_damaged_settings(open_window, damage):
    keys = (setting.key.split("/") for setting in EVERY_SETTING)
    install("".join(f"[{group}]\n{name}={damage}\n" for group, name in keys))
    app = open_window()
    assert app.document.options == Options() and settings.THEME.get() == "system"
    assert (app.views.side.shown, app.views.bottom.shown) == (-1, -1)
    assert (app.views.chart.colour_by.mode, app.views.sweep.seconds.value()) == ("type", 1)
    assert GeneratorDialog(app.window).recipe[1:] == (40, 6, 0)
    assert settings.recent_files() == []


def test_only_one_module_knows_where_settings_are_stored():
    sources = Path(loadbal_gui.__file__).parent.rglob("*.py")
    users = [path.name for path in sources if "QSettings" in path.read_text(encoding="utf-8")]
    assert users == ["settings.py"]
