"""Between psi and each term's share of the cost.

The power sum dwarfs the makespan, so equal steps of psi are useless as a control; equal steps of
the makespan term's share are not.
"""

import math

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.model.instance import Instance

_BELOW_ONE = math.nextafter(1.0, 0.0)
_ABOVE_ZERO = 1e-300


def makespan_share(psi: float, phi: float, loads: Floats) -> float:
    """The makespan term over the sum of the makespan and power terms, at these loads."""
    if psi in (0, 1):
        return float(psi)
    return _logistic(_logit(psi) - _log_power_over_makespan(phi, loads))


def psi_for_share(share: float, phi: float, loads: Floats) -> float:
    """The psi that gives the makespan term this share; only shares of 0 and 1 switch a term off."""
    if share <= 0 or share >= 1:
        return float(share >= 1)
    psi = _logistic(_logit(share) + _log_power_over_makespan(phi, loads))
    # People read this number, so it keeps only the digits that move the share.
    psi = float(f"{psi:.4g}") if psi < 0.5 else float(f"{1 - float(f'{1 - psi:.4g}'):.16f}")
    return min(max(psi, _ABOVE_ZERO), _BELOW_ONE)


def typical_loads(instance: Instance) -> Floats:
    """A stand-in for a plan's loads: each job on its best type, spread evenly."""
    if instance.machine_count == 0:
        return np.zeros(0)
    sizes = instance.sizes.min(axis=1)
    work = sizes.sum(where=np.isfinite(sizes))
    return np.full(instance.machine_count, work / instance.speeds.sum())


def _log_power_over_makespan(phi: float, loads: Floats) -> float:
    makespan = float(loads.max(initial=0))
    if makespan == 0:
        return 0.0
    # In logarithms, since the power sum may overflow on an instance where it does not count yet.
    return (phi - 1) * math.log(makespan) + math.log(((loads / makespan) ** phi).sum())


def _logit(share: float) -> float:
    return math.log(share) - math.log1p(-share)


def _logistic(value: float) -> float:
    return math.exp(-np.logaddexp(0, -value))
