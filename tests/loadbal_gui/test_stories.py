"""Two users' whole tasks, through keys, clicks and dialogs, with the real solver."""

import csv
from datetime import date, timedelta

import numpy as np

from loadbal_gui.document.snapshot import read_snapshot
from loadbal_gui.places import recovery_folder
from solver_core import Instance, fleet_for_deadline, read
from solver_core.planning.replan import forced_moves
from tests.files.workbooks import xlsx
from tests.loadbal_gui.driver import importing, ticking, typing

LATHES, MILLS = "Lathe 1, Lathe 2", "Mill 1, Mill 2"
# Hours, day of March, and machines. With the 2 h of Mill 2 they fill four machines for 10 h.
ORDERS = {
    "Axle": (6, 4, LATHES),
    "Bushing": (4, 2, LATHES),
    "Spindle": (5.5, 3, LATHES),
    "Pulley": (4.5, 2, LATHES),
    "Housing": (7, 4, MILLS),
    "Bracket": (3, 2, None),
    "Cover": (6.5, 5, MILLS),
    "Flange": (1.5, 2, None),
}


def workbook():
    orders = [
        [name, timedelta(hours=hours), "Dairy", date(2026, 3, day), machines]
        for name, (hours, day, machines) in ORDERS.items()
    ]
    return xlsx(
        Orders=[["Order", "Hours", "Customer", "Due date", "Can run on"], *orders],
        Machines=[
            ["Machine", "Operator", "Busy until"],
            ["Lathe 1", "Turner A", None],
            ["Lathe 2", "Turner B", None],
            ["Mill 1", "Miller A", None],
            ["Mill 2", "Miller B", timedelta(hours=2)],
        ],
    )


def test_a_planner_gets_from_a_workbook_to_work_sheets_and_replans_at_noon(open_window, tmp_path):
    app = open_window()
    document, form = app.document, app.views.form
    (tmp_path / "monday.xlsx").write_bytes(workbook())
    app.open(tmp_path / "monday.xlsx")
    assert app.column(app.jobs, "Size (h:mm)")[1:3] == ["4:00", "5:30"]
    app.fill(form.start_date, "2 Mar 2026 8:00")
    app.fill(form.working_hours, "Mon-Fri 8-16")
    app.solve()
    assert app.column(app.machines, "Done at") == ["Tue 10:00"] * 4 and document.gap == 0
    assert "after their due date" in app.views.cost.news.text()

    app.context_menu(app.jobs.viewport(), app.jobs.rect().center(), "Run in the Order", "Due date")
    assert app.column(app.jobs, "Start")[:2] == ["Mon 12:00", "Mon 08:00"]
    assert app.views.cost.news.isHidden()
    app.will_choose(tmp_path / "sheets.pdf")
    app.choose("Work Sheets as PDF")
    assert (tmp_path / "sheets.pdf").read_bytes().count(b"/Type /Page\n") == 4
    monday = document.schedule

    # A new order that only lengthens the week moves nothing else.
    app.click(app.jobs, 0, 0)
    app.will_answer("Add")
    app.paste("Order\tHours\tCustomer\tCan run on\nRush\t0:15:00\tQuarry\tMill 1\n")
    app.solve()
    assert document.schedule.assignment[:8].tolist() == monday.assignment.tolist()

    app.show("Deadline")
    app.fill(form.limits["deadline"], "Mon 16:00")
    app.solve()
    assert "Mon 16:00 cannot be met: no plan ends before Tue 10:" in app.views.cost.limit.text()
    app.press("Ctrl+Z", "Ctrl+Z")

    app.will_answer(typing("Mon 11:00"), ticking(3))
    app.choose("Freeze What Has Started")
    app.choose("Take Machine Out")
    app.solve()
    plan, begun = document.schedule, np.flatnonzero(monday.starts < 3 * 3600)
    assert plan.starts[begun].tolist() == monday.starts[begun].tolist()
    assert [plan.instance.job_names[job] for job in plan.jobs_on(3)] == ["Flange"]
    app.fill(app.views.tables.search, "moved")
    assert app.column(app.jobs, 0) == ["Cover"] and "1 job" in app.views.cost.news.text()

    assert forced_moves(document.state) == 1
    app.will_answer(typing("0"))
    app.choose("Limit the Moves")
    app.solve()
    assert "impossible" in app.views.cost.quality.text() and "move" in app.views.cost.limit.text()
    app.jobs.setFocus()
    app.press("Ctrl+Z", "Ctrl+Z")
    assert document.schedule is plan

    app.window.autosave.flush()
    recovered = read_snapshot(next(recovery_folder().glob("*.recovery"))).state
    assert recovered.instance.same_data(plan.instance) and len(recovered.moved) == 1
    app.will_choose(tmp_path / "noon.json")
    app.press("Ctrl+S")
    assert read(tmp_path / "noon.json").schedule.starts.tolist() == plan.starts.tolist()
    app.will_choose(tmp_path / "noon.csv")
    app.press("Ctrl+E")
    with (tmp_path / "noon.csv").open(encoding="utf-8-sig") as file:
        last = list(csv.DictReader(file))[-1]
    assert [last[key] for key in ("job", "start", "Customer", "Operator")] == [
        *("Flange", "Mon 2026-03-02 10:00", "Dairy", "Miller B")
    ]


