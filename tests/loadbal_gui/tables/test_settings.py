import pytest

from solver_core import Schedule
from tests.loadbal_gui.driver import INF, typing, workshop


def test_a_plain_problem_shows_no_feature_that_it_does_not_use(app):
    form = app.views.form
    assert app.titles(app.jobs) == ["Job", "Size", "Runs on", "Start", "End"]
    assert app.titles(app.machines) == ["Machine", "Speed", "Load"]
    optional = (
        form.limits["budget"],
        form.types,
        form.limits["deadline"],
        form.objective.psi,
        form.objective.phi,
    )
    assert not any(widget.isVisible() for widget in optional)
    app.show("Keep Apart", "Budget")
    assert "Keep apart" in app.titles(app.jobs) and form.limits["budget"].hasFocus()


def test_every_rule_is_typed_into_its_column(app):
    app.document.open(workshop(time_unit="s", time_format="h:mm"))
    app.fill(app.views.form.start_date, "2 Mar 2026 8:00")
    app.show("Can Run On", "Keep Tog", "Keep Apart", "Demand", "Home", "Busy", "Capacity")
    before = app.document.instance
    typed = [
        (app.jobs, "Size (h:mm)", "1.5", "1:30", "sizes", [5400]),
        (app.jobs, "Can run on", "SOUTH,north", "north, south", "only_on", {0, 1}),
        (app.jobs, "Keep together", "a ", "a", "together", "a"),
        (app.jobs, "Keep apart", "b", "b", "apart", "b"),
        (app.jobs, "Demand", "2", "2", "demands", 2),
        (app.jobs, "Home", "south", "south", "homes", 1),
        (app.machines, "Busy until", "10:30", "Mon 10:30", "busy_until", 9000),
        (app.machines, "Capacity", "3", "3", "capacities", 3),
    ]
    for view, title, text, shown, field, value in typed:
        app.enter(view, 0, title, text)
        assert app.column(view, title)[0] == shown
        assert getattr(app.document.instance, field).tolist()[0] == value
    app.press(*["Ctrl+Z"] * len(typed))
    assert app.document.instance is before


@pytest.mark.parametrize(("answer", "size"), [("Convert", 2), ("Relabel", 120), ("Cancel", 120)])
def test_changing_the_unit_asks_whether_to_convert(app, answer, size):
    instance = workshop(sizes=[120, 60, 30, 30], penalties=[INF] * 3 + [60], time_unit="min")
    app.document.set_plan("Solve", Schedule(instance, [0, 0], [0, 1, 1, -1]), 90)
    app.will_answer(answer)
    app.pick(app.views.form.time_unit, "hours")
    assert app.document.instance.sizes[0, 0] == size
    assert app.document.instance.time_unit == ("min" if answer == "Cancel" else "h")
    assert (app.document.schedule.cost, app.document.gap) == (1.5 * size, pytest.approx(1))


def test_a_converted_mix_ranks_plans_as_before(app):
    before = workshop(psi=0.9, phi=3, penalties=[40] * 4, time_unit="h")
    app.document.open(before)
    app.will_answer("Convert")
    app.pick(app.views.form.time_unit, "minutes")
    ratios = [
        Schedule(app.document.instance, [0, 0], places).cost / Schedule(before, [0, 0], places).cost
        for places in ([0, 0, 0, 0], [0, 1, 1, 0], [-1, -1, 0, 1])
    ]
    assert ratios == pytest.approx(ratios[:1] * 3)


def test_an_own_column_is_added_found_and_marks_late_jobs(app):
    app.document.open(workshop(time_unit="h", start_date="2026-03-02 08:00", speeds=[1, 1e-3]))
    app.will_answer(typing("Promised"))
    app.choose("Add Column")
    app.enter(app.jobs, 1, "Promised", "Mon 12:00")
    app.solve()
    app.click(app.jobs, 1, "Promised")
    app.action("Column").menu().aboutToShow.emit()
    app.choose("Holds Due Dates")
    for text in ("late", "mon 12"):
        app.fill(app.views.tables.search, text)
        assert app.column(app.jobs, 0) == ["weld"]
    app.click(app.jobs, 0, "Promised")
    app.choose("Run Jobs in This Order")
    assert app.column(app.jobs, "End") == ["Mon 12:00"]


def test_busy_times_are_meant_as_on_the_clock(app):
    form = app.views.form
    app.document.open(workshop(time_unit="h", time_format="h:mm", busy_until=[0, 13.5]))
    app.will_answer("A Time of Day", "Keep")
    app.fill(form.start_date, "2 Mar 2026 8:00")
    app.qtbot.waitUntil(lambda: app.document.instance.busy_until[1] == 5.5)
    app.fill(form.working_hours, "8-12, 13-17")
    app.qtbot.waitUntil(lambda: app.document.instance.busy_until[1] == 4.5)
    assert app.column(app.machines, "Busy until") == ["", "Mon 13:30"]


def test_a_column_of_busy_dates_becomes_the_rule_with_a_start_date(app):
    columns = {"Busy until": ["", "2026-03-03 09:00:00"]}
    app.document.open(workshop(time_unit="h", working_hours="8-16", machine_columns=columns))
    app.fill(app.views.form.start_date, "2 Mar 2026 8:00")
    app.qtbot.waitUntil(lambda: app.document.instance.busy_until.tolist() == [0, 9])
    assert not app.document.instance.machine_columns
