"""Columns that change what a row's size means."""

import pytest

from solver_core import InputError


@pytest.mark.parametrize(
    ("text", "sizes", "unit"),
    [
        ("job,time,unit\na,2,h\nb,30,min\nc,45,s\n", [7200, 1800, 45], "s"),
        ("job,time unit,time\na,Hours,1.1\nb,h,3\n", [1.1, 3], "h"),
        ("Auftrag;Dauer;Einheit\na;1,5;Std.\nb;30;Min\n", [5400, 1800], "s"),
        ("job,time (min),unit\na,2,h\nb,30,\n", [120, 30], "min"),
        ("a,2,hours\nb,30,min\n", [7200, 1800], "s"),
        ("job,length,unit\na,2,m\nb,30,m\n", [2, 30], ""),
        ("job,time,unit\na,2,press\nb,30,lathe\n", [2, 30], ""),
    ],
)
def test_a_column_of_units_is_applied(load, text, sizes, unit):
    instance = load(text).instance
    assert (instance.sizes[:, 0].tolist(), instance.time_unit) == (sizes, unit)


@pytest.mark.parametrize(
    ("row", "cause"), [("c,1,shift", '"shift" is not a unit of time'), ("c,1,", "has no unit")]
)
def test_a_row_without_a_known_unit_is_refused(load, row, cause):
    with pytest.raises(InputError, match=f"Row 4.*{cause}"):
        load(f"job,time,unit\na,2,h\nb,30,min\n{row}\n")


def test_repeating_rows_is_reported(load):
    (note,) = load("suite,count,time\na,100,5\nb,200,6\n").notes
    assert '"count" repeats the rows: 2 rows became 300 jobs' in note


def test_a_total_time_is_not_multiplied_by_the_quantity(load):
    loaded = load("Part,Qty,Total time\nbolt,300,10\nnut,200,15\n")
    assert loaded.instance.sizes[:, 0].tolist() == [10, 15]
    assert loaded.notes == ('Column not used: "Qty".',)
