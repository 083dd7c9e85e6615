"""Which job a selection should run before, when it is dragged or nudged along a row."""

import numpy as np

from loadbal_gui.gantt.scene.scene import Scene
from solver_core.base.arrays import Ints
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule


def drop_sets_order(instance: Instance) -> bool:
    """Tell whether a drop on another row should also set where in its order the jobs run.

    Where the order bears on the cost, they take the turn whose cost the row shows.
    """
    return not instance.order_matters and any(
        map(instance.uses, ("ranks", "start_date", "due_column"))
    )


def successor_at(scene: Scene, jobs: Ints, machine: int, position: float) -> int | None:
    """The machine's first other job whose middle lies right of the position."""
    plan = scene.plan
    others = np.setdiff1d(plan.jobs_on(machine), jobs, assume_unique=True)
    middles = scene.timeline.position((plan.starts[others] + plan.ends[others]) / 2)
    return _job_at(others, int(middles.searchsorted(position)))


def successor_after_step(plan: Schedule, jobs: Ints, step: int) -> int | None:
    """For jobs of one machine that pass one other job, to the left (-1) or right (1)."""
    row = plan.jobs_on(int(plan.assignment[jobs[0]]))
    chosen = np.isin(row, jobs)
    return _job_at(row[~chosen], max(0, int(chosen.argmax()) + step))


def _job_at(jobs: Ints, index: int) -> int | None:
    return int(jobs[index]) if index < len(jobs) else None
