from math import inf

import pytest

from solver_core.files.vocabulary.headers import has_header
from solver_core.units.cells import CellError, parse_cell, parse_cells


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5), ("1.200", 1.2), ("1,200.5", 1200.5), ("1.200.000", 1.2e6), (" 1e-9 ", 1e-9),
        ("１２", 12), ("", inf), ("Cannot run", inf), ("1:30:00", 5400), ("2-03:00:00", 183600),
        ("1.02:00:00", 93600), ("1 day, 2:00:00", 93600), ("0:00:01,5", 1.5), ("1:30.5", 90.5),
        ("1:30 h", 5400), ("90 min", 5400), ("1H 30M", 5400), ("1h30", 5400), ("1m30.5s", 90.5),
        ("1.1h", 3960), ("2,5 Std.", 9000), ("250ms", 0.25), ("PT1H30M", 5400),
        ("1 hour and 5 minutes", 3900),
    ],
)  # fmt: skip
def test_values(text, value):
    assert parse_cell(text, time_unit="s") == value


@pytest.mark.parametrize(
    "text",
    ["x", "-3", "nan", "1e999", "1,200", "1:30", "1,2,3", "0:90:00", "30m 1h", "5M", "2-3", "3 kg"],
)
def test_refusals(text):
    with pytest.raises(CellError, match=text):
        parse_cell(text, time_unit="s")


def test_durations_come_in_the_unit_of_the_plan_and_only_for_times():
    assert parse_cell("1h 30m", time_unit="min") == 90
    with pytest.raises(CellError):
        parse_cell("1h")
    with pytest.raises(CellError, match="no unit of time"):
        parse_cell("1h", time_unit="")
    with pytest.raises(CellError, match="frames"):
        parse_cell("1h", time_unit="frames")


def test_a_column_settles_its_decimal_mark_and_names_its_bad_cell():
    assert parse_cells(["1,200", "2,5"]).tolist() == [1.2, 2.5]
    assert parse_cells(["1,200", "2.5"]).tolist() == [1200, 2.5]
    with pytest.raises(CellError) as refusal:
        parse_cells(["1", "2", "x"])
    assert refusal.value.index == 2


def test_a_header_is_told_from_a_range_of_cells():
    assert has_header("Job\tDuration\na\t4\n")
    assert not has_header("test\t3\nb\t4\n")
    assert not has_header("test\nbuild\n")
