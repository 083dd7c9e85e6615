import csv
import threading
from datetime import datetime, timedelta
from math import inf

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from hypothesis import assume, given
from hypothesis import strategies as st

from solver_core import Cancelled, InputError, Instance, Options, Schedule, read, solve, write
from solver_core.files.export.tables import write_jobs, write_machines, write_timetable

TRICKY = ["=1+1", "'=x", "-5", "@a", "<b>x</b>", "<r>x</r>", "a,b;c", 'say "hi"', "007", "Total"]
TRICKY += ["名前", "two\nlines", "n/a", "size", "# note", "1h", "_x0041_", "a\x01b", "---", "Off"]
letters = st.characters(categories=["L", "N", "P", "S"]) | st.just(" ")
names = st.sampled_from(TRICKY) | st.text(letters, min_size=1, max_size=8).map(str.strip).filter(
    len
)
numbers = st.sampled_from([0, 1, 2, 1.234, 0.1 + 0.2, 1e-9, 1e12]) | st.floats(1e-6, 1e9)
amounts = numbers | st.just(inf)


@st.composite
def instances(draw):
    def column(values, count, **options):
        return draw(st.lists(values, min_size=count, max_size=count, **options))

    jobs, machines, types = (draw(st.integers(least, 4)) for least in (0, 1, 1))
    return Instance(
        np.reshape(column(amounts, jobs * types), (jobs, types)),
        column(numbers.filter(bool), machines),
        activation_costs=np.reshape(column(amounts, machines * types), (machines, types)),
        penalties=column(amounts, jobs),
        pins=column(st.integers(-1, machines - 1), jobs),
        job_names=column(names, jobs),
        machine_names=column(names, machines, unique=True),
        type_names=draw(st.none() | st.just(column(names, types, unique=True))),
        time_unit=draw(st.sampled_from(["", "s", "min"])),
        name="jobs",
    )


def ends_like_a_total(names, amounts):
    values = np.where(np.isfinite(amounts), amounts, 0).reshape(len(names), -1 if len(names) else 1)
    return (
        len(names) > 2 and names[-1] == "Total" and np.isclose(values.sum(), 2 * values[-1].sum())
    )


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@given(instance=instances())
def test_tables_read_back_whole(tmp_path, suffix, instance):
    assume(not ends_like_a_total(instance.job_names, instance.sizes))
    assume(not ends_like_a_total(instance.machine_names, instance.speeds))
    jobs, machines = tmp_path / f"jobs{suffix}", tmp_path / f"machines{suffix}"
    write_jobs(jobs, instance)
    write_machines(machines, instance)
    assert read(jobs, machines=machines).instance.same_data(instance)


@given(instance=instances(), budget=amounts, psi=st.floats(0, 1), name=st.text())
def test_the_instance_file_reads_back_whole(tmp_path, instance, budget, psi, name):
    instance = instance.replace(budget=budget, psi=psi, name=name)
    schedule = solve(instance, Options(method="greedy")).schedule
    write(tmp_path / "plan.json", schedule or instance)
    loaded = read(tmp_path / "plan.json")
    assert loaded.instance.same_data(instance)
    if schedule is not None:
        assert loaded.schedule.assignment.tolist() == schedule.assignment.tolist()
        assert loaded.schedule.cost == schedule.cost


@pytest.fixture
def schedule():
    instance = Instance(
        [1, 4, 0.4, 3],
        [1, 2],
        penalties=[5, inf, inf, inf],
        job_names=["out", "=1+1", "Fräsen", "<b>x</b>"],
        machine_names=["slow", "fast"],
    )
    return Schedule(instance, [0, 0], [-1, 1, 1, 0])


def test_the_schedule_as_csv(tmp_path, schedule):
    write(tmp_path / "plan.csv", schedule)
    text = (tmp_path / "plan.csv").read_bytes().decode()
    assert list(csv.reader(text.splitlines())) == [
        ["\ufeffjob", "machine", "type", "start", "end", "rejected"],
        ["<b>x</b>", "slow", "Standard", "0", "3", "no"],
        ["'=1+1", "fast", "Standard", "0", "2", "no"],
        ["Fräsen", "fast", "Standard", "2", "2.2", "no"],
        ["out", "", "", "", "", "yes"],
    ]


def test_the_schedule_as_xlsx_keeps_text_as_text(tmp_path, schedule):
    write(tmp_path / "plan.xlsx", schedule)
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert [cell.value for cell in sheet[3]] == ["=1+1", "fast", "Standard", 0, 2, "no"]
    assert sheet["A3"].data_type == "s"


