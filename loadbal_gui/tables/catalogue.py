"""The columns of the two tables."""

from collections.abc import Container

import numpy as np

from loadbal_gui.tables.choices import Choices, Intervals, JobNames, MachineSets
from loadbal_gui.tables.columns import (
    REJECTED_WORD,
    Column,
    Durations,
    JobMoments,
    Labels,
    Moments,
    Names,
    Numbers,
    Own,
)
from solver_core.model.fields import FIELD, RULES, Content, Owner, rules_of
from solver_core.model.instance import Instance
from solver_core.model.price_list import is_off
from solver_core.units.time_style import time_style

_COLUMN_KINDS = {
    Content.TEXT: Labels,
    Content.MACHINE: Choices,
    Content.MACHINE_SET: MachineSets,
    Content.JOB_NAMES: JobNames,
    Content.INTERVALS: Intervals,
}
_TIME_KINDS = {"setups": Durations, "releases": JobMoments, "dues": JobMoments}
_OWN_TIP = "Your own column. It is saved and exported, and changes no plan"
_DUE_TIP = 'Jobs that end after this date are marked. The goal "Keep due dates" aims at them'


def columns_of(instance: Instance, kind: str, features: Container[str]) -> list[Column]:
    rules = [rule_column(instance, name) for name in rules_of(Owner(kind)) if name in features]
    if kind == "jobs":
        return _job_columns(instance, rules)
    return _machine_columns(instance, rules, "types" in features)


def rule_column(instance: Instance, name: str) -> Column:
    """The kind of column follows from what the rule holds."""
    # A penalty that is added to the makespan is a time, and is shown and typed as one.
    if name == "penalties" and instance.minimise == "time" and instance.psi == 1:
        tip = 'Rejecting the job is as bad as finishing this much later; or "must run"'
        return Durations(time_style(instance).titled("Penalty"), tip, name, infinite="must run")
    field, rule = FIELD[name], RULES[name]
    if field.content is Content.NUMBER:
        kind = _TIME_KINDS.get(name, Moments) if field.is_time else Numbers
        title = time_style(instance).titled(rule.title) if kind is Durations else rule.title
        return kind(title, rule.tip, name, infinite=rule.infinite)
    return _COLUMN_KINDS[field.content](rule.title, rule.tip, name)


def _job_columns(instance: Instance, rules: list[Column]) -> list[Column]:
    size = time_style(instance).titled("Size")
    tip = "The job's time at speed 1"
    return [
        Names("Job", "Names may repeat", "job_names"),
        *_per_type(Durations, instance, size, tip, "sizes", "cannot run"),
        *rules,
        *(
            Own(header, _DUE_TIP if header == instance.due_column else _OWN_TIP, "job_columns")
            for header in instance.job_columns
        ),
        Choices("Runs on", "Where the plan puts the job", "assignment", True, none=REJECTED_WORD),
        Moments("Start", "When the job starts in the plan", "starts", True),
        Moments("End", "When the job ends in the plan", "ends", True),
    ]


def _machine_columns(instance: Instance, rules: list[Column], typed: bool) -> list[Column]:
    style = time_style(instance)
    tip = "What it costs to run the machine as this type"
    prices = _per_type(Numbers, instance, "Price", tip, "activation_costs", "not offered")
    kind = Choices("Type", "The machine's type in the plan", "machine_types", True, "type_names")
    load = "Done at" if style.calendar else style.titled("Load")
    return [
        Names("Machine", "Names must differ", "machine_names"),
        Numbers("Speed", "At speed 2 a job takes half its size", "speeds"),
        *(prices if typed else ()),
        *rules,
        *(Own(header, _OWN_TIP, "machine_columns") for header in instance.machine_columns),
        *([kind] if typed else ()),
        Moments(load, "When the machine finishes in the plan", "loads", True),
    ]


def _per_type(
    kind: type[Numbers], instance: Instance, title: str, tip: str, field: str, infinite: str
) -> list[Column]:
    """A type named Off gets no column while it only says what the name does."""
    several = instance.type_count > 1
    return [
        kind(
            f"{title}\n{name}" if several else title,
            f'{name}\n{tip}, or "{infinite}"' if several else tip,
            field,
            infinite=infinite,
            type_index=index,
        )
        for index, name in enumerate(instance.type_names)
        if not (several and field == "sizes" and _runs_nothing(instance, index))
    ]


def _runs_nothing(instance: Instance, index: int) -> bool:
    return is_off(instance.type_names[index]) and bool(np.isinf(instance.sizes[:, index]).all())