def test_a_buyer_pastes_jobs_and_prices_and_gets_the_cheapest_fleet(open_window):
    app = open_window()
    document, form = app.document, app.views.form
    # In 8 h, an A10G does two of the big jobs and a T4 none; a T4 does both small ones.
    big = "".join(f"train {number}\t12\t4\n" for number in range(6))
    app.will_answer(importing(), importing("8"))
    app.paste(f"Job\tT4 (h)\tA10G (h)\n{big}embed a\t4\t3\nembed b\t3.5\t2\n")
    app.paste("Type, Price\nT4, 0.5\nA10G, 1.25\n")
    assert form.objective.goal.currentText() == "Spend least by a deadline"
    app.solve()
    assert "3 × A10G + 1 × T4" in app.views.cost.shown.values() and document.schedule.cost == 4.25
    assert "cheapest" in app.views.cost.quality.text()

    # Half the time takes more machines than the table has.
    app.fill(form.limits["deadline"], "240 min")
    app.solve()
    assert (document.schedule.cost, document.gap) == (6 * 1.25 + 2 * 0.5, 0)
    assert app.views.cost.news.isHidden()

    app.fill(form.limits["deadline"], "3")
    app.solve()
    assert (
        "impossible" in app.views.cost.quality.text()
        and "before 4 h" in app.views.cost.limit.text()
    )

    app.fill(form.limits["deadline"], "12")
    app.solve()
    spent = document.schedule.cost
    app.pick(form.objective.goal, "Finish soonest")
    app.solve()
    assert document.instance.budget == spent and document.schedule.breakdown.makespan <= 12
    assert not document.instance.uses("deadline")
    app.pick(form.objective.goal, "Spend least by a deadline")
    app.type("8\r")
    app.solve()
    assert document.schedule.cost == 4.25 > spent


def test_a_fleet_stays_a_price_list_through_renaming_and_a_new_price(open_window):
    app = open_window()
    document, form = app.document, app.views.form
    document.open(fleet_for_deadline(Instance([4] * 4, [1]), 8, {"GPU": 3}))
    app.enter(app.machines, 1, "Machine", "mine")
    app.enter(app.machines, 0, "Price GPU", "5")
    app.fill(form.limits["deadline"], "4")
    app.solve()
    assert (document.schedule.cost, document.instance.machine_names[1]) == (20, "mine")
    assert "no fleet" in app.views.cost.quality.text()

    app.enter(app.machines, 0, "Speed", "2")
    assert not form.any_number.isChecked()
    app.solve()
    assert document.schedule.cost == 15 and "among these machines" in app.views.cost.quality.text()
    form.any_number.click()
    assert not form.any_number.isChecked() and not document.instance.any_number
