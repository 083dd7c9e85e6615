"""Edits of instances that have rules of time, and of plans that have an order of their own."""

from math import inf

import numpy as np
import pytest

from solver_core import InputError, Instance, Loaded, Schedule, fleet_for_deadline
from solver_core.planning import edits, order, replan
from solver_core.planning.clock_times import at_same_clock_times
from solver_core.planning.due_dates import due_times, late_jobs, with_dues
from solver_core.planning.fleet import allow_off
from solver_core.planning.merging import merged
from solver_core.planning.refresh import refreshed
from solver_core.planning.rescaling import converted
from solver_core.planning.rows import renamed, with_jobs
from solver_core.planning.rule_edits import clear_rules, set_rule
from solver_core.planning.state import Edit, State
from solver_core.planning.today import only

SHOP = Instance(
    [[1, 1], [2, 2], [3, 3], [4, 4]],
    [1, 1],
    job_names=list("abcd"),
    type_names=["Old", "New"],
    time_unit="h",
    families=list("xyxy"),
    setups=[1] * 4,
    changeovers={"families": ["x", "y"], "times": [[[0, 1], [2, 0]], [[0, 3], [4, 0]]]},
    releases=[0, 0, 2, 0],
    after=[None, None, None, ["a"]],
    downtime=[[(3, 4)], None],
    dues=[5, inf, 1, 9],
    minimise="lateness",
)
PLAN = Schedule(SHOP, [0, 1], [0, 0, 0, 1], [2, 0, 1, 3])
STATE = State(SHOP, PLAN, lower_bound=1.0)


def rows(*numbers):
    return np.array(numbers, np.int64)


def queue(plan, machine=0):
    return "".join(plan.instance.job_names[plan.jobs_on(machine)])


def test_a_name_leaves_after_with_the_last_job_that_bears_it():
    doubled = edits.duplicate_rows(SHOP, "jobs", rows(0)).instance
    assert doubled.predecessors.of(4).tolist() == [0, 1]
    assert with_jobs(doubled, rows(1, 4)).after.tolist() == [None, ("a",)]
    assert not edits.delete_rows(doubled, "jobs", rows(0, 1)).instance.uses("after")


def test_a_new_job_is_not_waited_for():
    instance = SHOP.replace(**renamed(SHOP, ["Job 5", "b", "c", "d"]))
    assert edits.add_rows(instance, "jobs").instance.predecessors.of(3).tolist() == [0]


def test_renaming_takes_after_along_and_keeps_the_plan_and_its_bound():
    state = STATE.after(Edit("", SHOP.replace(**renamed(SHOP, list("bacd")))))
    assert state.instance.after[3] == ("b",)
    assert (queue(state.schedule), state.schedule.cost, state.lower_bound) == ("cba", PLAN.cost, 1)


