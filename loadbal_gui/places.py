"""Where the application keeps its own files. LOADBAL_HOME puts them all in one folder."""

import os
from pathlib import Path

import platformdirs


def state_folder() -> Path:
    home = os.environ.get("LOADBAL_HOME")
    return Path(home) if home else platformdirs.user_state_path("loadbal", appauthor=False)


def recovery_folder() -> Path:
    return state_folder() / "recovery"


def log_file() -> Path:
    return state_folder() / "loadbal.log"
