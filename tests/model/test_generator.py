import pytest

from solver_core import InputError, Options, solve
from solver_core.model.generator import KINDS, generate


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("jobs", "machines"), [(0, 1), (12, 1), (12, 2), (40, 7)])
def test_every_kind_is_feasible(kind, jobs, machines):
    instance = generate(kind, jobs, machines, seed=3)
    assert (instance.job_count, instance.machine_count) == (jobs, machines)
    assert solve(instance, Options(method="greedy")).schedule is not None


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides(kind):
    assert generate(kind, 20, 4, 1).same_data(generate(kind, 20, 4, 1))
    assert (generate(kind, 20, 4, 1).sizes != generate(kind, 20, 4, 2).sizes).any()


def test_an_unknown_kind_is_refused():
    with pytest.raises(InputError, match="related"):
        generate("other", 1, 1)
