import threading

import pytest
from PySide6.QtWidgets import QDialogButtonBox

from solver_core import Instance, Options, Result, Schedule, Status
from solver_core.analysis.what_if import replanning
from solver_core.model.schedule import UNDECIDED
from tests.loadbal_gui.driver import INF, workshop


@pytest.fixture
def endless(monkeypatch):
    """Replaces the solver by one that reports a plan, and a better one once it is stopped."""
    calls = []

    def solve(instance, options, on_progress, stop, start):
        def result(assignment):
            schedule = Schedule(instance, [0, 0], assignment)
            return Result(
                status=Status.FEASIBLE, schedule=schedule, lower_bound=6, seconds=0, method="auto"
            )

        calls.append((options, stop, start, threading.current_thread()))
        on_progress(result([0, 0, 1, 1]))
        stop.wait(30)
        return result([0, 1, 1, 0])

    monkeypatch.setattr(replanning, "solve", solve)
    return calls


def start(app, key="F5"):
    app.press(key)
    app.qtbot.waitUntil(lambda: app.document.live_run.result is not None)


def test_the_plan_shows_live_and_stop_keeps_the_best(app, endless):
    start(app)
    assert (app.document.schedule.cost, app.document.gap) == (9, 0.5)
    assert endless[0][3] is not threading.main_thread()
    app.solve("Esc")
    assert app.document.schedule.cost == 7
    assert "was stopped" in app.window.statusBar().activity.text()
    app.press("Ctrl+Z")
    assert app.document.plan is None


def test_stop_does_not_wait_for_a_solver_that_is_deaf(app, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(replanning, "solve", lambda *_: release.wait(30))
    app.press("F5")
    app.solve("Esc")
    release.set()
    assert app.action("Solve").isEnabled() and not app.document.modified


def test_an_edit_ends_the_solve_and_its_plan_is_never_current(app, endless):
    start(app)
    app.enter(app.jobs, 0, 1, "1")
    assert endless[0][1].is_set()
    app.qtbot.wait(30)
    assert app.document.out_of_date and app.document.lower_bound is None


def test_closing_ends_the_solve(app, endless):
    start(app)
    app.will_answer("Discard")
    app.press("Ctrl+Q")
    assert endless[0][1].is_set() and not app.window.isVisible()


def test_an_out_of_date_plan_starts_the_next_solve(app, endless):
    app.document.set_plan("Plan", Schedule(app.document.instance, [0, 0], [0, 1, 1, 0]))
    app.click(app.jobs, 0, 0)
    app.press("Ctrl+Del", "Ins", "Esc")
    start(app)
    assert endless[0][2].assignment.tolist() == [1, 1, 0, UNDECIDED]


@pytest.mark.parametrize("reproducible", [False, True])
def test_a_pinned_plan_starts_the_next_solve_unless_that_is_reproducible(
    app, endless, reproducible
):
    app.window.solving.controller.set_options(Options(reproducible=reproducible))
    app.document.set_plan("Plan", Schedule(app.document.instance, [0, 0], [0, 1, 1, 0]), 7)
    app.enter(app.jobs, 0, 3, "north")
    pinned = app.document.schedule
    start(app)
    assert endless[0][2] is (None if reproducible else pinned)


def test_keep_improving_goes_on_from_the_plan(app):
    app.document.open(workshop(sizes=[3, 3, 2, 2]))
    app.document.set_plan("Plan", Schedule(app.document.instance, [0, 0], [0, 0, 0, 1]))
    app.solve("Shift+F5")
    assert (app.document.schedule.cost, app.document.gap) == (5, 0)
    assert app.document.runs[-1].continued


def test_an_infeasible_instance_gives_its_reason(app):
    app.document.open(workshop(sizes=[5, INF, 3, 2]))
    app.solve()
    assert app.document.plan is None and "weld" in app.document.state.reason


def test_options_are_checked_used_and_remembered(app, endless, open_window):
    def fill(dialog):
        ok = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
        dialog.method.setCurrentText("Exact")
        dialog.gap.setText("soon")
        ok.click()
        refusals.append(dialog.refusal.text())
        dialog.gap.setText("0.5%")
        dialog.time_limit.setText("2 min")
        dialog.seed.setText("7")
        dialog.reproducible.click()
        ok.click()

    refusals = []
    app.will_answer(fill)
    app.choose("Options")
    start(app)
    chosen = Options(method="exact", gap=0.005, time_limit=120, seed=7, reproducible=True)
    assert refusals == ['Gap: "soon" is not a number.']
    assert endless[0][0] == open_window().document.options == chosen


def test_epsilon_and_gamma_are_options_of_the_scheme_alone(app, endless):
    def fill(dialog):
        dialog.method.setCurrentText("Scheme, variant for real sizes")
        for field, text in ((dialog.epsilon, "0.25"), (dialog.gamma, "2"), (dialog.workers, "1")):
            field.setText(text)
        dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).click()

    app.will_answer(fill)
    app.choose("Options")
    start(app)
    app.solve("Esc")
    assert endless[0][0] == Options(epsilon=0.25, gamma=2, workers=1)
    app.choose("Exact")
    assert app.document.options == Options(method="exact", workers=1)


