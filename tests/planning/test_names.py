from solver_core import Instance, Loaded
from solver_core.planning.homes import with_homes
from solver_core.planning.names import rows_by_name


def test_repeated_names_pair_up_in_order_and_a_leading_dot_slash_is_ignored():
    assert rows_by_name(["a", "./b", "a"], ["b", "a", "c", "a", "a"]).tolist() == [1, 0, -1, 2, -1]


def test_homes_are_matched_the_same_way():
    jobs = Loaded(Instance([1, 1], [1, 1], job_names=["./a.rb", "b.rb"]))
    assert with_homes(jobs, [("b.rb", 0), ("a.rb", 1)]).instance.homes.tolist() == [1, 0]
