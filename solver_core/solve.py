"""The one entry to every method."""

from collections.abc import Callable

from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result
from solver_core.model.schedule import Draft, Schedule
from solver_core.run.keeper import Keeper, Stop


def solve(
    instance: Instance,
    options: Options | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: Stop | None = None,
    start: Schedule | Draft | None = None,
) -> Result:
    """Find a good schedule and prove how far from the best it can be.

    `on_progress` gets the result so far, in the calling thread, at most ten times a second.
    Setting `stop` ends the solve with its best schedule. `start` is a plan to go on from; what no
    longer fits the instance is repaired.
    """
    from solver_core.portfolio.first_plan import find_first_plan

    keeper = Keeper(instance, options or Options(), on_progress, stop)
    find_first_plan(keeper, start)
    return keeper.result()