@pytest.mark.parametrize(
    "changes",
    [
        {"job_names": list("bacd")},
        {"families": list("xxxx")},
        {"after": None},
        {"setups": None},
        {"changeovers": None},
        {"releases": None},
        {"downtime": None},
        {"dues": [9] * 4},
        {"late_costs": [0] * 4},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_no_bound_outlives_a_change_of_the_problem_but_the_order_does(changes):
    state = STATE.after(Edit("", SHOP.replace(**changes)))
    assert state.lower_bound is None and state.schedule is None
    assert state.recosted().jobs_on(0).tolist() == [2, 0, 1]


def test_the_order_follows_its_rows():
    state = STATE.after(edits.delete_rows(SHOP, "jobs", rows(1)))
    assert queue(state.recosted()) == "ca"
    state = state.after(edits.duplicate_rows(state.instance, "jobs", rows(0)))
    assert state.draft().order.tolist() == [2, 0, 3, 1]


def test_edits_of_the_order_start_from_the_plan_s_own():
    assert queue(STATE.after(order.run_first(PLAN, rows(1))).schedule) == "bca"
    assert queue(STATE.after(order.run_last(PLAN, rows(2))).schedule) == "abc"
    state = STATE.after(order.run_before(PLAN, rows(1), 0))
    assert (queue(state.schedule), state.lower_bound) == ("cba", 1)


def test_an_order_by_the_ranks_that_there_are_overrules_the_plan_s_own():
    ranked = order.run_by(SHOP, np.arange(4), "").instance
    state = State(ranked, Schedule(ranked, *PLAN.draft))
    assert queue(state.after(order.run_by(ranked, np.arange(4), "")).schedule) == "abc"


def test_a_job_that_is_put_first_waits_there_unless_its_predecessor_is_behind_it():
    apart = Schedule(SHOP, [0, 1], [0, 1, 0, 1], [2, 0, 1, 3])
    assert queue(State(SHOP, apart).after(order.run_first(apart, rows(3))).schedule, 1) == "db"
    behind = Schedule(SHOP, [0, 1], [0] * 4, [2, 0, 1, 3])
    assert queue(State(SHOP, behind).after(order.run_first(behind, rows(3))).schedule) == "cadb"


def test_freezing_keeps_a_plan_s_own_order_and_is_refused_where_the_solver_would_not():
    instance = Instance([1, 1, 1], [1], job_names=list("abc"))
    state = State(instance, Schedule(instance, [0], [0] * 3, [2, 1, 0]))
    frozen = replan.freeze_started(state, 1.5).instance
    assert queue(Schedule(frozen, [0], [0] * 3)) == "cba" and frozen.pins.tolist() == [-1, 0, 0]
    assert "(2 jobs)" in replan.thawed_warning(frozen.replace(setups=[1] * 3))
    with pytest.raises(InputError, match="cannot be frozen"):
        replan.freeze_started(STATE, 3)


@pytest.mark.parametrize(
    ("changes", "factor"), [({}, 60), ({"late_costs": [3] * 4}, 1), ({"minimise": "time"}, 60)]
)
def test_another_unit_scales_the_cost_of_every_plan_alike(changes, factor):
    instance = SHOP.replace(penalties=[inf, 7, inf, inf], **changes)
    minutes, told = converted(instance, "min")
    for assignment in [0, 0, 0, 1], [1, -1, 0, 0]:
        old, new = (Schedule(i, [0, 1], assignment, [2, 0, 1, 3]) for i in (instance, minutes))
        assert (told, new.cost) == pytest.approx((factor, old.cost * factor))
        assert new.ends == pytest.approx(old.ends * 60)


def test_each_type_keeps_its_changeovers():
    def x_to_y(instance):
        return instance.changeovers.times[:, 0, 1].tolist()

    assert x_to_y(edits.add_type(SHOP, "Newer").instance) == [1, 3, 3]
    assert x_to_y(edits.remove_type(SHOP, 0).instance) == [3]
    assert x_to_y(allow_off(SHOP))[1:] == [1, 3]
    assert x_to_y(fleet_for_deadline(SHOP, 30, {"New": 2, "Old": 1}))[1:] == [3, 1]


def test_a_rule_s_tuple_is_one_value():
    instance = set_rule(SHOP, "after", rows(2, 3), ("a", "b")).instance
    assert instance.after.tolist() == [None, None, ("a", "b"), ("a", "b")]
    assert not clear_rules(instance, "jobs", rows(2, 3)).instance.uses("after")


def test_merging_converts_every_rule_and_says_where_names_meet():
    hours = SHOP.replace(downtime=None)
    minutes = converted(hours.replace(late_costs=[3] * 4), "min")[0]
    loaded = merged({"one": Loaded(hours), "two": Loaded(minutes)})
    assert loaded.instance.dues.tolist() == SHOP.dues.tolist() * 2
    assert loaded.instance.late_costs == pytest.approx([1] * 4 + [3] * 4)
    assert loaded.instance.changeovers == SHOP.changeovers and 'named "a"' in loaded.notes[0]
    other = hours.replace(changeovers={"families": ["x"], "times": [[1]]})
    with pytest.raises(InputError, match="their changeovers differ"):
        merged({"one": Loaded(hours), "two": Loaded(other)})


def test_today_s_jobs_wait_for_today_s_alone():
    assert only(Loaded(SHOP), ["d", "./a", "new"]).instance.after.tolist()[0] == ("./a",)
    assert not only(Loaded(SHOP), ["d", "b"]).instance.uses("after")


def test_refreshing_brings_rules_in_the_plan_s_unit_and_keeps_who_waits():
    table = {"families": ["x"], "times": [[30]]}
    incoming = Instance(
        [60, 60], [1], job_names=["./a", "e"], time_unit="min", after=[None, "./a"],
        dues=[120, inf], late_costs=[2, 1], changeovers=table,
    )  # fmt: skip
    instance = refreshed(SHOP, incoming, rows(0, -1), rows(1)).instance
    assert instance.after.tolist() == [None, None, ("./a",), ("./a",)]
    assert (instance.dues[0], instance.late_costs[0]) == (2, 120)
    assert instance.changeovers.times.tolist() == [[0.5]]


def test_moments_keep_their_place_on_the_clock():
    before = SHOP.replace(start_date="2026-03-02 08:00")
    kept = at_same_clock_times(before, before.replace(start_date="2026-03-02 11:30"))
    assert kept.dues.tolist() == [1.5, inf, -2.5, 5.5]
    assert (kept.releases.tolist(), kept.downtime[0]) == ([0] * 4, ((0, 0.5),))
    assert at_same_clock_times(before, before) is None


def test_dues_take_the_place_of_a_due_column():
    marked = SHOP.replace(job_columns={"Due": ["90 min", "", "2", "soon"]}, due_column="Due")
    assert due_times(marked).tolist() == SHOP.dues.tolist()
    assert late_jobs(PLAN).tolist() == [True, False, True, True]
    with pytest.raises(InputError, match='Job 4 .*"soon" under "Due" cannot be read'):
        with_dues(marked.replace(dues=None))
    assert with_dues(with_jobs(marked.replace(dues=None), rows(0, 1, 2))).dues.tolist() == [
        1.5,
        inf,
        2,
    ]
