"""Step 4, whole solutions: decide the types of the larger jobs, so that smaller ones make up.

LP-y may give each type one job too many. That matters where a type has little capacity.
"""

from dataclasses import replace

import numpy as np

from solver_core.bounds.configurations.layout import Layout
from solver_core.bounds.configurations.region import Region
from solver_core.eptas.guesses import WHOLE
from solver_core.model.arrays import Floats

_STEP = 0.7
_MOST_BARRED = 100_000


def decide_larger_jobs(
    region: Region, layout: Layout, shares: Floats, harmless: float
) -> Region | None:
    """Hold jobs to their main option, from about the largest divided one up.

    A job's harm is the load that it adds when spread over a type's machines. None if no divided
    job does more than `harmless`.
    """
    speeds = layout.grain.speeds @ region.offered
    harm = np.zeros(shares.shape)
    np.divide(layout.sizes, speeds, out=harm[:, :-1], where=speeds > 0)
    is_open = np.isfinite(np.column_stack([layout.sizes, layout.penalties]))
    worst = harm.max(where=is_open & (shares > WHOLE) & (shares < 1 - WHOLE), initial=0)
    if worst <= harmless:
        return None
    is_main = shares.argmax(axis=1)[:, None] == np.arange(shares.shape[1])
    is_harmful = is_open & (harm >= _STEP * worst)
    is_held = (is_harmful & is_main).any(axis=1, keepdims=True)
    jobs, options = np.nonzero(is_open & ~is_main & (is_harmful | is_held))
    if len(jobs) > _MOST_BARRED:
        return None
    barred = zip(layout.jobs[jobs].tolist(), options.tolist(), strict=True)
    return replace(region, barred=(*region.barred, *barred))
