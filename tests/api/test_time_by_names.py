from datetime import timedelta

import pandas as pd
import pytest

from solver_core import InputError, Instance, Model, balance

QUICK = {"method": "greedy"}


def hours(number):
    return timedelta(hours=number)


def with_table(changeovers, setups=(0, 0, 0), types=("Standard",)):
    model = Model(types, changeovers=changeovers, time_unit="min")
    for family, setup in zip("xyy", setups, strict=True):
        model.add_job(family, 1, family=family, setup=setup)
    return model.instance().changeovers


def test_the_builder_takes_every_rule_of_time_with_timedeltas():
    model = Model(time_unit="min", minimise="lateness")
    model.add_machine("saw", downtime=[(hours(1), 90)])
    model.add_job("weld", 5, after="cut", due=hours(2), late_cost=3, release=hours(0.5))
    model.add_job("cut", 5, family=1.0, setup=hours(0.25), after=float("nan"), due=pd.NaT)
    expected = Instance(
        [5, 5], [1], job_names=["weld", "cut"], machine_names=["saw"], time_unit="min",
        minimise="lateness", downtime=[[(60, 90)]], after=[["cut"], None], releases=[30, 0],
        dues=[120, float("inf")], late_costs=[3, 1], families=["", "1"], setups=[0, 15],
    )  # fmt: skip
    assert model.instance().same_data(expected)


@pytest.mark.parametrize(
    "given",
    [
        {("x", "y"): hours(1), ("y", "x"): 2},
        {"x": {"y": 60}, "y": {"x": 2, "y": None}},
        pd.DataFrame([[None, 60], [2, 0]], index=["x", "y"], columns=["x", "y"]),
        pd.Series({("x", "y"): 60, ("y", "x"): 2}),
        {"families": ["x", "y"], "times": [[0, hours(1)], [2, 0]]},
    ],
    ids=["pairs", "nested", "frame", "series", "table"],
)
def test_changeovers_in_every_form(given):
    table = with_table(given)
    assert (table.families, table.times.tolist()) == (("x", "y"), [[0, 60], [2, 0]])


def test_a_pair_that_is_left_out_keeps_its_set_up():
    table = with_table({("y", "x"): {"New": 2}}, setups=(7, 5, 5), types=["Old", "New"])
    assert table.times.tolist() == [[[0, 7], [5, 0]], [[0, 2], [5, 0]]]
    with pytest.raises(InputError, match='from "x" to "y" is needed'):
        with_table({("y", "x"): 2}, setups=(7, 5, 6))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"changeovers": {("x", "y"): 1}}, "No job has a family"),
        ({"changeovers": {"x": 1}}, r"a pair \(from, to\)"),
        ({"changeovers": [1]}, 'must hold "families" and "times"'),
        ({"changeovers": {("x", "y"): {"GPU": 1}}, "families": ["x", "y"]}, 'for "GPU", but no'),
        ({"changeovers": {("x", "y"): "long"}, "families": ["x", "y"]}, '"y" must be a number'),
        ({"after": {"weld": "cutt"}}, 'after "cutt", but no job'),
        ({"downtime": {"Machine 1": (1, 2)}}, 'Machine "Machine 1": the downtime is a list of'),
        ({"downtime": [(1, 2)], "machines": None, "deadline": 9}, "need given machines"),
        ({"minimise": "lateness"}, "needs dues"),
        ({"minimise": "spend"}, 'must be "time" or "lateness"'),
        ({"late_costs": hours(1)}, "cost of lateness must be a number"),
    ],
)
def test_wrong_rules_of_time(rules, message):
    with pytest.raises(InputError, match=message):
        balance({"cut": 2, "weld": 1}, **{"machines": 1} | rules)


@pytest.mark.parametrize("keys", ["abc", [0, 1, 2], [1.0, 2.0, 3.0], [(1, 1), (1, 2), (2, 1)]])
def test_groups_are_in_running_order_with_their_times(keys):
    a, b, c = keys
    result = balance({a: 1, b: 2, c: 3}, ["saw"], after={a: [b, c], b: c}, setups=1, **QUICK)
    assert result.groups == {"saw": [c, b, a]}
    assert result.times == {c: (1, 4), b: (5, 7), a: (8, 9)}


@pytest.mark.parametrize(
    ("downtime", "expected"),
    [
        ([(1, 2), (3, 4)], [((1, 2), (3, 4))] * 2),
        ([[(1, 2), (3, 4)], None], [((1, 2), (3, 4)), None]),
        ({"mill": [(1, 2)]}, [None, ((1, 2),)]),
    ],
)
def test_downtime_for_all_machines_or_for_each(downtime, expected):
    result = balance([1], ["saw", "mill"], downtime=downtime, **QUICK)
    assert result.schedule.instance.downtime.tolist() == expected


def test_the_goal_of_lateness():
    result = balance([4], 1, releases=1, dues=3, late_costs=5, minimise="lateness", **QUICK)
    assert result.cost == 10
