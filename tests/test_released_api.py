"""What programs written against a released version rely on. These lists only ever grow."""

import inspect
import json
import threading
from math import inf
from operator import attrgetter
from pathlib import Path

import pytest

import solver_core
from solver_core import Cancelled, InputError, Instance, Loaded, Options, Status, read, solve, write
from solver_core.cli import main

SIGNATURES = {
    "Instance": lambda sizes, speeds, *, activation_costs=None, budget=None, penalties=None,
        pins=None, psi=1.0, phi=2.0, job_names=None, machine_names=None, type_names=None, name="",
        time_unit="", busy_until=None, capacities=None, demands=None, only_on=None, together=None,
        apart=None, homes=None, max_moves=None, deadline=None, minimise="time", ranks=None,
        job_columns=None, machine_columns=None, time_format="", start_date="", working_hours="",
        due_column="": None,
    "Loaded": lambda instance, schedule=None, notes=(), imported=False, summary="", prices=None,
        timings=False, open_fleet=False, keeps_jobs=False: None,
    "Model": lambda types=("Standard",), **settings: None,
    "Model.add_job": lambda self, name, size, *, penalty=None, pin=None, only_on=None,
        together=None, apart=None, demand=1.0, home=None, rank=0.0, columns=None: None,
    "Model.add_machine": lambda self, name, speed=1.0, *, types=0.0, busy_until=0.0, capacity=None,
        columns=None: None,
    "Model.instance": lambda self: None,
    "Model.solve": lambda self, options=None: None,
    "Options": lambda *, method="auto", gap=None, time_limit=10.0, seed=0, reproducible=False,
        workers=None, epsilon=None, gamma=None: None,
    "Result": lambda *, status, schedule, lower_bound, seconds, method, reason=None, activity="",
        trace=None: None,
    "Schedule": lambda instance, machine_types, assignment: None,
    "SweepPoint": lambda limit, schedule, lower_bound: None,
    "balance": lambda sizes, machines=None, *, deadline=None, prices=None, together=None,
        apart=None, only_on=None, pins=None, penalties=None, demands=None, capacity=None,
        busy_until=None, homes=None, max_moves=None, psi=1.0, phi=2.0, time_unit="",
        **options: None,
    "explain_job": lambda schedule, job: None,
    "fleet_for_deadline": lambda jobs, deadline, prices=None, *, capacity=inf: None,
    "read": lambda path, *, machines=None, budget=None, deadline=None, max_jobs=None,
        name_column=None, size_column=None, columns=None, totals=None, decimal=None, clock=None,
        sheet=None, encoding=None, on_progress=None, stop=None: None,
    "solve": lambda instance, options=None, on_progress=None, stop=None, start=None: None,
    "sweep_budget": lambda instance, budgets=None, options=None, on_progress=None, stop=None,
        start=None: None,
    "sweep_moves": lambda instance, options=None, on_progress=None, stop=None, start=None: None,
    "write": lambda path, content: None,
}  # fmt: skip
ATTRIBUTES = {
    "instance": "sizes speeds activation_costs budget penalties pins psi phi job_names "
    "machine_names type_names name time_unit job_count machine_count type_count replace same_data "
    "uses",
    "result": "status schedule cost lower_bound gap seconds method reason activity trace rows",
    "schedule": "instance machine_types assignment cost breakdown loads starts durations jobs_on "
    "order offsets moved rows",
}
FLAGS = (
    "--method exact --gap 0 --time-limit 5 --seed 1 --reproducible --json --output plan.csv "
    "--machines 2 --budget 0 --name-column job --size-column time --decimal , --clock h:mm "
    "--encoding cp1250"
)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_places_and_defaults(name):
    assert name.partition(".")[0] in solver_core.__all__
    now = dict(inspect.signature(attrgetter(name)(solver_core)).parameters)
    order = list(now)
    for place, old in enumerate(inspect.signature(SIGNATURES[name]).parameters.values()):
        assert now.pop(old.name).default == old.default
        assert old.kind is not old.POSITIONAL_OR_KEYWORD or order[place] == old.name
    assert all(added.default is not added.empty for added in now.values())


@pytest.mark.parametrize("method", ["auto", "eptas", "exact", "greedy"])
def test_a_program_for_the_first_release(tmp_path, method):
    instance = Instance([[9, 2], [3, inf]], [1, 1], activation_costs=[[2, 7], [2, 7]], budget=9)
    result = solve(instance, Options(method=method), lambda _: None, threading.Event())
    assert result.lower_bound <= 3 <= result.cost and isinstance(result.status, Status)
    for owner, value in ("instance", instance), ("result", result), ("schedule", result.schedule):
        assert [name for name in ATTRIBUTES[owner].split() if not hasattr(value, name)] == []
    write(tmp_path / "plan.json", result.schedule)
    loaded = read(tmp_path / "plan.json")
    assert isinstance(loaded, Loaded) and loaded.instance.same_data(instance)


def test_statuses_and_errors():
    names = ["OPTIMAL", "WITHIN_TARGET", "FEASIBLE", "INFEASIBLE", "UNKNOWN"]
    assert [Status[name] for name in names] == [name.lower() for name in names]
    assert issubclass(InputError, ValueError) and not issubclass(Cancelled, InputError)


def test_flags_and_json_keys(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("job;time\ncut;1:30\n")
    assert main(["jobs.csv", *FLAGS.split()]) == 0
    line = json.loads(capsys.readouterr().out)
    assert line.pop("seconds") >= 0 and line.pop("assignment")[0] in line["machines"]
    assert sorted(line.pop("loads")) == [0, 5400]
    expected = {
        "status": "optimal", "cost": 5400, "lower_bound": 5400, "gap": 0, "jobs": ["cut"],
        "machines": ["Machine 1", "Machine 2"], "machine_types": ["Standard"] * 2, "reason": None,
        "breakdown": {
            "makespan_term": 5400, "power_term": 0, "penalty_term": 0, "makespan": 5400,
            "budget_spent": 0,
        },
    }  # fmt: skip
    assert {key: line[key] for key in expected} == expected
    header = Path("plan.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    assert header.startswith("job,machine,type,start,end,rejected")
    write("book.xlsx", Instance([4], [1]))
    assert main(["book.xlsx", "--sheet", "Jobs", "--machines", "1", "-o", "shards/"]) == 0
    assert Path("shards/shard-1.txt").read_text() == "Job 1\n"
