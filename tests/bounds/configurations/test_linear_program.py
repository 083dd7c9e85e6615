import pytest

from solver_core.bounds.configurations.linear_program import LinearProgram


def covering(tick=lambda seconds: None):
    """Two rows of demand 1 and 2, a column for each at costs 3 and 5, and a row without limits."""
    lp = LinearProgram(tick)
    first, free, second = lp.add_row(low=1), lp.add_row(), lp.add_row(low=2)
    lp.add_column(3, [(first, 1.0), (free, 1.0)])
    lp.add_column(5, [(second, 1.0)])
    return lp


def test_a_solution_has_values_and_duals():
    vertex = covering().solve()
    assert vertex.objective == 13
    assert vertex.values.tolist() == [1, 2]
    assert vertex.duals.tolist() == [3, 0, 5]


def test_columns_and_limits_can_change_between_solves():
    lp = covering()
    lp.solve()
    both = lp.add_column(6, [(0, 1.0), (2, 1.0)])
    assert lp.solve().objective == 11
    lp.limit_column(both, 0, 0.5)
    assert lp.solve().objective == 12


def test_after_a_failure_every_row_is_still_in_its_place():
    lp = covering()
    lp.limit_column(0, 0, 0.5)
    assert lp.solve() is None
    lp.limit_column(0, 0, 1)
    assert lp.solve().duals.tolist()[1:] == [0, 5]


def test_the_tick_can_abandon_a_solve():
    def stop(seconds):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        covering(stop).solve()
