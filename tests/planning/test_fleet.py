"""The number of machines never cuts off the cheapest fleet, and stays near the need."""

import random
from functools import cache
from math import inf

import numpy as np
import pytest

from solver_core import InputError, Instance, Options, solve, sweep_budget
from solver_core.analysis.explain.limits import Cause, explain
from solver_core.planning.fleet import allow_off, fleet_for_deadline
from solver_core.planning.refitting import refit
from tests.oracle import optimum

TWO_TYPES = Instance([[8, 2], [6, 3], [12, 4]], [1], type_names=["CPU", "GPU"])


def least_cost(instance, machines):
    """By enumeration; `machines` lists the indices of those that may be used, each once."""
    jobs, together = range(instance.job_count), instance.together_numbers

    def is_whole(group):
        labels = {together[j] for j in group} - {-1}
        return all(j in group for j in jobs if together[j] in labels)

    @cache
    def price(group, machine):
        labels = [instance.apart[j] for j in group if instance.apart[j]]
        demand = instance.demands[list(group)].sum()
        if len(set(labels)) < len(labels) or demand > instance.capacities[machine]:
            return inf
        fits = instance.sizes[list(group)].sum(axis=0) <= instance.deadline
        return instance.activation_costs[machine][fits].min(initial=inf)

    subsets = [frozenset(j for j in jobs if k >> j & 1) for k in range(2 ** len(jobs))]
    subsets = list(filter(is_whole, subsets))
    best = {group: instance.penalties[list(group)].sum() for group in subsets}
    for i in machines:
        best = {g: min(price(h, i) + best[g - h] for h in subsets if h <= g) for g in subsets}
    return best[frozenset(jobs)]


@pytest.mark.parametrize("seed", range(120))
def test_more_machines_would_gain_nothing(seed):
    rng = random.Random(seed)
    count, names = rng.randint(1, 6), ["a", "b", "c"][: rng.randint(1, 3)]

    def sometimes(values):
        return rng.choices(values, k=count) if rng.random() < 0.3 else None

    jobs = Instance(
        [rng.choices([0, 1, 2, 3, 4, 5, 6, 7, 9, 11, inf], k=len(names)) for _ in range(count)],
        [1],
        type_names=names,
        penalties=sometimes([inf, 1, 4]),
        together=sometimes(["", "", "x", "y"]),
        apart=sometimes(["", "p", "q"]),
        demands=sometimes([0, 1, 2]),
    )
    prices = {name: rng.choice([0, 1, 1, 1.5, 2, 3, 7]) for name in names}
    capacity = rng.choice([inf, inf, 2, {name: rng.randint(1, 3) for name in names}])
    fleet = fleet_for_deadline(jobs, 10, prices, capacity=capacity)
    kinds = np.unique(fleet.activation_costs, axis=0, return_index=True)[1].tolist()
    assert fleet.offered.any(axis=0).all()
    assert least_cost(fleet, range(fleet.machine_count)) == least_cost(fleet, kinds * count)


def test_without_prices_the_cost_is_the_number_of_machines():
    fleet = fleet_for_deadline(Instance([6, 5, 4, 3, 2], [1, 1], homes=[0] * 5), 10)
    assert (fleet.type_names, fleet.minimise, fleet.deadline) == (("Off", "On"), "spend", 10)
    assert fleet.activation_costs.tolist() == [[0, 1], [0, 1]]
    assert fleet.sizes[0].tolist() == [inf, 6] and not fleet.uses("homes")


def test_a_cheap_but_useless_type_adds_few_machines():
    sizes = np.random.default_rng(0).uniform(1, 5, 500)
    jobs = Instance(np.column_stack([sizes * 20, sizes]), [1], type_names=["CPU", "GPU"])
    needed = sizes.sum() / 100
    assert (
        needed <= fleet_for_deadline(jobs, 100, {"cpu": 1, "gpu": 5}).machine_count < 1.5 * needed
    )


def test_solve_adds_the_machines_that_another_deadline_needs():
    fleet = fleet_for_deadline(TWO_TYPES, 30, {"GPU": 4, "CPU": 1.5})
    start = solve(fleet).schedule
    assert (fleet.machine_count, start.cost) == (1, 1.5)
    result = solve(fleet.replace(deadline=4, machine_names=["mine"]), start=start)
    assert (result.status, result.cost) == ("optimal", 12)
    assert result.schedule.instance.machine_names == ("mine", "Machine 2", "Machine 3")


