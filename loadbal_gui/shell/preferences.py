"""What is remembered between starts. A damaged setting gives its default."""

import json
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from solver_core.model.result import Options

Value = TypeVar("Value")

_RECENT_COUNT = 10


def recall(key: str, default: Value) -> Value:
    try:
        value = json.loads(str(QSettings().value(key)))
    except ValueError:
        return default
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: Any) -> None:
    QSettings().setValue(key, json.dumps(value))


def solve_options() -> Options:
    try:
        return Options(**recall("solve/options", {}))
    except (TypeError, ValueError):
        return Options()


def recent_files() -> list[Path]:
    names: list[Any] = recall("files/recent", [])
    return [Path(name) for name in names if isinstance(name, str)]


def note_recent(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    remember("files/recent", [str(each) for each in paths[:_RECENT_COUNT]])
    remember("files/folder", str(path.parent))


def last_folder() -> Path:
    return Path(recall("files/folder", "")).absolute()


def forget_recent() -> None:
    remember("files/recent", [])


def theme() -> str:
    return recall("view/theme", "system")