def rows_of(path):
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_programs_get_six_columns_and_every_digit_whatever_the_display(tmp_path, suffix):
    display = {"time_format": "h:mm", "start_date": "2026-03-02 08:00", "time_unit": "min"}
    instance = Instance([10], [3], job_columns={"Customer": ["North"]}, **display)
    write(path := tmp_path / f"plan{suffix}", Schedule(instance, [0], [0]))
    if suffix == ".xlsx":
        rows = [list(map(str, row)) for row in openpyxl.load_workbook(path).active.values]
    else:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        rows = list(csv.reader(lines, delimiter="," if suffix == ".csv" else "\t"))
    assert rows == [
        ["job", "machine", "type", "start", "end", "rejected"],
        ["Job 1", "Machine 1", "Standard", "0", "3.33333333333333", "no"],
    ]


def test_the_timetable_names_its_unit_and_is_rounded(tmp_path):
    write_timetable(tmp_path / "plan.csv", Schedule(Instance([10], [3], time_unit="min"), [0], [0]))
    header, row = rows_of(tmp_path / "plan.csv")
    assert (header[3:], row[3:]) == (
        ["start", "end", "rejected", "unit"],
        ["0", "3.333", "no", "min"],
    )


def test_the_timetable_tells_clock_times_and_keeps_own_columns(tmp_path):
    instance = Instance(
        [8, 1.5],
        [1],
        time_unit="h",
        time_format="h:mm",
        start_date="2026-03-02 08:00",
        working_hours="8-16",
        due_column="Due",
        job_columns={"Due": ["", "2026-03-02"]},
        machine_columns={"Operator": ["=early"]},
    )
    for name in ("plan.csv", "plan.xlsx"):
        write_timetable(tmp_path / name, Schedule(instance, [0], [0, 0]))
    header, _, row = rows_of(tmp_path / "plan.csv")
    assert header[6:] == ["duration (h:mm)", "late", "Due", "Operator"]
    assert row[3:5] == ["Tue 2026-03-03 08:00", "Tue 2026-03-03 09:30"]
    assert row[6:] == ["1:30", "yes", "2026-03-02", "'=early"]
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx").active
    assert (sheet["E2"].value, sheet["G3"].value) == (datetime(2026, 3, 2, 16), timedelta(0, 5400))


def test_a_name_too_long_for_a_cell_is_refused_not_cut(tmp_path):
    with pytest.raises(InputError, match="row 2 has a text of more than 32,767"):
        write(tmp_path / "jobs.xlsx", Instance([1], [1], job_names=["x" * 32_768]))


def test_shards_replace_those_of_an_earlier_run(tmp_path, schedule):
    for name in ("shard-3.txt", "notes.txt"):
        (tmp_path / name).write_text("old\n")
    write(tmp_path, schedule)
    assert {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()} == {
        "shard-1.txt": "<b>x</b>\n",
        "shard-2.txt": "=1+1\nFräsen\n",
        "rejected.txt": "out\n",
        "notes.txt": "old\n",
    }


def test_an_unknown_ending_is_refused(tmp_path, schedule):
    with pytest.raises(InputError, match="must end in .json"):
        write(tmp_path / "plan.doc", schedule)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_rules_and_own_columns_read_back(tmp_path, suffix):
    instance = Instance(
        [5, 4, 3.5],
        [1, 2, 1],
        machine_names=["Old lathe", "Mill", "Saw"],
        name="jobs",
        time_unit="min",
        only_on=[[0, 2], None, [1]],
        together=["a", "", ""],
        apart=["", "b", "b"],
        demands=[1, 2, 0],
        homes=[2, -1, 0],
        busy_until=[0, 1.5, 0],
        capacities=[inf, 3, 0],
        job_columns={"Customer": ["=Dairy", "", "007"]},
        machine_columns={"Operator": ["early", "late", ""]},
    )
    jobs, machines = tmp_path / f"jobs{suffix}", tmp_path / f"machines{suffix}"
    write_jobs(jobs, instance)
    write_machines(machines, instance)
    assert read(jobs, machines=machines).instance.same_data(instance)


def test_cancel_while_a_workbook_is_packed_leaves_the_old_file(tmp_path, monkeypatch):
    stop, close = threading.Event(), xlsxwriter.Workbook.close
    monkeypatch.setattr(xlsxwriter.Workbook, "close", lambda book: (stop.set(), close(book)))
    (path := tmp_path / "jobs.xlsx").write_text("old")
    with pytest.raises(Cancelled):
        write_jobs(path, Instance([1], [1]), stop=stop)
    assert path.read_text() == "old"
