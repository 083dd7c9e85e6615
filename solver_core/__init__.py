"""Spread jobs over parallel machines, with a proven bound on every plan.

The names in `__all__` are the public API; everything else may change.
"""

from solver_core.files.loaded import Loaded
from solver_core.files.progress import Cancelled
from solver_core.files.reader import read
from solver_core.files.writer import write
from solver_core.model.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result, Status
from solver_core.model.schedule import Schedule
from solver_core.solve import solve

__all__ = [
    "Cancelled",
    "InputError",
    "Instance",
    "Loaded",
    "Options",
    "Result",
    "Schedule",
    "Status",
    "read",
    "solve",
    "write",
]