@pytest.mark.parametrize("seed", range(60))
def test_a_changed_fleet_costs_what_one_with_a_machine_for_every_job_does(seed):
    rng = random.Random(seed)
    sizes = [rng.choices([1, 2, 3, 5, 8], k=2) for _ in range(4)]
    prices = {"a": rng.choice([1, 2]), "b": rng.choice([1, 3])}
    fleet = fleet_for_deadline(Instance(sizes, [1], type_names=list(prices)), 40, prices)
    change = rng.choice(
        [
            {"deadline": 5},
            {"deadline": 8, "pins": [0, -1, -1, -1]},
            {"deadline": 8, "only_on": [[0], None, None, None]},
            {"deadline": 8, "homes": [0, 0, 0, -1], "max_moves": 2},
            {"deadline": 5, "budget": 4},
            {"apart": ["x", "x", "x", ""]},
            {"capacities": [2] * fleet.machine_count},
            {"minimise": "time", "budget": 4},
            {"minimise": "time", "budget": 3, "psi": 0},
        ]
    )
    changed = fleet.replace(**change)
    ample = changed.replace(
        any_number=False,
        speeds=[1] * 4,
        machine_names=None,
        activation_costs=changed.activation_costs[[0] * 4],
        capacities=changed.capacities[[0] * 4],
    )
    result = solve(changed, Options(gap=0))
    assert changed.any_number
    assert (inf if result.cost is None else result.cost) == pytest.approx(optimum(ample))
    assert result.status in ("optimal", "infeasible")


def test_a_budget_sweep_buys_as_many_machines_as_each_budget_pays_for():
    fleet = fleet_for_deadline(Instance([3] * 6, [1]), 18).replace(minimise="time", budget=1)
    assert [point.schedule.cost for point in sweep_budget(fleet, [1, 2, 6])] == [18, 9, 3]


def test_refitting_drops_spare_machines_but_none_that_the_user_touched():
    fleet = fleet_for_deadline(Instance([3] * 9, [1]), 3)
    names = [*fleet.machine_names[:8], "mine"]
    smaller, rows = refit(fleet.replace(deadline=27, machine_names=names, homes=[4] + [-1] * 8))
    assert (smaller.machine_names, rows.tolist()) == (("Machine 1", "Machine 5", "mine"), [0, 4, 8])
    assert smaller.homes[0] == 1
    assert refit(smaller) == (smaller, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"speeds": [1, 2]}, "speeds"),
        ({"activation_costs": [[0, 1], [0, 2]]}, '"On" differ in price'),
        ({"capacities": [1, 2]}, "differ in capacity"),
        ({"minimise": "time"}, "limits their number"),
        ({"type_names": ["Spare", "On"]}, 'a type "Off"'),
    ],
)
def test_machines_that_are_no_price_list_are_all_that_there_are(change, cause):
    fleet = fleet_for_deadline(Instance([3, 3], [1]), 3)
    assert not fleet.replace(**change).any_number
    with pytest.raises(InputError, match=cause):
        fleet.replace(**change, any_number=True)


def test_given_machines_may_stay_off():
    instance = allow_off(Instance([3], [1, 2]))
    assert (instance.type_names, instance.sizes.tolist()) == (("Off", "On"), [[inf, 3]])
    assert instance.activation_costs.tolist() == [[0, 1], [0, 1]]
    assert allow_off(instance) is instance


@pytest.mark.parametrize(
    ("jobs", "deadline", "prices", "message"),
    [
        (TWO_TYPES, 10, None, "each needs a price"),
        (TWO_TYPES, 10, {"TPU": 1}, '"TPU" has a price'),
        (TWO_TYPES, 0, {"CPU": 1}, "above 0"),
        (TWO_TYPES, 10, {"CPU": -1}, "from 0 up"),
        (Instance([1], [1], pins=[0]), 10, None, "tied to machines"),
    ],
)
def test_refusals(jobs, deadline, prices, message):
    with pytest.raises(InputError, match=message):
        fleet_for_deadline(jobs, deadline, prices)


def test_a_capacity_finds_its_type_as_a_price_does():
    fleet = fleet_for_deadline(TWO_TYPES, 30, {"GPU": 1}, capacity={"gpu": 1, "CPU": 2})
    assert solve(fleet).cost == 3
    with pytest.raises(InputError, match='"TPU" has a capacity'):
        fleet_for_deadline(TWO_TYPES, 30, {"GPU": 1}, capacity={"TPU": 1})


def test_one_size_for_all_types_leaves_off_idle():
    fleet = fleet_for_deadline(Instance([1] * 12, [1]), 6)
    assert solve(fleet.replace(sizes=[2] * 12)).cost == 4


def test_it_is_the_budget_that_limits_a_price_list_and_not_the_machines_held():
    fleet = fleet_for_deadline(Instance([1] * 12, [1]), 6)
    hurried = fleet.replace(minimise="time", budget=2, deadline=None)
    assert [point.lower_bound for point in sweep_budget(hurried, [2, inf])] == [6, 1]
    assert sweep_budget(hurried)[-1].limit == 6
    assert explain(solve(hurried).schedule, 6).cause is Cause.BUDGET
    reason = solve(hurried.replace(apart=["x"] * 3 + [""] * 9)).reason
    assert "budget of 2" in reason and "there are" not in reason
