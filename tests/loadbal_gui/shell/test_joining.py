from solver_core import Instance, fleet_for_deadline
from tests.loadbal_gui.driver import importing, workshop


def test_a_list_refreshes_the_open_jobs_by_name(app):
    app.click(app.jobs, 0, 0)
    app.will_answer("Refresh by Name", "Remove Them")
    app.paste("Job\tSize\tCustomer\nweld\t9\tDairy\nsand\t1\tQuarry\nmill\t5\t\n")
    assert app.column(app.jobs, "Job") == ["mill", "weld", "sand"]
    assert app.column(app.jobs, "Size") == ["5", "9", "1"]
    assert app.column(app.jobs, "Customer") == ["", "Dairy", "Quarry"]
    app.press("Ctrl+Z")
    assert not app.document.modified


def test_a_table_pasted_into_the_machines_tab_is_of_machines(app):
    app.click(app.machines, 0, 0)
    app.will_answer(importing())
    app.paste("Name\tOperator\nLathe\tTurner A\nMill\tMiller A\nSaw\tSetter\n")
    assert app.column(app.machines, "Operator") == ["Turner A", "Miller A", "Setter"]
    assert app.document.instance.job_count == 4


def test_a_new_job_takes_its_place_among_the_due_dates(app):
    due = ["2026-03-05", "2026-03-02", "2026-03-04", ""]
    app.document.open(workshop(job_columns={"Due": due}, due_column="Due", ranks=[3, 1, 2, 4]))
    app.click(app.jobs, 2, 1)
    app.will_answer("Add")
    app.paste("Job\tSize\tDue\nrush\t1\t2026-03-03\n")
    assert app.document.instance.ranks.argsort().tolist() == [1, 4, 2, 0, 3]
    assert app.jobs.currentIndex().row() == 2


def test_jobs_that_are_added_to_a_price_list_leave_it_one(app):
    app.document.open(fleet_for_deadline(Instance([4, 4], [1]), 4))
    app.will_answer("Add")
    app.paste("Job\tSize\ncut\t4\nweld\t4\n")
    assert app.document.instance.job_count == 4 and app.document.instance.any_number
    assert "all that there are" not in app.views.notice.text.toPlainText()
