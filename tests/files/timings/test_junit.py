import pytest

from solver_core import InputError


def report(suite, *cases):
    rows = "".join(f'<testcase classname="{c}" name="{n}" time="{t}"/>' for c, n, t in cases)
    return f'<testsuite name="{suite}">{rows}</testsuite>'


@pytest.mark.parametrize(
    ("suite", "owner", "name", "expected"),
    [
        ("pytest", "src.Shop.test_a", "test_b", "src/Shop/test_a.py::test_b"),
        ("pytest", "Shop.Cart_test.TestA", "test_b", "Shop/Cart_test.py::TestA::test_b"),
        ("pytest", "", "tests.test_skipped", "tests/test_skipped.py"),
        ("Parser", "Parser", "ParserAccepts", "Parser.ParserAccepts"),
        ("dotnet", "Shop.Cart", "Shop.Cart.Adds", "Shop.Cart.Adds"),
        ("Mocha Tests", "dial", "turns", "dial turns"),
        ("dial", "turns", "dial turns", "dial turns"),
        ("go", "shop", "TestCart/empty", "shop.TestCart/empty"),
    ],
)
def test_a_name_is_the_one_that_its_runner_selects_by(load, suite, owner, name, expected):
    assert load(report(suite, (owner, name, 1))).instance.job_names.tolist() == [expected]


def test_a_repeated_test_is_one_job_with_the_sum(load):
    loaded = load(report("java", ("A", "a", "1,200.5"), ("A", "b", 2), ("A", "a", "0.25")))
    assert loaded.instance.sizes[:, 0].tolist() == [1200.75, 2]
    assert 'added up for 1 test listed more than once: "A.a"' in " ".join(loaded.notes)


@pytest.mark.parametrize("time", ["-1", "slow", "1,200"])
def test_a_sum_hides_no_bad_time(load, time):
    with pytest.raises(InputError, match=f'"{time}" of "A.a"'):
        load(report("java", ("A", "a", 5), ("A", "a", time)))
