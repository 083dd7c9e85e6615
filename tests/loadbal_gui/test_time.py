"""The window on a plan with set-ups, releases, precedence, downtime and due dates."""

import numpy as np
from PySide6.QtCore import QPoint

from loadbal_gui.document.snapshot import Snapshot, read_snapshot, write_snapshot
from loadbal_gui.gantt.scene.scene import Scene
from solver_core import Instance, Schedule, read
from solver_core.planning.order import run_first
from solver_core.planning.state import Edit, State
from tests.loadbal_gui.charting import Chart
from tests.loadbal_gui.driver import INF, typing, workshop


def timed_plan(**changes):
    """North: a set-up, weld 1-5, a changeover, mill 7-14 with a pause. South: 8-10 and 14-17."""
    instance = workshop(
        families=["steel", "iron", "", ""],
        setups=[0, 1, 0, 0],
        changeovers={"families": ["steel", "iron"], "times": [[0, 3], [2, 0]]},
        releases=[0, 0, 0, 8],
        after=[None, None, ["mill"], None],
        downtime=[[(9, 11)], None],
        dues=[12, INF, 20, -1],
        late_costs=[2, 1, 1, 0],
        minimise="lateness",
    )
    return Schedule(instance.replace(**changes), [0, 0], [0, 0, 1, 1], [1, 0, 3, 2])


def test_recovery_keeps_the_rules_and_the_order(tmp_path):
    plan = timed_plan()
    state = State(plan.instance, plan)
    stale = state.after(Edit("", plan.instance.replace(setups=[1, 1, 1, 1])))
    for each in (state, stale, stale.after(run_first(stale.instance, np.array([0])))):
        write_snapshot(tmp_path / "work", Snapshot(each, {}))
        found = read_snapshot(tmp_path / "work").state
        assert found.instance.same_data(each.instance)
        assert found.plan.starts.tolist() == [7, 1, 14, 8]
        assert found.recosted().cost == each.recosted().cost


def test_the_rules_are_shown_saved_copied_and_edited(app, tmp_path):
    plan = timed_plan()
    app.document.open(plan.instance, plan)
    assert app.views.form.objective.goal.currentText() == "Keep due dates"
    assert app.views.form.changeovers.isVisible()
    assert "Set-ups: 3. Waiting: 12." in app.views.cost.news.text()
    assert app.column(app.jobs, "Due") == ["12", "none", "20", "-1"]
    app.will_choose(tmp_path / "plan.json")
    app.choose("Save")
    assert read(tmp_path / "plan.json").schedule.starts.tolist() == [7, 1, 14, 8]
    app.click(app.jobs, 0, 0)
    app.press("Ctrl+A", "Ctrl+C", "Ctrl+V")
    assert app.document.history.undo_text == "Paste"
    assert app.document.instance.same_data(plan.instance)
    app.enter(app.jobs, 0, "Job", "mill, fine")
    assert app.column(app.jobs, "After") == ["", "", '"mill, fine"', ""]
    app.enter(app.jobs, 3, "After", "weld, paint")
    app.click(app.jobs, 3, 0)
    app.will_answer(typing("iron"))
    app.cell_menu(app.jobs, "Family")
    app.enter(app.machines, 1, "Downtime", "1-2, 30-40")
    instance = app.document.instance
    assert (instance.after[3], instance.families[3]) == (("weld", "paint"), "iron")
    assert instance.downtime[1] == ((1, 2), (30, 40))


def test_lateness_can_be_chosen_once_there_are_due_dates(app):
    goal = app.views.form.objective.goal
    assert not goal.model().item(goal.findText("Keep due dates")).isEnabled()
    app.show("Due")
    app.enter(app.jobs, 0, "Due", "0")
    app.pick(goal, "Keep due dates")
    assert (app.document.instance.minimise, app.document.instance.dues[0]) == ("lateness", 0)
    app.pick(goal, "Finish soonest")
    assert app.document.instance.minimise == "time"


def test_the_chart_has_gaps_and_steering_keeps_the_order(app):
    chart = Chart(app, timed_plan())
    plot, stops = chart.layout.plot, chart.layout.scene.stops
    assert (stops["Set-up"].starts.tolist(), stops["Set-up"].ends.tolist()) == ([0, 5], [1, 7])
    points = [QPoint(int(plot.x(time)), chart.row(0).y()) for time in (3, 6, 8, 10, 13.5, 16)]
    assert [chart.layout.hit(point.toPointF()).job for point in points] == [1, None, 0, 0, 0, None]
    assert len({chart.colour_at(points[k]) for k in (1, 2, 3, 5)}) == 4
    chart.click(chart.job(0))
    app.choose("Run First")
    assert app.document.schedule.starts.tolist() == [0, 8, 10, 8]
    assert chart.notes[-1].endswith("Cost of lateness 0 (−4).")
    app.press("Ctrl+Z")
    chart.hold(chart.job(1), chart.row(1))
    promised = chart.canvas.drag.costs[1]
    chart.release(chart.row(1))
    assert (chart.places, app.document.schedule.cost) == ([0, 1, 1, 1], promised)


def test_an_order_that_misses_the_deadline_is_refused(app):
    chart = Chart(app, plan := timed_plan(deadline=17))
    chart.click(chart.job(3))
    app.choose("Run Last")
    assert app.document.schedule is plan
    assert "deadline" in chart.notes[-1]


def test_far_out_the_gaps_stay_and_no_job_vanishes():
    instance = Instance([0.01, 3, 0.01], [1], releases=[2.1, 4, 9.9])
    lanes = Scene(Schedule(instance, [0], [0, 0, 0])).lanes
    slots = lanes.sample(np.array([0]), np.arange(11) + 0.5)
    assert slots.tolist() == [[-1, -1, 0, -1, 1, 1, 1, -1, -1, 2, -1]]
