import pytest

from solver_core.units.conversion import convert


@pytest.mark.parametrize(
    ("time", "unit", "wanted", "result"),
    [(0.043, "s", "ms", 43), (90, "minutes", "h", 1.5), (2, "d", "Std.", 48), (7, "px", "px", 7)],
)
def test_round_times_stay_round(time, unit, wanted, result):
    assert convert(time, unit, wanted) == result
