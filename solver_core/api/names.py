"""Looking up what a program names, with errors in those names."""

from collections.abc import Hashable, Mapping
from typing import TypeVar

from solver_core.analysis.explain import descriptions
from solver_core.base.errors import InputError
from solver_core.base.text import quoted, suggestion
from solver_core.model.schedule import Schedule

Value = TypeVar("Value")
Key = TypeVar("Key", bound=Hashable)


def look_up(known: Mapping[Key, Value], name: Key, noun: str, context: str) -> Value:
    """`context` starts the error's sentence, as in 'Job "cut" is pinned to'."""
    try:
        return known[name]
    except (KeyError, TypeError):
        hint = suggestion(str(name), map(str, known))
        raise InputError(f"{context} {quoted(name)}, but no {noun} has that name{hint}") from None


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
    return descriptions.explain_job(schedule, job)
