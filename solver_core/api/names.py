"""Questions about a plan, asked by name."""

from solver_core.analysis.explain import descriptions
from solver_core.base.errors import InputError
from solver_core.base.text import quoted
from solver_core.model.arguments import checked, look_up, whole_number
from solver_core.model.schedule import Schedule


@checked(schedule=Schedule)
def explain_job(schedule: Schedule, job: str | int) -> str:
    """Say why a job is where it is, and which rule bars a better place, if one does.

    Places are compared while all other jobs stay where they are.

    Args:
        schedule: Any plan, such as `result.schedule`.
        job: The job's name, or its index.

    Raises:
        InputError: No job has this name, or several have.

    Examples:
        >>> result = balance({"cut": 5, "weld": 3}, ["saw", "mill"], pins={"cut": "saw"})
        >>> "pinned" in explain_job(result.schedule, "cut").lower()
        True
    """
    if isinstance(job, str):
        names = schedule.instance.job_names.tolist()
        if (count := names.count(job)) > 1:
            raise InputError(f"{count} jobs are named {quoted(job)}: give the index of one")
        job = look_up({name: j for j, name in enumerate(names)}, job, "job", "The job is")
    return descriptions.explain_job(schedule, whole_number(job, "A job's index"))
