"""`loadbal [FILE]`. Qt is imported only once it is known that a window can open."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from loadbal_gui.system_libraries import display_problem


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="loadbal", description="Open the loadbal window.")
    parser.add_argument("file", nargs="?", type=Path, help="an instance or a job list")
    path = parser.parse_args(arguments).file
    if problem := display_problem():
        sys.exit(problem)

    from PySide6.QtWidgets import QApplication

    from loadbal_gui.process import running_window

    with running_window(path):
        return QApplication.exec()


if __name__ == "__main__":
    sys.exit(main())
