"""Machines that stand for a price list: any number of each type may be had, or none."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from solver_core.base.errors import InputError
from solver_core.base.text import fold, quoted

OFF = "Off"
_OFF_NAMES = ("off", "idle", "aus", "unused")


class NoPriceList(InputError):
    """These machines cannot stand for any number of their kind."""


def is_off(type_name: str) -> bool:
    """Tell whether a type is named as one on which a machine does nothing."""
    return fold(type_name) in _OFF_NAMES


def price_list_fault(values: Mapping[str, Any]) -> str | None:
    """Why an instance's stored values, by field name, leave a further machine undefined."""
    costs, names = values["activation_costs"], values["type_names"]
    if values["minimise"] != "spend" and math.isinf(values["budget"]):
        return "neither the goal nor a budget limits their number"
    off = np.array([is_off(name) for name in names])
    if not off.any() or costs[:, off].any() or np.isfinite(values["sizes"][:, off]).any():
        return f'each needs a type "{OFF}" that is free and runs no job'
    if np.isinf(costs[:, ~off]).all():
        return "no type has a price"
    if (values["speeds"] != 1).any() or values["busy_until"].any():
        return "they have speeds or busy times of their own"
    if any(values["downtime"]):
        return "they have downtime of their own"
    for kind in np.flatnonzero(~off).tolist():
        sellers = np.isfinite(costs[:, kind])
        for word, column in (
            ("price", costs[sellers, kind]),
            ("capacity", values["capacities"][sellers]),
        ):
            if (column != column[:1]).any():
                return f"those of type {quoted(names[kind])} differ in {word}"
    return None
