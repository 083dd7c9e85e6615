"""What is remembered between starts. Keys and formats are those of every earlier release."""

import json
import os
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QByteArray, QCoreApplication, QSettings

from solver_core.base.limits import MAX_JOBS, MAX_MACHINES
from solver_core.model.result import Options

Value = TypeVar("Value")

MAX_SEED = 2**31 - 1  # The most that a spin box holds.
MAX_SWEEP_SECONDS = 3600
_RECENT_COUNT = 10


@dataclass(frozen=True)
class Setting(Generic[Value]):
    """A value of its default's type. One that is missing, damaged or not `valid` reads as that."""

    key: str
    default: Value
    valid: Callable[[Value], bool] = lambda _: True

    def get(self) -> Value:
        try:
            value = self._decode(QSettings().value(self.key))
        except (TypeError, ValueError):
            return self.default
        return value if type(value) is type(self.default) and self.valid(value) else self.default

    def set(self, value: Value) -> None:
        QSettings().setValue(self.key, self._encode(value))

    def _decode(self, stored: Any) -> Any:
        # Numbers come back from the file as text.
        return type(self.default)(stored) if isinstance(self.default, int | float) else stored

    def _encode(self, value: Any) -> Any:
        return value


class JsonSetting(Setting[Value]):
    """Stored as JSON text, in which Qt cannot mistake a list of one for a string."""

    def _decode(self, stored: Any) -> Any:
        value = json.loads(stored)
        return Options(**value) if isinstance(self.default, Options) else value

    def _encode(self, value: Any) -> str:
        return json.dumps(value, default=asdict)


THEME = JsonSetting("view/theme", "system", lambda name: name in ("system", "light", "dark"))
SOLVE_OPTIONS = JsonSetting("solve/options", Options())
RECENT_FILES = JsonSetting[list[Any]]("files/recent", [])
LAST_FOLDER = JsonSetting("files/folder", "")
# Which modes there are depends on the plan, so the chart's menus check these two.
CHART_COLOUR = Setting("chart/colour", "type")
CHART_SORT = Setting("chart/sort", "table")
SWEEP_SECONDS = Setting("sweep/seconds", 1.0, lambda seconds: 0 < seconds <= MAX_SWEEP_SECONDS)
GENERATOR_KIND = Setting("generator/kind", "")
GENERATOR_JOBS = Setting("generator/jobs", 40, lambda count: 1 <= count <= MAX_JOBS)
GENERATOR_MACHINES = Setting("generator/machines", 6, lambda count: 1 <= count <= MAX_MACHINES)
GENERATOR_SEED = Setting("generator/seed", 0, lambda seed: 0 <= seed <= MAX_SEED)
WINDOW_GEOMETRY = Setting("layout/geometry", QByteArray())
MAIN_SPLITTER = Setting("layout/splitter0", QByteArray())
# Not "splitter1": older files hold a horizontal splitter there, whose state would turn this one.
LEFT_SPLITTER = Setting("layout/left", QByteArray())
CHART_SPLITTER = Setting("layout/splitter2", QByteArray())
# The index of each drawer's open panel, or -1.
SIDE_PANEL = JsonSetting("layout/side", -1)
BOTTOM_PANEL = JsonSetting("layout/bottom", -1)


def locate_settings() -> None:
    """Choose the file: the user's own, or one in LOADBAL_HOME. Call it before any is read."""
    QCoreApplication.setOrganizationName("loadbal")
    QCoreApplication.setApplicationName("loadbal")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    if home := os.environ.get("LOADBAL_HOME"):
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)


def flush_settings() -> None:
    QSettings().sync()


def recent_files() -> list[Path]:
    return [Path(name) for name in RECENT_FILES.get() if isinstance(name, str)]


def note_recent(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    RECENT_FILES.set([str(each) for each in paths[:_RECENT_COUNT]])
    LAST_FOLDER.set(str(path.parent))


def last_folder() -> Path:
    return Path(LAST_FOLDER.get()).absolute()
