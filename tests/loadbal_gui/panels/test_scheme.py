from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from loadbal_gui.panels.scheme.figures import SchemeFigures
from loadbal_gui.panels.scheme.panel import HINT
from solver_core import Instance, Options, solve


@pytest.fixture(scope="module")
def trace():
    instance = Instance([5, 5, 4, 4, 3, 3, 3], [1, 1, 1], type_names=["<b>Lathe</b>"])
    return solve(instance, Options(method="eptas", reproducible=True)).trace


@pytest.fixture
def panel(qtbot):
    panel = SchemeFigures()
    qtbot.addWidget(panel)
    panel.resize(1000, 400)
    panel.show()
    return panel


def test_it_shows_a_run_s_figures(panel, trace):
    panel.show_trace(trace)
    assert "3 sizes became 3" in panel.rounding.text()
    assert f"{trace.program.rows} rows" in panel.program.text()
    assert panel.costs.bars[-1].figure == "9"
    assert len(panel.times.bars) == len(trace.seconds)


def test_the_paper_s_figures_have_its_guesses_and_every_inequality(panel):
    trace = solve(Instance([5, 4, 3], [1, 1]), Options(method="paper", epsilon=0.25)).trace
    panel.show_trace(trace)
    assert f"{trace.paper.guess_count:,} in all" in panel.guesses.text()
    assert f"({trace.paper.whole_variables} whole)" in panel.program.text()
    assert len(panel.lemmas.text().splitlines()) == 10
    assert 0 < min(panel.sizes.losses) <= max(panel.sizes.losses) <= 0.25


def test_a_run_stopped_before_its_first_plan_says_so(panel, trace):
    panel.show_trace(replace(trace, cost=None, program=None, configurations=(), conversion=()))
    assert not panel.grab().isNull()
    assert panel.program.text() == "Not solved yet."


def test_a_narrow_panel_needs_no_scrolling_sideways(panel, trace):
    panel.show_trace(trace)
    panel.resize(320, 400)
    QApplication.processEvents()
    assert panel.horizontalScrollBar().maximum() == 0
    assert panel.costs.x() == panel.sizes.x()


def test_the_promise_is_withdrawn_while_the_data_differs(app):
    app.choose("Scheme, variant")
    app.choose("Scheme")
    promise = app.views.scheme.walk.sentence
    assert promise.text() == HINT
    app.solve()
    app.enter(app.jobs, 0, 1, "1")
    assert promise.text().startswith("Out of date")
    app.press("Ctrl+Z")
    assert "No plan is below" in promise.text()
