"""Edits that set or clear a rule on some jobs or machines."""

from typing import Any

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.model.fields import FIELD, Owner, rules_of
from solver_core.model.instance import Instance
from solver_core.planning.rows import editable, unused_names
from solver_core.planning.state import Edit


def set_rule(instance: Instance, name: str, rows: Ints, value: Any) -> Edit:
    """Give rows one value of the field `name`, or an array with a value each. None clears it."""
    field = FIELD[name]
    column = editable(instance, name)
    if isinstance(value, tuple):  # Numpy would spread its entries over the rows.
        value = np.fromiter([value or None], object)
    column[rows] = field.default if value is None else value
    verb = "Clear" if value is None else "Set"
    return Edit(f"{verb} {field.label}", instance.replace(**{name: column}))


def clear_rules(instance: Instance, kind: str, rows: Ints) -> Edit:
    """Give these "jobs" or "machines" the default of every rule."""
    for name in filter(instance.uses, rules_of(Owner(kind))):
        instance = set_rule(instance, name, rows, None).instance
    return Edit("Clear rules", instance)


def group_of(instance: Instance, name: str, jobs: Ints) -> tuple[Ints, str]:
    """The members and the label of a group with these jobs, under a rule that holds labels.

    A job has one label, so those that shared its earlier one join in.
    """
    labels = getattr(instance, name).tolist()
    old = dict.fromkeys(labels[job] for job in jobs.tolist() if labels[job])
    members = np.union1d(jobs, np.flatnonzero([label in old for label in labels]))
    return members, next(iter(old), None) or next(unused_names("Group", 1, labels))
