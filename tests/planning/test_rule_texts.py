import numpy as np
import pytest

from solver_core.planning.rule_texts import (
    intervals_text,
    moment_text,
    names_text,
    read_intervals,
    read_names,
    read_signed_moments,
)
from solver_core.units.cells import CellError
from solver_core.units.time_style import TimeStyle

WEEK = TimeStyle("h", "h:mm", "2026-03-02 08:00", "Mon-Fri 08:00-16:00")
STYLES = [TimeStyle(), TimeStyle("min"), TimeStyle("h", "h:mm"), TimeStyle("s", "h:mm:ss"), WEEK]


@pytest.mark.parametrize(
    "names", [("a", "b"), ("a, b",), ('5" pipe', '"x"', "a;b", " a", ""), None]
)
def test_names_read_back(names):
    assert read_names(names_text(names), {"a", "b", "a, b"}) == names


def test_names_are_typed_loosely():
    assert read_names(" a ;b,, a ", {"a", "b"}) == ("a", "b")
    assert read_names("Smith, J", {"Smith, J"}) == ("Smith, J",)


@pytest.mark.parametrize("style", STYLES)
def test_times_read_back_unrounded(style):
    spans = ((0.0, 1e-5), (1 / 3, 8.0), (8.0, 1200.5), (1e4, 1e12))
    assert np.allclose(read_intervals(style, intervals_text(style, spans)), spans, 1e-14, 0)
    dues = [-2.5, -1 / 3, 0.0, 8.0, 1 / 7, 1e12]
    texts = [moment_text(style, due, end=True) for due in dues]
    assert np.allclose(read_signed_moments(style, texts, end=True), dues, 1e-14, 0)


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("10-20, 30 to 40", ((10, 20), (30, 40))),
        ("Tue 10:00-12:00", ((10, 12),)),
        ("Tue - Wed", ((8, 24),)),
        ("2026-03-03 10:00 - 2026-03-04 09:00; 9:00-10:00", ((10, 17), (1, 2))),
        (" ", None),
    ],
)
def test_downtime_is_typed_as_people_write_it(text, spans):
    assert read_intervals(WEEK, text) == spans


@pytest.mark.parametrize("text", ["10", "10-", "20-10", "1-2-3", "a-b", "1,5-2,5", "1-inf"])
def test_what_is_no_span_is_refused(text):
    with pytest.raises(CellError):
        read_intervals(TimeStyle(), text)
