"""A run of the scheme that can be followed on paper."""

import numpy as np

from solver_core import Instance, Result, Schedule, Status
from solver_core.model import trace
from solver_core.model.trace import Step


def traced_result():
    """Job c passes through a virtual machine and overloads "fast"; repacking moves it to "slow"."""
    instance = Instance(
        [9, 8, 4, 1, 1, 30],
        [2, 1],
        penalties=[99] * 5 + [1],
        job_names=list("abcdef"),
        machine_names=["fast", "slow"],
    )
    plan = Schedule(instance, [0, 0], [0, 0, 1, 1, 1, -1])
    placement = trace.TracedPlacement(
        machine_types=plan.machine_types,
        rounded_speeds=instance.speeds,
        types=np.array([0, 0, 0, 0, 0, -1]),
        rounded_sizes=np.array([8.0, 8, 4, 1, 1, 0]),
        large=np.array([True, True, True, False, False, False]),
        machines=np.array([0, 0, 2, 1, 1, -1]),
        virtual_types=np.array([0]),
        merged=np.array([0, 0, 0, 1, 1, -1]),
    )
    scheme = trace.SchemeTrace(
        eps=0.25,
        gamma=1,
        refinements=0,
        sizes=trace.TracedRounding(5, 4, ((9, 8),)),
        speeds=trace.TracedRounding(2, 2, ()),
        guesses_tried=3,
        guesses_pruned=2,
        guesses_open=0,
        makespans_tried=3,
        program=trace.TracedProgram(9, 12, 5, 9, 8),
        configurations=(
            trace.TracedConfiguration("Standard", 2, 1, 0, (4, 4), 0, True),
            trace.TracedConfiguration("Standard", 1, 0.5, 0, (4,), 4, False),
        ),
        conversion=(
            (Step.LARGE_JOBS, 9),
            (Step.VIRTUAL_MACHINES, 11),
            (Step.REAL_SIZES, 11.5),
            (Step.REPACKING, 9.5),
        ),
        seconds=(),
        target_gap=0.1,
        cost=plan.cost,
        lower_bound=8.75,
        losses=(
            trace.TracedLoss(Step.LARGE_JOBS, 9 / 8.75, 1.25**3),
            trace.TracedLoss(Step.VIRTUAL_MACHINES, 11 / 9, 1.2),
            trace.TracedLoss(Step.REPACKING, 9.5 / 11.5, None),
        ),
        placement=placement,
        large_from=2,
    )
    news = {"schedule": plan, "lower_bound": 8.75, "seconds": 0, "trace": scheme}
    return Result(status=Status.WITHIN_TARGET, method="eptas", **news)
