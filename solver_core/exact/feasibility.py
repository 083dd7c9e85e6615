"""Whether any schedule exists, and if not, why, in the user's names.

Loads have no limit, so this is a question about types alone: the budget must buy a type for each
machine that runs its pinned jobs, and for each job that must run some machine that can run it.
"""

from collections.abc import Callable

import numpy as np

from solver_core.exact.cp_sat import load_cp_sat, run_cp_sat
from solver_core.model.arrays import Bools, Ints
from solver_core.model.instance import NO_PIN, Instance
from solver_core.run.problem import usable_types

NAMES_SHOWN = 4
LARGEST_COEFFICIENT = 2**40


def evident_reason(instance: Instance) -> str | None:
    """A cause of infeasibility that shows without search, if there is one."""
    allowed, _ = usable_types(instance)
    if not allowed.any(axis=1).all():
        return _machine_reason(instance)
    stranded = _must_run(instance)
    for kind in np.flatnonzero(allowed.any(axis=0)).tolist():
        stranded &= np.isinf(instance.sizes[:, kind])
    return _job_reason(instance, int(stranded.argmax())) if stranded.any() else None


def infeasibility_reason(instance: Instance) -> str:
    """Why an instance that is proven infeasible is so."""
    if reason := evident_reason(instance):
        return reason
    needs, jobs = _needs(instance)
    wants = [
        f'"{instance.job_names[job]}" needs {_type_list(instance, need)}'
        for need, job in zip(needs[:NAMES_SHOWN], jobs, strict=False)
    ]
    more = f", and {len(needs) - NAMES_SHOWN} more" if len(needs) > NAMES_SHOWN else ""
    limit = f" within the budget of {instance.budget:.15g}" if np.isfinite(instance.budget) else ""
    return f"No choice of types{limit} serves every job that must run: {', '.join(wants)}{more}."


def find_types(instance: Instance, should_stop: Callable[[], bool]) -> tuple[Ints | None, bool]:
    """Return types that admit a schedule, or None, and whether that answer is final."""
    if evident_reason(instance):
        return None, True
    if not load_cp_sat(should_stop):
        return None, False
    from ortools.sat.python import cp_model

    allowed, _ = usable_types(instance)
    model, budget = cp_model.CpModel(), instance.exact_budget
    chosen = {(i, t): model.new_bool_var("") for i, t in np.argwhere(allowed).tolist()}
    for i, row in enumerate(allowed):
        model.add_exactly_one(chosen[i, t] for t in np.flatnonzero(row).tolist())
    present = [model.new_bool_var("") for _ in instance.type_names]
    for t, column in enumerate(allowed.T):
        model.add_bool_or([~present[t], *(chosen[i, t] for i in np.flatnonzero(column).tolist())])
    for need in _needs(instance)[0]:
        model.add_bool_or(present[t] for t in np.flatnonzero(need).tolist())
    if budget.limit is not None:
        # Rounding the costs down keeps every affordable choice; the others are cut off below.
        unit = 1 + budget.limit // LARGEST_COEFFICIENT
        spent = sum(budget.units[key] // unit * taken for key, taken in chosen.items())
        model.add(spent <= budget.limit // unit)
    while True:
        # Presolve is off because it has been reported to give false verdicts.
        solver, status = run_cp_sat(model, should_stop, cp_model_presolve=False)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        picks = [key for key, taken in chosen.items() if solver.value(taken)]
        types = np.array([t for _, t in picks], dtype=np.int64)
        if budget.allows(types):
            return types, True
        model.add_bool_or(~chosen[key] for key in picks)


def _must_run(instance: Instance) -> Bools:
    return np.isinf(instance.penalties) & (instance.pins == NO_PIN)


def _needs(instance: Instance) -> tuple[Bools, Ints]:
    """The distinct sets of types that jobs need, narrowest first, and one job for each."""
    jobs = np.flatnonzero(_must_run(instance))
    runs = np.isfinite(instance.sizes[jobs])
    packed = np.packbits(runs, axis=1)
    _, first = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True)
    first = first[np.argsort(runs[first].sum(axis=1), kind="stable")]
    return runs[first], jobs[first]


def _type_list(instance: Instance, types: Bools) -> str:
    names = [instance.type_names[t] for t in np.flatnonzero(types).tolist()]
    return " or ".join(names[:NAMES_SHOWN]) + (" or others" if len(names) > NAMES_SHOWN else "")


def _machine_reason(instance: Instance) -> str:
    open_types = instance.offered.copy()
    pinned = np.flatnonzero(instance.pins != NO_PIN)
    np.logical_and.at(open_types, instance.pins[pinned], np.isfinite(instance.sizes[pinned]))
    for machine in np.flatnonzero(~open_types.any(axis=1))[:1].tolist():
        name = instance.machine_names[machine]
        if not instance.offered[machine].any():
            return f'Machine "{name}" can take no type.'
        jobs = np.flatnonzero(instance.pins == machine)
        jobs = jobs[np.isinf(instance.sizes[jobs][:, instance.offered[machine]]).any(axis=1)]
        names = ", ".join(f'"{name}"' for name in instance.job_names[jobs[:NAMES_SHOWN]])
        return f'Machine "{name}" has no type that can run what is pinned to it: {names}.'
    cheapest = np.where(open_types, instance.activation_costs, np.inf).argmin(axis=1)
    pins = " that runs the pinned jobs" if (open_types != instance.offered).any() else ""
    return (
        f"The cheapest choice of types{pins} costs {instance.exact_budget.spent(cheapest):.15g}, "
        f"over the budget of {instance.budget:.15g}."
    )


def _job_reason(instance: Instance, job: int) -> str:
    name, runs = f'Job "{instance.job_names[job]}"', np.isfinite(instance.sizes[job])
    if not instance.machine_count:
        return f"{name} must run, and there are no machines."
    if not runs.any():
        return f"{name} must run, but can run on no type."
    types = _type_list(instance, runs)
    if not instance.offered[:, runs].any():
        return f"{name} runs only on {types}, and no machine can be set up as {types}."
    if not usable_types(instance.replace(budget=None))[0][:, runs].any():
        return (
            f"{name} runs only on {types}, and pinned jobs hold every such machine to another type."
        )
    return f"{name} runs only on {types}, and no {types} fits the budget of {instance.budget:.15g}."
