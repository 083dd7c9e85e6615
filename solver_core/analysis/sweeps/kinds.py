"""The questions that a sweep can answer."""

from collections.abc import Callable
from typing import Any, NamedTuple

from solver_core.analysis.sweeps import curves
from solver_core.analysis.sweeps.curves import Curve
from solver_core.analysis.sweeps.loosening import sweep_budget, sweep_moves
from solver_core.analysis.sweeps.spend import sweep_spend
from solver_core.analysis.sweeps.trade import sweep_trade
from solver_core.base.errors import InputError
from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule
from solver_core.planning.state import State


class SweepKind(NamedTuple):
    """`run` takes the state, `options`, `on_progress` and `stop`. Its points differ in `varied`."""

    title: str
    question: str
    varied: tuple[str, ...]
    applies: Callable[[State], bool]
    run: Callable[..., list[Any]]
    curve: Callable[[Any, Instance], Curve]
    keeps_rejections: bool = False
    keys: tuple[str, ...] = ()


def _current(state: State) -> Schedule:
    if (plan := state.schedule) is None:
        raise InputError("Solve first (F5): this sweep starts from a current plan.")
    return plan


def _has_prices(state: State) -> bool:
    return state.instance.uses("activation_costs")


KINDS = (
    SweepKind(
        "Spend and &Finish",
        "the cheapest fleet for each finish",
        ("budget", "deadline"),
        lambda state: _has_prices(state) and state.instance.minimise != "lateness",
        lambda state, **how: sweep_spend(_current(state), **how),
        curves.spend_curve,
        keeps_rejections=True,
    ),
    SweepKind(
        "&Budget",
        "what a larger or smaller budget buys",
        ("budget",),
        lambda state: _has_prices(state) and state.instance.minimise != "spend",
        lambda state, **how: sweep_budget(state.instance, start=state.schedule, **how),
        curves.budget_curve,
        keys=("Ctrl+B",),
    ),
    SweepKind(
        "Mo&ves",
        "what each further move of a job gains in a re-plan",
        ("max_moves", "homes"),
        lambda state: state.homes is not None,
        lambda state, **how: sweep_moves(
            state.instance.replace(homes=state.homes), start=state.schedule, **how
        ),
        curves.moves_curve,
    ),
    SweepKind(
        "Tra&de-off",
        "what an earlier finish costs in the power sum",
        ("psi",),
        lambda state: state.instance.uses("psi") and state.instance.minimise == "time",
        lambda state, **how: sweep_trade(_current(state), **how),
        curves.trade_curve,
        keeps_rejections=True,
    ),
)
