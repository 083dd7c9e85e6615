import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver_core import InputError, Instance, Schedule
from solver_core.planning.due_dates import due_times, late_jobs, suggested_due_column
from solver_core.planning.rescaling import suggested_format
from solver_core.units.time_style import TimeStyle

MONDAY = "2026-03-02 08:00"
OFFICE = TimeStyle("h", "h:mm", MONDAY, "Mon-Fri 08:00-16:00")


@pytest.mark.parametrize(
    ("style", "value", "text"),
    [
        (TimeStyle("s", "h:mm"), 103_500, "28:45 h"),
        (TimeStyle("s", "h:mm"), 10, "0:00:10 h"),
        (TimeStyle("min", "h:mm:ss"), 90.5, "1:30:30 h"),
        (TimeStyle("s"), 103_500, "103,500 s"),
        (TimeStyle("shifts", "h:mm"), 1 / 3, "0.33333 shifts"),
    ],
)
def test_durations_are_rounded_and_name_their_unit(style, value, text):
    assert style.duration(value) == text


def test_under_h_mm_a_bare_number_is_hours():
    typed = ["1:30", "1.5", "90 min", "1h30", "1:30:00", ""]
    assert TimeStyle("s", "h:mm").read_durations(typed).tolist() == [5400] * 5 + [math.inf]
    with pytest.raises(InputError, match="could be hours and minutes"):
        TimeStyle("s").read_durations(["1:30"])


@given(st.floats(1e-6, 1e12), st.sampled_from(["s", "min", "h"]), st.sampled_from(["", "h:mm"]))
def test_an_exact_duration_reads_back(value, unit, clock):
    style = TimeStyle(unit, clock)
    assert style.read_durations([style.exact_duration(value)])[0] == pytest.approx(value, 1e-14)


def test_moments_skip_nights_and_weekends():
    starts = [OFFICE.moment(hours) for hours in (0, 8, 9.5, 40)]
    assert starts == ["Mon 08:00", "Tue 08:00", "Tue 09:30", "Mon 9 Mar 08:00"]
    ends = [OFFICE.moment(hours, end=True) for hours in (0, 8, 8 + 1e-12, 40, 1e30)]
    assert ends == ["Mon 08:00", "Mon 16:00", "Mon 16:00", "Fri 16:00", "1e+30 h"]
    assert OFFICE.off_spans(80, 170).tolist() == [[80, 96], [104, 168]]
    assert OFFICE.ticks(0, 30, 3) == [(4, "Mon 12:00"), (16, "Tue 00:00"), (28, "Tue 12:00")]


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Tue 10:30", 10.5),
        ("tuesday 2pm", 14),
        ("12:00", 4),
        ("Wed", 24),
        ("Sat 12:00", 40),
        ("2026-03-09 09:00", 41),
        ("Mon 9 Mar 09:00", 41),
        ("3.3.2026", 16),
        ("13/3/26", 80),
        ("3 h", 3),
        ("30:00", 30),
    ],
)
def test_a_deadline_is_typed_as_a_time_or_a_duration(text, hours):
    assert OFFICE.read_moments([text], end=True)[0] == hours


@pytest.mark.parametrize(("style", "text"), [(OFFICE, "3/4/2026"), (TimeStyle("h"), "Tue 10:00")])
def test_a_date_that_is_not_certain_is_refused(style, text):
    with pytest.raises(InputError):
        style.read_moments([text])


@pytest.mark.parametrize(
    "hours", ["", "22-6", "Mon-Fri 8-12, 13-17; Sat 8am to 1pm", "Sun-Thu 22:00-06:00", "Tue, Thu"]
)
@given(minutes=st.integers(0, 40_000), end=st.booleans())
def test_a_shown_moment_reads_back(hours, minutes, end):
    style = TimeStyle("min", "h:mm", "2026-03-04 09:10", hours)
    assert style.read_moments([style.moment(minutes, end=end)])[0] == minutes


@pytest.mark.parametrize(
    "setting",
    [
        {"start_date": "next week"},
        {"working_hours": "8-16 Mon-Fri"},
        {"working_hours": "Mon 8-25"},
        {"time_format": "mm"},
    ],
)
def test_a_bad_setting_is_refused(setting):
    with pytest.raises(InputError, match="must"):
        Instance([1], [1], **setting)


def test_a_job_is_late_after_the_end_of_its_due_day():
    due = ["2026-03-02", "2026-03-02", "", "soon"]
    instance = Instance([28_800, 60, 600, 600], [1], time_unit="s", job_columns={"Due date": due})
    assert (suggested_format(instance), suggested_due_column(instance)) == ("h:mm", "Due date")
    instance = instance.replace(start_date=MONDAY, working_hours="8-16", due_column="Due date")
    assert late_jobs(Schedule(instance, [0], [0] * 4)).tolist() == [False, True, False, False]
    assert math.isnan(due_times(instance)[3])
