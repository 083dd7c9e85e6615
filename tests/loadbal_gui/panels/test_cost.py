from solver_core import Instance
from tests.analysis.plans import cluster
from tests.loadbal_gui.charting import Chart
from tests.oracle import INF


def test_each_term_is_shown_with_its_share(app):
    Chart(app, cluster(psi=0.9))
    panel = app.views.cost
    terms = [(term.value.text(), term.share.text()) for term in panel.terms.values()]
    assert terms == [("9", "32%"), ("18", "64%"), ("1", "4%")]
    figures = [figure.value.text() for figure in (panel.cost, panel.makespan, panel.budget)]
    assert figures == ["28", "10 min", "9 of 9"]
    assert panel.quality.text() == "No bound is proven for this plan yet."


def test_the_claims_go_when_the_data_is_edited(app):
    panel = app.views.cost
    app.solve()
    app.qtbot.waitUntil(lambda: "The total work holds the plan back" in panel.limit.text())
    assert panel.quality.text() == "Proven optimal: no plan is better."
    app.enter(app.jobs, 0, 1, "50")
    assert "before your edit" in panel.quality.text() and not panel.limit.text().strip()


def test_an_impossible_instance_shows_its_reason(app):
    app.document.open(Instance([INF], [1], job_names=["<i>ghost</i>"]))
    app.solve()
    assert app.views.cost.quality.text().startswith("Proven impossible")
    assert "<i>ghost</i>" in app.views.chart.canvas.placeholder
