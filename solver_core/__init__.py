"""Spread jobs over parallel machines, with a proven bound on every plan.

The names in `__all__` are the public API; everything else may change.
"""

from solver_core.model.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result, Status
from solver_core.model.schedule import Schedule
from solver_core.solve import solve

__all__ = ["InputError", "Instance", "Options", "Result", "Schedule", "Status", "solve"]