@pytest.mark.parametrize("method", ["Scheme, as in the paper", "Scheme, variant for real sizes"])
def test_the_scheme_says_which_rule_it_cannot_take(app, method):
    app.document.open(workshop(apart=["a", "a", "", ""]))
    app.choose(method)
    app.will_answer("OK")
    app.solve()
    app.qtbot.waitUntil(lambda: bool(app.messages))
    assert f"“{method}” does not take" in app.messages[0] and "apart" in app.messages[0]
    assert "use “Automatic”." in app.messages[0] and app.action("Solve").isEnabled()


def test_the_paper_s_scheme_shows_its_constants_and_its_guarantee(app):
    def read(dialog):
        blanks.extend(field.placeholderText() for field in (dialog.epsilon, dialog.gamma))
        dialog.reject()

    blanks = []
    app.document.open(Instance([2, 1], [1]))
    app.choose("Scheme, as in the paper")
    app.will_answer(read)
    app.choose("Options")
    app.solve()
    eps = app.document.latest_run.result.trace.eps
    assert blanks == [f"{eps:g}", "the paper's: 20 × types / epsilon²"]
    assert app.action("Options").iconText() == f"ε = {eps:g}"
    assert "the theorem guarantees a gap of at most 15%" in app.views.cost.quality.text()


def test_the_paper_s_scheme_gives_its_own_plan_after_an_edit_of_a_better_one(app):
    """So coarse a MILP sees the jobs as far shorter than they are, and does not reject them."""
    instance = Instance([2, 2, 2, 2], [1], penalties=[1.5] * 4)
    app.document.open(instance, Schedule(instance, [0], [-1] * 4))
    app.enter(app.jobs, 0, 1, "2.1")
    app.window.solving.controller.set_options(Options(method="paper", epsilon=0.5))
    app.solve()
    assert app.document.schedule.cost > 6


def test_keep_improving_and_sweeps_search_in_place_of_the_paper_s_scheme(app):
    app.document.open(workshop())
    app.window.solving.controller.set_options(Options(method="paper", epsilon=0.5))
    app.solve()
    app.solve("Shift+F5")
    assert (app.document.latest_run.options.method, app.document.gap) == ("auto", 0)
    app.enter(app.jobs, 0, 1, "9")
    app.solve()
    app.choose("Sweep Moves")
    app.qtbot.waitUntil(lambda: not app.views.sweep.running, timeout=60_000)
    assert app.views.sweep.table.model().rowCount() > 0


def test_solving_again_and_stopping_at_once_keeps_a_better_plan(app):
    instance = Instance([3, 3, 2, 2, 2], [1, 1])
    app.document.set_plan("Solve", Schedule(instance, [0, 0], [0, 0, 1, 1, 1]), 5)
    app.choose("Automatic")
    plans = [app.document.schedule]
    app.document.plan_changed.connect(lambda: plans.append(app.document.schedule))
    app.press("F5", "Esc")
    app.wait_for_solver()
    assert {plan.cost for plan in plans} == {6}
