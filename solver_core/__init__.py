"""Spread jobs over parallel machines, with a proven bound on every plan.

Start with `balance`. The names in `__all__` are the public API; everything else may change.
"""

from solver_core.analysis.sweeps.loosening import SweepPoint, sweep_budget, sweep_moves
from solver_core.api.builder import Model
from solver_core.api.names import explain_job
from solver_core.api.one_call import Balanced, NoSchedule, balance
from solver_core.base.errors import InputError
from solver_core.base.progress import Cancelled
from solver_core.files.reader import read
from solver_core.files.writer import write
from solver_core.model.instance import Instance
from solver_core.model.loaded import Loaded
from solver_core.model.result import Options, Result, Status
from solver_core.model.schedule import Schedule
from solver_core.model.trace import SchemeTrace
from solver_core.planning.fleet import fleet_for_deadline
from solver_core.report import notebook as _notebook  # noqa: F401  (it registers `model.views`)
from solver_core.solve import solve

__all__ = [
    "Balanced",
    "Cancelled",
    "InputError",
    "Instance",
    "Loaded",
    "Model",
    "NoSchedule",
    "Options",
    "Result",
    "Schedule",
    "SchemeTrace",
    "Status",
    "SweepPoint",
    "balance",
    "explain_job",
    "fleet_for_deadline",
    "read",
    "solve",
    "sweep_budget",
    "sweep_moves",
    "write",
]
