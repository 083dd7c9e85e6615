"""The texts of the Help menu."""

from importlib import metadata

from PySide6.QtWidgets import QWidget

from loadbal_gui.messages import inform
from loadbal_gui.places import log_file

_BASICS = """\
1. Open or drop a job list (Ctrl+O), paste one from a spreadsheet, or type into the tables.
2. Solve (F5). Esc stops early and keeps the best plan.
3. Click a job to see what it would cost elsewhere. Drag it to move it, and pin it (Ctrl+P).
4. Save (Ctrl+S), or send the plan on with File > Export.

Load: the sizes of a machine's jobs, added up and divided by its speed.
Makespan: the largest load.
Power sum: every load to the power φ, added up. It is least when loads are even.
Penalty: the price of rejecting a job.
Type: a way to set a machine up. It decides the jobs' sizes and takes from the budget.
Gap: how far above the best possible cost a plan is proven to be, at most."""


def show_basics(parent: QWidget) -> None:
    inform(parent, "From a job list to a plan", _BASICS)


def show_about(parent: QWidget) -> None:
    try:
        version = metadata.version("loadbal")
    except metadata.PackageNotFoundError:
        version = "(source checkout)"
    inform(
        parent,
        f"loadbal {version}",
        "Spreads jobs over parallel machines, with a proven bound on every plan. The model and the "
        f"approximation scheme are by Kones and Levin.\n\nLog: {log_file()}",
    )
