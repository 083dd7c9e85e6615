"""Lower bounds that each name one cause, and so can explain a plan.

Each holds for every schedule that runs at least the given jobs, whatever its machines' types.
"""

import numpy as np

from solver_core.model.arrays import Bools, Floats, Ints
from solver_core.model.instance import NO_PIN, Instance

_SAMPLE_CELLS = 30_000
_FITTING_STEPS = 70


def longest_job(instance: Instance, jobs: Ints) -> tuple[int, float]:
    """The job whose shortest time on any machine is longest, and that time."""
    top_speeds = np.where(_usable(instance), instance.speeds[:, None], 0).max(axis=0)
    kinds = top_speeds > 0
    times = (instance.sizes[jobs][:, kinds] / top_speeds[kinds]).min(axis=1)
    return int(jobs[times.argmax()]), float(times.max())


def pinned_load(instance: Instance) -> tuple[int, float]:
    """The machine that its pinned jobs keep busy longest on its best type, and that time."""
    pinned = instance.pins != NO_PIN
    work = np.zeros((instance.machine_count, instance.type_count))
    np.add.at(work, instance.pins[pinned], instance.sizes[pinned])
    times = np.where(_usable(instance), work, np.inf).min(axis=1) / instance.speeds
    return int(times.argmax()), float(times.max())


def scarcest_type(instance: Instance, jobs: Ints) -> tuple[int, int, float]:
    """The type whose exclusive jobs take longest on all the speed that can have that type.

    Returns the type, the number of those jobs, and the time.
    """
    usable = _usable(instance)
    sizes = instance.sizes[jobs]
    runs = np.isfinite(sizes) & usable.any(axis=0)
    exclusive = runs & (runs.sum(axis=1) == 1)[:, None]
    work = sizes.sum(axis=0, where=exclusive)
    times = np.zeros(instance.type_count)
    for kind in np.flatnonzero(work).tolist():
        times[kind] = work[kind] / _most_speed(instance, usable[:, kind], kind)
    kind = int(times.argmax())
    return kind, int(exclusive[:, kind].sum()), float(times[kind])


def total_work(instance: Instance, jobs: Ints, power: float | None = None) -> float:
    """The least makespan, or with `power` the least sum of loads to that power, if jobs could
    be split at will.

    Put any price on a unit of work of each type. The jobs are worth at least their cheapest
    price, and machine i delivers at most `rate_i * load_i`, with `rate_i` its speed times its
    dearest type's price. Hölder's inequality turns that into a bound on a norm of the loads.
    """
    sizes = instance.sizes[jobs]
    usable = _usable(instance) & np.isfinite(sizes).any(axis=0)
    kinds = usable.any(axis=0)
    sizes, speeds = sizes[:, kinds], (usable * instance.speeds[:, None])[:, kinds]
    dual = 1.0 if power is None else power / (power - 1)
    prices = _fit_prices(sizes[:: 1 + sizes.size // _SAMPLE_CELLS], speeds, dual)
    worth = float((sizes * prices).min(axis=1).sum())
    norm = worth / _norm((speeds * prices).max(axis=1), dual)
    return norm if power is None else norm**power


def _fit_prices(sizes: Floats, speeds: Floats, dual: float) -> Floats:
    """Raise the price of each type whose share of the demand exceeds its share of the supply."""
    kinds = sizes.shape[1]
    prices = best = np.ones(kinds)
    highest = 0.0
    for step in 0.92 ** np.arange(_FITTING_STEPS):
        values, rates = sizes * prices, speeds * prices
        demand = np.bincount(values.argmin(axis=1), values.min(axis=1), kinds)
        top = rates.max(axis=1)
        bound = demand.sum() / _norm(top, dual)
        if bound == 0:
            break
        if bound > highest:
            highest, best = bound, prices
        supply = np.bincount(rates.argmax(axis=1), (top / top.max()) ** dual, kinds)
        excess = demand / demand.sum() - supply / supply.sum()
        if not excess.any():
            break
        prices = prices * np.exp(0.5 * step * excess / np.abs(excess).max())
    return best


def _norm(rates: Floats, power: float) -> float:
    return float(rates.max() * ((rates / rates.max()) ** power).sum() ** (1 / power))


def _spare_budget(instance: Instance) -> tuple[Floats, float]:
    """Each type's cost above its machine's cheapest, and what the budget leaves for those."""
    cheapest = instance.activation_costs.min(axis=1)
    # A hair too generous, so that float sums never rule out what fits as typed.
    spare = instance.budget * (1 + 1e-12) - float(cheapest.sum())
    return instance.activation_costs - cheapest[:, None], spare


def _usable(instance: Instance) -> Bools:
    extra, spare = _spare_budget(instance)
    return instance.offered & (extra <= spare)


def _most_speed(instance: Instance, able: Bools, kind: int) -> float:
    """The most speed of one type that the budget buys, were machines sold by the slice."""
    extra, spare = _spare_budget(instance)
    costs, speeds = extra[able, kind], instance.speeds[able]
    if costs.sum() <= spare:
        return float(speeds.sum())
    order = np.argsort(costs / speeds)
    spent, bought = (np.append(0, np.cumsum(column[order])) for column in (costs, speeds))
    whole = int(np.searchsorted(spent[:-1], spare, side="right")) - 1
    sliced = order[whole]
    return float(bought[whole] + (spare - spent[whole]) / costs[sliced] * speeds[sliced])
