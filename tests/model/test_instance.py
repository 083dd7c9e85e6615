import math

import numpy as np
import pytest

from solver_core import InputError, Instance


def test_flat_columns_stand_for_every_type():
    instance = Instance([3, 4], [1], activation_costs=[2], type_names=["A", "B"])
    assert instance.sizes.tolist() == [[3, 3], [4, 4]]
    assert instance.activation_costs.tolist() == [[2, 2]]
    assert instance.job_names.tolist() == ["Job 1", "Job 2"]


def test_an_instance_cannot_change():
    sizes = np.array([[1.0], [2.0]])
    instance = Instance(sizes, [1])
    sizes[0] = 9
    assert instance.sizes[0, 0] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.sizes[0] = 9
    with pytest.raises(AttributeError):
        instance.psi = 0


def test_replace_checks_and_shares_untouched_columns():
    instance = Instance([1, 2], [1])
    other = instance.replace(psi=0.5)
    assert other.sizes is instance.sizes
    assert not other.same_data(instance)
    assert other.replace(psi=1).same_data(instance)
    with pytest.raises(InputError):
        instance.replace(psi=2)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sizes": [1, -2]}, r'Job 2 \("Job 2"\): the size must be 0 or more, not -2'),
        ({"sizes": [math.nan, 2]}, "Job 1.*not nan"),
        ({"sizes": [[1], [2, 3]]}, "rows of equal length"),
        ({"speeds": [1, 0]}, "Machine 2.*speed must be a number above 0"),
        ({"penalties": [1]}, "penalties have shape"),
        ({"pins": [0, 2]}, "Job 2.*machine that does not exist"),
        ({"pins": [0.5, 1]}, "whole numbers"),
        ({"machine_names": ["a", "a"]}, '2 machines are named "a"'),
        ({"phi": 1}, "phi must be above 1"),
        ({"budget": -1}, "budget must be 0 or more"),
        ({"sizes": [1, 1e30], "psi": 0, "phi": 16}, "Job 2.*overflows"),
        ({"penalties": [1e308, 1e308]}, "penalty is so large"),
    ],
)
def test_bad_data_names_the_offender(changes, words):
    with pytest.raises(InputError, match=words):
        Instance(**{"sizes": [1, 2], "speeds": [1, 1]} | changes)
