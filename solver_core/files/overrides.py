"""A deadline or a cap on jobs, given beside the file."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np

from solver_core.base.errors import InputError, ScheduleError
from solver_core.base.text import counted, quoted
from solver_core.files.questions import Question, Topic
from solver_core.model.arguments import number
from solver_core.model.instance import Instance
from solver_core.model.loaded import Loaded
from solver_core.model.schedule import Schedule
from solver_core.planning.fleet import fleet_for_deadline, with_enough_machines, with_spare_machines
from solver_core.units.notation import UNIT_SECONDS, Form, read_text, time_unit_of


def deadline_in(
    time_unit: str, deadline: float | timedelta | str, clock: str | None = None
) -> float:
    """A plain number is in the jobs' own unit; a duration is converted to it."""
    if not isinstance(deadline, str):
        return number(deadline, "The deadline", time_unit)
    form, point, comma = read_text(deadline.strip())
    value = comma if math.isnan(point) else point
    unit = time_unit_of(time_unit)
    subject = f"The deadline {quoted(deadline)}"
    if form not in (Form.NUMBER, Form.DURATION, Form.SHORT_CLOCK):
        raise Question(Topic.DEADLINE, f"{subject} is not a number or a duration")
    if point > comma:
        raise InputError(f"{subject} could hold a thousands mark or decimals: write 1200 or 1.2")
    if form == Form.NUMBER:
        return value
    if unit is None:
        raise InputError(f"{subject} is a duration, but the sizes have no unit of time")
    if form == Form.SHORT_CLOCK:
        if clock is None and unit != "h":
            raise InputError(f"{subject} could be hours or minutes: write 1:30:00 or 1m 30s")
        value *= 1 if clock == "m:ss" else 60
    return value / UNIT_SECONDS[unit]


def with_max_jobs(loaded: Loaded, max_jobs: int) -> Loaded:
    instance = loaded.instance
    if instance.uses("demands"):
        raise InputError("The jobs have demands, so a capacity cannot count them as well")
    return changed(
        loaded, loaded.instance.replace(capacities=np.minimum(instance.capacities, max_jobs))
    )


def with_deadline(loaded: Loaded, deadline: float, any_number: bool = False) -> Loaded:
    """A rule for given machines. With a price list or `any_number`, it makes a fleet."""
    if not (any_number or loaded.prices):
        return changed(loaded, loaded.instance.replace(deadline=deadline))
    instance = loaded.instance
    capacity = loaded.instance.capacities[0]
    if loaded.prices:
        # So far there is one machine of each type, whose traits now become those of the type.
        machines = instance.offered.argmax(axis=0)
        index, sets = instance.machine_sets
        sizes = np.where(
            sets[:, machines][index], instance.sizes / instance.speeds[machines], np.inf
        )
        capacity = dict(
            zip(instance.type_names, instance.capacities[machines].tolist(), strict=True)
        )
        instance = instance.replace(sizes=sizes, only_on=None)
    fleet = fleet_for_deadline(instance, deadline, loaded.prices, capacity=capacity)
    notes = tuple(n for n in loaded.notes if getattr(n, "topic", None) is not Topic.DEADLINE)
    return replace(loaded, instance=fleet, schedule=None, notes=notes)


def changed(loaded: Loaded, instance: Instance) -> Loaded:
    """The same jobs under other rules, on enough machines. A schedule stays if it keeps them."""
    notes = loaded.notes
    if loaded.instance.any_number and not instance.any_number:
        machines = counted(instance.machine_count, "machine")
        notes += (f"With no budget to limit their number, the file's {machines} were used.",)
    instance = with_enough_machines(instance)
    schedule = None
    if (old := loaded.schedule) is not None:
        draft = with_spare_machines(old, instance) if instance.any_number else old
        try:
            schedule = Schedule(instance, draft.machine_types, draft.assignment)
        except ScheduleError as error:
            notes += (f"The stored schedule was left out. {error}.",)
    return replace(loaded, instance=instance, schedule=schedule, notes=notes)
