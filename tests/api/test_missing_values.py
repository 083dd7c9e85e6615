from math import inf, nan

import numpy as np
import pandas as pd
import pytest

from solver_core import InputError, Instance, Model, Options, balance, solve

GAPS = [None, nan, np.float32(nan), pd.NA, pd.NaT, np.datetime64("NaT", "s")]
SIZES = [3, 3, 3, 3, 2, 2]
LABELS = [None, None, None, None, 1, 1]


@pytest.mark.parametrize(
    "labels",
    [
        *([gap] * 4 + [1, 1.0] for gap in GAPS),
        *(np.array(LABELS, kind) for kind in ("f2", "f8", "O", "m8[s]", "M8[D]")),
        *(pd.Series(LABELS, dtype=kind) for kind in ("f8", "O", "Int64", "string", "category")),
        pd.Series([None] * 4 + ["2026-03-02"] * 2, dtype="datetime64[ns]"),
        np.array([nan] * 4 + ["a", "a"], np.dtypes.StringDType(na_object=nan)),
    ],
)
def test_an_empty_cell_is_no_label(labels):
    model = Model()
    for name in "abc":
        model.add_machine(name)
    for size, label in zip(SIZES, labels, strict=True):
        model.add_job("job", size, together=label)
    for instance in model.instance(), Instance(SIZES, [1, 1, 1], together=labels):
        assert instance.together_numbers.tolist() == [-1, -1, -1, -1, 0, 0]
    assert solve(Instance(SIZES, [1, 1], apart=labels)).cost == 8
    assert balance(SIZES, 3, together=labels).cost == 6
    assert balance(SIZES, 2, apart=labels).cost == 8


def test_labels_are_equal_as_their_values_are():
    def labels(values):
        return Instance([1] * len(values), [1], together=values).together.tolist()

    assert labels(["nan", "NaT", 1.0, 1, "1.0", 1.5]) == ["nan", "NaT", "1", "1", "1.0", "1.5"]
    assert labels(np.array([1, -0.0, 1.5, inf, nan])) == ["1", "0", "1.5", "inf", ""]
    ids = pd.Series([2**60, 2**60 + 1, None], dtype="Int64")
    assert labels(ids) == [str(2**60), str(2**60 + 1), ""]


@pytest.mark.parametrize("gap", GAPS)
def test_an_empty_cell_is_no_rule(gap):
    model = Model(["CPU", "GPU"], budget=gap, deadline=gap, max_moves=gap, time_unit=gap)
    model.add_machine("a", busy_until=gap, capacity=gap, columns=gap)
    rules = ["penalty", "pin", "only_on", "together", "apart", "demand", "home", "rank"]
    model.add_job("x", {"CPU": 1, "GPU": gap}, columns={"Team": gap}, **dict.fromkeys(rules, gap))
    names = {"machine_names": ["a"], "job_names": ["x"], "type_names": ["CPU", "GPU"]}
    plain = Instance([[1, inf]], [1], job_columns={"Team": [""]}, **names)
    assert model.instance().same_data(plain)
    gaps = dict.fromkeys(["pins", "homes", "only_on", "apart"], [gap])
    assert plain.replace(job_columns={"Team": [gap]}, deadline=gap, **gaps).same_data(plain)
    assert Options(gap=gap, workers=gap, seed=gap) == Options()


@pytest.mark.parametrize("gap", GAPS)
def test_a_size_is_required(gap):
    with pytest.raises(InputError, match='Job "cut" has no size'):
        balance({"cut": gap}, 2)
    with pytest.raises(InputError, match="Job 2.*the size must be"):
        Instance([1, gap], [1])


@pytest.mark.parametrize("rule", ["pins", "only_on", "homes"])
def test_whole_machines_are_found_in_a_column_with_gaps(rule):
    column = pd.Series([1, None, 1])
    assert balance([3, 1, 3], {1: 1, 2: 1}, max_moves=0, **{rule: column}).cost == 6
    assert solve(Instance([3, 1, 3], [1, 1], max_moves=0, **{rule: column.to_numpy()})).cost == 6


def test_names_and_own_columns_keep_their_spelling():
    assert balance([3], {1.0: 1}, pins=[1]).groups == {"1.0": [0]}
    instance = Instance([1, 2], [1], job_columns=pd.DataFrame({"Weight": [2.0, None]}))
    assert instance.job_columns["Weight"].tolist() == ["2.0", ""]
