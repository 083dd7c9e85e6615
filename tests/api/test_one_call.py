import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from solver_core import InputError, NoSchedule, Status, balance

HOURS = {"cut": 6, "weld": 3, "drill": 2, "paint": 1}
TYPED = pd.DataFrame({"CPU": [6, 3, 2, 1], "GPU": [1, 3, 2, None]}, index=list(HOURS))


@pytest.mark.parametrize(
    ("sizes", "groups"),
    [
        ({Path("a"): 5, Path("b"): 3, Path("c"): 2}, [[Path("a")], [Path("b"), Path("c")]]),
        ([5, 3, 2], [[0], [1, 2]]),
        (np.array([5, 3, 2]), [[0], [1, 2]]),
        (pd.Series([5, 3, 2], [7, 8, 8]), [[7], [8, 8]]),
        (pd.DataFrame({"hours": [5, 3, 2]}, index=list("abc")), [["a"], ["b", "c"]]),
    ],
    ids=["dict", "list", "array", "Series", "DataFrame"],
)
def test_the_groups_hold_the_callers_own_keys(sizes, groups):
    result = balance(sizes, 2)
    assert (sorted(result.groups.values()), result.cost, result.lower_bound) == (groups, 5, 5)


@pytest.mark.parametrize(
    ("sizes", "machines", "keywords", "cost"),
    [
        (HOURS, [3, 1], {}, 3),
        (HOURS, {1: 3, 2: 1}, {"pins": {"cut": 2}}, 6),
        (HOURS, 2, {"together": pd.Series(["a", None, None, "a"], list(HOURS))}, 7),
        (HOURS, 2, {"apart": [None, 1, 1, None]}, 8),
        (HOURS, ["a", "b"], {"only_on": {"cut": ["a"], "weld": "a"}}, 9),
        (HOURS, 2, {"capacity": 2}, 7),
        (HOURS, 2, {"capacity": 4, "demands": {"weld": 4}}, 9),
        (HOURS, ["a", "b"], {"busy_until": {"a": 4}}, 8),
        (HOURS, ["a", "b"], {"homes": ["a"] * 4, "max_moves": 0}, 12),
        (HOURS, 2, {"psi": 0, "phi": 3}, 432),
        (HOURS, None, {"deadline": 6, "capacity": 1}, 4),
        (TYPED, {"CPU": 1, "GPU": 1}, {}, 4),
        (TYPED, None, {"deadline": 6, "prices": {"CPU": 1, "GPU": 1.5}}, 2),
    ],
)
def test_rules(sizes, machines, keywords, cost):
    result = balance(sizes, machines, gap=0, **keywords)
    assert (result.status, result.cost) == (Status.OPTIMAL, cost)
    assert sorted(job for jobs in result.groups.values() for job in jobs) == sorted(HOURS)


def test_a_rejected_job_is_in_no_group():
    result = balance(HOURS, 2, penalties={"cut": 1})
    assert (result.rejected, result.cost) == (["cut"], 4)
    assert pd.DataFrame(result.rows()).set_index("job")["rejected"].to_dict()["cut"]


def test_a_result_prints_as_a_summary():
    result = balance(HOURS, ["saw", "mill"], time_unit="h")
    assert repr(result) == "<Result, optimal: Cost 6 h. Proven optimal: no plan is better.>"
    assert "6 h" in str(result) and "weld, drill, paint" in str(result)


def test_no_plan_raises_with_the_reason():
    with pytest.raises(NoSchedule, match="No schedule exists.*before 6") as raised:
        balance(HOURS, 2, deadline=5)
    assert pickle.loads(pickle.dumps(raised.value)).result.status is Status.INFEASIBLE


@pytest.mark.parametrize(
    ("sizes", "keywords", "reason"),
    [
        ([12, 12.5, 11], {}, "no plan ends before 12.5"),
        ([6, 6, 7, 7], {"together": list("aabb")}, "no plan ends before 14"),
        ([5, 5, 9], {"together": ["a", "a", None], "apart": list("xxy")}, "together.*apart"),
        ([9, 9, 9], {"capacity": 2, "demands": [3, 3, 1]}, 'demand of "0" is 3'),
    ],
)
def test_a_reason_for_no_fleet_holds_for_any_number_of_machines(sizes, keywords, reason):
    with pytest.raises(NoSchedule, match=reason):
        balance(sizes, deadline=10, **keywords)


@pytest.mark.parametrize(
    ("sizes", "machines", "keywords", "message"),
    [
        (HOURS, None, {}, "Give the machines"),
        (HOURS, 0, {}, "whole number from 1 up"),
        (HOURS, 2.5, {}, "whole number"),
        (HOURS, "4", {}, "dict or a list"),
        (HOURS, ["a", "a"], {}, "must differ"),
        (HOURS, 2, {"together": {"wild": "a"}}, 'together names "wild".*mean "weld"'),
        (HOURS, 2, {"together": [["cut", "weld"]]}, "1 values for 4 jobs"),
        ({"a": 1, "b": 1}, 2, {"together": [["a"], ["b"]]}, "one together value"),
        (HOURS, 2, {"prices": {"CPU": 1}}, "as well"),
        (HOURS, None, {"deadline": 6, "pins": {"cut": "a"}}, "need given machines"),
        ({"cut": float("nan")}, 2, {}, 'Job "cut" has no size'),
        (TYPED, 2, {}, "a number for each type"),
        (TYPED, {"TPU": 1}, {}, '"TPU", but no type'),
    ],
)
def test_refusals(sizes, machines, keywords, message):
    with pytest.raises(InputError, match=message):
        balance(sizes, machines, **keywords)


def test_a_single_column_is_a_type_if_the_machines_or_prices_name_it():
    jobs = pd.DataFrame({"GPU": [6, 3]})
    assert balance(jobs, {"GPU": 2}).cost == 6
    assert balance(jobs, {"saw": 2}).cost == 4.5
    assert balance(pd.DataFrame([6, 3]), {0: 2}).cost == 4.5
    assert balance(jobs, deadline=6, prices={"GPU": 2}).cost == 4
    with pytest.raises(InputError, match='mean "GPU"'):
        balance(jobs, {"gpu": 2})
    with pytest.raises(InputError, match='"CPU" has a price'):
        balance(jobs, deadline=6, prices={"GPU": 2, "CPU": 1})


def test_namesakes_are_told_apart_only_by_their_order():
    sizes, machines = pd.Series([4, 3, 1], list("aab")), ["x", "y"]
    pins = pd.Series(list("xyy"), list("aab"))
    assert balance(sizes, machines, pins=pins).cost == 4
    assert balance(sizes, machines, pins=pd.Series(list("yxx"), list("baa"))).cost == 7
    with pytest.raises(InputError, match='pins has several values for "a"'):
        balance(sizes, machines, pins=pins[::-1])
