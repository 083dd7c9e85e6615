"""Lateness, set-ups and waits in the summary, the rows and the chart."""

from xml.etree import ElementTree

import numpy as np

from solver_core import Instance, Result, Schedule, Status
from solver_core.report.figures import cost_terms, figures, time_figures, verdict
from solver_core.report.job_table import time_texts
from solver_core.report.machines import contributions
from tests.analysis.timed_plans import CUT, DRILL, shop


def test_a_proof_for_another_goal_owns_up_to_late_jobs():
    assert verdict(shop(), 0) == (
        "Proven optimal for the makespan. Lateness was not the goal, and 2 jobs are late."
    )
    assert verdict(shop(), 0.1).endswith("and 2 jobs are late.")
    assert verdict(shop(dues=[99] * 5), 0) == "Proven optimal: no plan is better."
    marked = Instance([5], [1], job_columns={"Due": ["3"]}, due_column="Due")
    assert verdict(Schedule(marked, [0], [0]), 0).endswith("and 1 job is late.")


def test_the_goal_of_lateness_leads_the_summary():
    plan = shop(minimise="lateness")
    result = Result(status=Status.OPTIMAL, schedule=plan, lower_bound=4, seconds=0, method="")
    assert str(result).startswith("Lateness 4 h. Proven optimal: no plan has a lower lateness.")
    assert figures(plan) == {"Lateness": "4 h", "Makespan": "15 h"}
    assert time_figures(plan) == {"Late": "2 jobs", "Set-ups": "3 h", "Waiting": "6 h"}
    assert verdict(shop(minimise="lateness", dues=[99] * 5), 0).endswith("every job is on time.")


def test_late_costs_and_penalties_make_the_cost_a_number():
    plan = shop(minimise="lateness", late_costs=[2] * 5, penalties=[1] * 5)
    assert list(figures(plan).items())[:2] == [
        ("Cost (lateness + penalties)", "8"),
        ("Cost of lateness", "8"),
    ]
    assert cost_terms(plan) == {"Lateness term": 8, "Penalties": 0}
    assert contributions(plan).tolist() == [2, 6]


def test_tables_have_set_ups_and_due_dates():
    rows = shop().rows()
    assert [rows[DRILL][key] for key in ("setup", "due", "late_by")] == [2, 7, 1]
    assert rows[CUT]["due"] is None
    assert time_texts(shop(), np.array([CUT, DRILL]))["Set-up (h)"] == ["1", "2"]


def test_the_chart_marks_set_ups_downtime_and_late_jobs():
    shapes = ElementTree.fromstring(shop()._repr_svg_()).iterfind("{*}path[{*}title]")
    assert [(shape[0].text, shape.get("d")) for shape in shapes] == [
        ("Set-up", "M150 21v-20H190v20zM310 21v-20H390v20z"),
        ("Late", "M390 21v-4H470v4z"),
        ("Downtime", "M550 45v-20H630v20z"),
        ("Late", "M710 45v-4H750v4z"),
    ]
