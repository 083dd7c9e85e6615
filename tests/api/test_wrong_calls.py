"""Any value for any argument is either taken or refused with an InputError."""

import inspect
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from math import nan
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import solver_core
from solver_core import (
    InputError,
    Instance,
    Model,
    Options,
    Schedule,
    balance,
    fleet_for_deadline,
    read,
    solve,
    sweep_budget,
    write,
)

JOBS = Instance([6, 3], [1, 1], homes=[0, 1])
PLAN = Schedule(JOBS, [0, 0], [0, 1])
QUICK = Options(method="greedy")
VALUES = [
    None, nan, pd.NA, "abc", "2", 2.0, -1, 10**400, Decimal(2), 1j, np.array(2), object(), JOBS,
    timedelta(1), np.timedelta64(2, "m"), datetime(2026, 3, 2), [], [1, 2], ["a", None], {0, 1},
    [[1], [2, 3]], [{}, {1: 2}], np.array([1, 2], "m8[m]"), np.ones((2, 2)), {1: 2}, {"a": None},
    {"a": [1, 2]}, pd.Series([1, 2], [pd.NA, 1]), pd.DataFrame({"a": [1, 2]}),
]  # fmt: skip
VALID = {
    "Instance": {"sizes": [6, 3], "speeds": [1, 1]},
    "Options": {},
    "Schedule": {"instance": JOBS, "machine_types": [0, 0], "assignment": [0, 1]},
    "balance": {"sizes": [6, 3], "machines": 2, "method": "greedy"},
    "explain_job": {"schedule": PLAN, "job": 0},
    "fleet_for_deadline": {"jobs": JOBS, "deadline": 9},
    "read": {"path": "jobs.csv", "machines": 2},
    "solve": {"instance": JOBS, "options": QUICK},
    "sweep_budget": {"instance": JOBS, "budgets": [1], "options": QUICK},
    "sweep_moves": {"instance": JOBS, "options": QUICK},
    "write": {"path": "plan.json", "content": PLAN},
}


@pytest.fixture(autouse=True)
def job_list(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("job,time,other\ncut,6,1\nweld,3,2\n")


def changes(function):
    names = [*inspect.signature(function).parameters, "misspelt"]
    return [{name: value} for name in names for value in VALUES]


@pytest.mark.parametrize("name", VALID)
def test_functions_raise_nothing_but_input_errors(name):
    function = getattr(solver_core, name)
    function(**VALID[name])
    for change in changes(function):
        with suppress(InputError):
            function(**VALID[name] | change)


def test_a_model_raises_nothing_but_input_errors():
    def build(settings, machine, job):
        with suppress(InputError):
            model = Model(**settings)
            model.add_machine(**{"name": "a"} | machine)
            model.add_job(**{"name": "x", "size": 1} | job)
            model.instance()

    for change in changes(Model):
        build(change, {}, {})
    for change in changes(Model().add_machine):
        build({}, change, {})
    for change in changes(Model().add_job):
        build({}, {}, change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: balance([1], 1, timelimit=1), 'mean "time_limit"'),
        (lambda: balance([1], 1, pin={}), 'mean "pins"'),
        (lambda: Options(sead=1), 'mean "seed"'),
        (lambda: JOBS.replace(budgit=1), 'mean "budget"'),
        (lambda: Model().add_job("x", 1, pins="a"), 'mean "pin"'),
        (lambda: Model(3), "types must be a dict or a list"),
        (lambda: Options(time_limit=None), "time limit must be a number, not None"),
        (lambda: Options(seed=1.5), "seed must be a whole number"),
        (lambda: Options(reproducible="no"), "reproducible must be"),
        (lambda: balance([1], deadline="soon"), "deadline must be a number"),
        (lambda: balance([1], deadline=2, prices=[1]), "prices must be a dict"),
        (lambda: balance([1, 2], 2, together={0, 1}), "together must be a list"),
        (lambda: balance(pd.DataFrame([[1, 2]], columns=["a", "a"]), {"a": 1}), "comes twice"),
        (lambda: JOBS.replace(together={0: "a", 1: "a"}), "together must be a list"),
        (lambda: JOBS.replace(pins=["0", "1"]), "pins must be whole numbers"),
        (lambda: Schedule(JOBS, [0, 0], [0, nan]), "assignment must be whole numbers"),
        (lambda: PLAN.jobs_on(-2), "No machine has the index -2"),
        (lambda: JOBS.uses("pin"), 'mean "pins"'),
        (lambda: solve(Model()), "instance must be of type Instance, not Model"),
        (lambda: solve(JOBS, {"gap": 0}), "options must be of type Options, not dict"),
        (lambda: write("plan.json", solve(JOBS, QUICK)), "Instance or Schedule, not Result"),
    ],
)
def test_a_refusal_names_the_argument_and_the_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_what_has_one_meaning_is_taken():
    for deadline in Decimal(6), "6":
        assert balance([6, 3, 2], deadline=deadline, seed=1.0, time_limit="5").cost == 2
    assert Options(seed=2**63 - 1).seed == 2**63 - 1
    assert balance([{8: 6}, {8: 3}], deadline=9, prices={8: 5}, capacity={8: 1}).cost == 10
    assert fleet_for_deadline(JOBS, 9, capacity=None).same_data(fleet_for_deadline(JOBS, 9))
    assert JOBS.replace(only_on=(m for m in ([0], 1))).only_on.tolist() == [{0}, {1}]
    assert read("jobs.csv", machines=1, size_column=3).instance.sizes.tolist() == [[1], [2]]
    assert [point.limit for point in sweep_budget(JOBS, {"10", 9}, QUICK)] == [9, 10]


def test_a_refused_job_leaves_the_model_as_it_was():
    model = Model()
    with pytest.raises(InputError):
        model.add_job("x", 1, rank="first")
    assert model.instance().job_count == 0
