"""Seeded random instances: the special cases in Table 1 of Kones and Levin, and a few more."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.base.errors import InputError
from solver_core.model.instance import Instance

MAX_UNRELATED_TYPES = 50
_SPEEDS = (1.0, 1.2, 1.5, 2.0, 2.5, 3.5)
_GRADES = {"Basic": 1.0, "Plus": 1.4, "Pro": 2.2}


@dataclass(frozen=True)
class Kind:
    """A kind of problem. `psi=None` gives the makespan and the power sum about equal shares."""

    title: str
    description: str
    types: Literal["one", "fixed", "own", "on or off", "chosen"] = "one"
    speeds_differ: bool = True
    rejection: bool = False
    psi: float | None = 1.0


KINDS = {
    "identical": Kind(
        "Identical machines", "Finish earliest on equal machines.", speeds_differ=False
    ),
    "related": Kind("Machines with speeds", "Finish earliest on machines of different speeds."),
    "related-power": Kind(
        "Even loads with speeds", "Spread work evenly over machines of different speeds.", psi=0
    ),
    "identical-reject": Kind(
        "Rejection on identical machines",
        "Finish earliest on equal machines; jobs may be rejected for a penalty.",
        speeds_differ=False,
        rejection=True,
    ),
    "related-reject": Kind(
        "Rejection with speeds",
        "Spread work evenly over machines of different speeds; jobs may be rejected.",
        rejection=True,
        psi=0,
    ),
    "typed": Kind(
        "Machines of fixed types", "Finish earliest; a job's size depends on the type.", "fixed"
    ),
    "typed-power": Kind(
        "Even loads with fixed types",
        "Spread work evenly at equal speeds; a job's size depends on the type.",
        "fixed",
        speeds_differ=False,
        psi=0,
    ),
    "activation": Kind(
        "Switching machines on", "Choose which machines to switch on within a budget.", "on or off"
    ),
    "full": Kind(
        "The full problem",
        "Choose types within a budget, reject jobs, and mix both objectives.",
        "chosen",
        rejection=True,
        psi=None,
    ),
    "unrelated": Kind(
        "Unrelated machines",
        f"Every machine is a type of its own, up to {MAX_UNRELATED_TYPES} types.",
        "own",
        speeds_differ=False,
    ),
}


def generate(kind: str, jobs: int, machines: int, seed: int = 0) -> Instance:
    """Return a feasible instance with whole sizes; the same arguments give the same one."""
    if kind not in KINDS:
        raise InputError(f'There is no kind of problem "{kind}": use {", ".join(KINDS)}')
    if jobs < 0 or machines < 1 or seed < 0:
        raise InputError("There must be a machine, and neither jobs nor seed can be negative")
    shape = KINDS[kind]
    rng = np.random.default_rng(seed)
    speeds = rng.choice(_SPEEDS, machines) if shape.speeds_differ else np.ones(machines)
    type_names, costs, budget = _fleet(shape, speeds, rng)
    sizes = _sizes(shape, jobs, len(type_names), rng)
    work = sizes.min(axis=1)
    load = max(float(work.sum() / speeds.sum()), 1.0)
    psi = machines * load / (machines * load + 1) if shape.psi is None else shape.psi
    penalties = None
    if shape.rejection:
        # Around the price of a unit of work, so that rejecting is a real decision.
        price = (psi + (1 - psi) * 2 * machines * load) / speeds.sum()
        penalties = _three_digits(work * price * rng.lognormal(0.25, 0.5, jobs))
        penalties[rng.random(jobs) < 0.35] = np.inf
    return Instance(
        sizes,
        speeds,
        activation_costs=costs,
        budget=budget,
        penalties=penalties,
        psi=psi,
        type_names=type_names,
        name=f"{shape.title}, seed {seed}",
    )


def _fleet(
    shape: Kind, speeds: Floats, rng: np.random.Generator
) -> tuple[list[str], Floats, float | None]:
    """The type names, the activation costs and the budget."""
    machines = len(speeds)
    if shape.types == "one":
        return ["Standard"], np.zeros((machines, 1)), None
    if shape.types in ("fixed", "own"):
        own = [f"Type {t + 1}" for t in range(MAX_UNRELATED_TYPES)]
        names = (own if shape.types == "own" else list(_GRADES))[:machines]
        fitted = np.arange(machines)[:, None] % len(names) == np.arange(len(names))
        return names, np.where(fitted, 0.0, np.inf), None
    grades = _GRADES if shape.types == "chosen" else {"On": 1.0}
    prices = np.outer(speeds, list(grades.values())) * rng.uniform(7, 13, (machines, len(grades)))
    prices = prices.round()
    share = 1.1 if shape.types == "chosen" else 0.55
    budget = max(round(share * prices[:, 0].sum()), prices[:, 0].min())
    return ["Off", *grades], np.column_stack([np.zeros(machines), prices]), float(budget)


def _sizes(shape: Kind, jobs: int, types: int, rng: np.random.Generator) -> Floats:
    if shape.types == "own":
        return rng.integers(1, 101, (jobs, types)).astype(np.float64)
    off = shape.types in ("on or off", "chosen")
    sizes = np.ceil(rng.gamma(4, 120, (jobs, 1)))
    if (grades := types - off) > 1:
        pace = np.array(list(_GRADES.values())[:grades]) ** 0.7
        sizes = np.ceil(sizes / pace * rng.uniform(0.6, 1.4, (jobs, grades)))
        # Every job runs on the first grade, which always fits the budget.
        sizes[:, 1:][rng.random((jobs, grades - 1)) < 0.08] = np.inf
    return np.column_stack([np.full(jobs, np.inf), sizes]) if off else sizes


def _three_digits(values: Floats) -> Floats:
    scale = 10.0 ** np.maximum(0, 2 - np.floor(np.log10(values)))
    return (values * scale).round() / scale
