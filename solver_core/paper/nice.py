"""Section 3: nice solutions, where no machine's load dwarfs that of the fastest of its type."""

import numpy as np

from solver_core.model.schedule import REJECTED, Schedule


def make_nice(plan: Schedule, eps: float) -> Schedule:
    """Lemma 3: the fastest machine of each type takes all the jobs of the most loaded ones.

    It stops once its load is eps ** 2 of every other's. The machines are from fast to slow.
    """
    speeds = plan.instance.speeds
    goes_to = np.append(np.arange(len(speeds)), REJECTED)
    for type_ in np.unique(plan.machine_types):
        machines = np.flatnonzero(plan.machine_types == type_)
        fastest, others = machines[0], machines[1:]
        load = plan.loads[fastest]
        for other in others[np.argsort(-plan.loads[others], kind="stable")]:
            if load >= eps**2 * plan.loads[other]:
                break
            goes_to[other] = fastest
            load += plan.loads[other] * (speeds[other] / speeds[fastest])
    return Schedule(plan.instance, plan.machine_types, goes_to[plan.assignment])
