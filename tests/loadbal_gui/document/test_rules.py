import numpy as np

from loadbal_gui.document.document import Document
from loadbal_gui.document.snapshot import Snapshot, read_snapshot, write_snapshot
from solver_core import Options, Result, Schedule, Status
from solver_core.model.fields import FIELDS
from solver_core.planning import edits, order, replan, rule_edits
from solver_core.planning.state import State
from tests.loadbal_gui.driver import INF, workshop


def with_every_rule():
    return workshop(
        time_unit="h",
        time_format="h:mm",
        start_date="2026-03-02 08:00",
        working_hours="Mon-Fri 8-16",
        due_column="Due",
        minimise="spend",
        deadline=30,
        max_moves=2,
        busy_until=[1, 0],
        capacities=[5, INF],
        demands=[1, 2, 0, 1],
        only_on=[[0], None, [0, 1], None],
        together=["a", "", "", "a"],
        apart=["x", "x", "", ""],
        homes=[0, 1, -1, 0],
        ranks=[3, 2, 1, 0],
        job_columns={"Due": ["Mon", "", "Tue", "Wed"]},
        machine_columns={"Operator": ["early", "late"]},
    )


def planned(assignment, bound=None):
    document = Document(workshop())
    document.set_plan("Load", Schedule(document.instance, [0, 0], assignment), bound)
    return document


def rows(*numbers):
    return np.array(numbers)


def test_every_field_survives_recovery(tmp_path):
    instance = with_every_rule()
    assert all(instance.uses(field.name) for field in FIELDS if field.version == 2)
    write_snapshot(tmp_path / "all", Snapshot(State(instance), {}))
    assert read_snapshot(tmp_path / "all").state.instance.same_data(instance)


def test_rules_follow_their_rows_and_machines():
    instance = edits.duplicate_rows(with_every_rule(), "machines", rows(0)).instance
    assert instance.only_on.tolist() == [{0, 1}, None, {0, 1, 2}, None]
    instance = edits.delete_rows(instance, "machines", rows(0)).instance
    assert (instance.homes.tolist(), instance.busy_until.tolist()) == ([-1, 1, -1, -1], [1, 0])
    instance = edits.add_rows(
        edits.delete_rows(instance, "jobs", rows(1)).instance, "jobs"
    ).instance
    assert instance.job_columns["Due"].tolist() == ["Mon", "Tue", "Wed", ""]
    assert (instance.demands.tolist(), instance.ranks.argmax()) == ([1, 0, 1, 1], 3)
    assert instance.only_on.tolist() == [{0}, {0, 1}, None, None]


def test_a_new_order_keeps_the_plan_and_its_bound():
    document = planned([0, 0, 0, 0], 7)
    document.apply(order.run_first(document.instance, rows(2)))
    document.apply(order.run_before(document.instance, rows(3), 1))
    assert (document.schedule.jobs_on(0).tolist(), document.lower_bound) == ([2, 0, 3, 1], 7)
    keys = order.text_keys(["10/3/2026", "", "28/2/2026", "9/3/2026"])
    document.apply(order.run_by(document.instance, keys, "Sort"))
    assert document.schedule.jobs_on(0).tolist() == [2, 3, 0, 1]


def test_a_rule_drops_the_bound_and_outdates_a_plan_that_breaks_it():
    document = planned([0, 1, 1, 0], 7)
    document.apply(rule_edits.set_rule(document.instance, "together", rows(0, 3), "pair"))
    assert (document.out_of_date, document.lower_bound) == (False, None)
    document.apply(rule_edits.set_rule(document.instance, "only_on", rows(0, 1), frozenset([1])))
    assert document.out_of_date


def test_moves_count_from_the_plan_before_the_edit():
    document = planned([0, 1, 1, 0])
    document.apply(edits.add_rows(document.instance, "jobs"))
    run, plan = document.begin_run(Options()), Schedule(document.instance, [0, 0], [0, 1, 0, 0, 1])
    document.report(
        run, Result(status=Status.FEASIBLE, schedule=plan, lower_bound=1, seconds=0, method="auto")
    )
    assert document.state.moved.tolist() == [2] and not document.instance.uses("homes")
    document.apply(replan.limit_moves(document.state, 0))
    assert document.instance.homes.tolist() == [0, 1, 1, 0, -1] and document.out_of_date


def test_started_jobs_stay_first_and_on_a_machine_that_is_taken_out():
    document = planned([0, 0, 0, 1])
    document.apply(replan.freeze_started(document.state, 5))
    document.apply(order.run_first(document.instance, rows(2)))
    instance = replan.take_out(document.instance, rows(0)).instance
    assert (instance.pins.tolist(), instance.capacities.tolist()) == ([0, -1, -1, 1], [1, INF])
    assert Schedule(instance, [0, 0], [0, 1, 1, 1]).starts.tolist() == [0, 8, 5, 3]


def test_a_type_named_off_runs_nothing_and_is_free():
    instance = edits.add_type(workshop(activation_costs=[3, 3]), "off").instance
    assert np.isinf(instance.sizes[:, 1]).all() and not instance.activation_costs[:, 1].any()
