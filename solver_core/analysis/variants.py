"""Instances that ask a narrower question about a plan."""

from typing import Any

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.model.fields import TIME_RULES
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.rows import with_jobs


def with_rejections_fixed(plan: Schedule, **changes: Any) -> Instance:
    """The plan's running jobs must run. The others cannot, and cost nothing."""
    rejected = plan.assignment == REJECTED
    sizes = np.where(rejected[:, None], np.inf, plan.instance.sizes)
    return plan.instance.replace(sizes=sizes, penalties=np.where(rejected, 0.0, np.inf), **changes)


def with_types_fixed(instance: Instance, types: Ints) -> Instance:
    """The same machines and no more, each offering only its given type."""
    chosen = np.arange(instance.type_count) == types[:, None]
    costs = np.where(chosen, instance.activation_costs, np.inf)
    return instance.replace(activation_costs=costs, any_number=False)


def with_only(instance: Instance, jobs: Ints) -> Instance:
    """Just these jobs, which must run. Its bounds hold for every plan that runs them.

    It has no rules of time. With set-ups, fewer jobs could take longer than all of them.
    """
    if instance.has_time_rules:
        instance = instance.replace(**dict.fromkeys(TIME_RULES))
    return with_jobs(instance, jobs).replace(penalties=None)
