from datetime import timedelta
from math import inf

import numpy as np
import pandas as pd
import pytest

from solver_core import InputError, Instance, Model, Options, balance, fleet_for_deadline, read
from solver_core.model.fields import FIELDS, Content

HOUR = timedelta(hours=1)
MINUTES = np.array([90, 30], "m8[m]")


@pytest.mark.parametrize(
    "sizes",
    [
        [HOUR * 1.5, HOUR / 2],
        [np.timedelta64(90, "m"), pd.Timedelta("30min")],
        list(MINUTES.astype("m8[ns]")),
        *(MINUTES.astype(f"m8[{unit}]") for unit in ("m", "s", "us", "ns", "15m")),
        pd.Series(MINUTES),
        pd.DataFrame({"time": MINUTES}),
    ],
)
def test_sizes_go_into_the_unit_or_else_seconds(sizes):
    instance = Instance(sizes, [1], deadline=7200)
    assert (instance.sizes.tolist(), instance.time_unit) == ([[5400], [1800]], "s")
    assert Instance(sizes, [1], time_unit="hours").sizes.tolist() == [[1.5], [0.5]]
    assert balance(sizes, 1, deadline=7200).cost == 7200
    assert balance(sizes, 2, busy_until=HOUR, time_unit="min").cost == 150
    assert balance(sizes, deadline=1.5 * HOUR).cost == 2


@pytest.mark.parametrize("hour", [HOUR, np.timedelta64(60, "m"), pd.Timedelta("1h")])
def test_every_time_may_be_a_timedelta(hour, tmp_path):
    jobs = Instance([30], [1], time_unit="min")
    for field in FIELDS:
        if field.content in (Content.NUMBER, Content.PER_TYPE):
            change = {field.name: [hour] if field.is_column else hour}
            if field.is_time:
                assert np.all(getattr(jobs.replace(**change), field.name) == 60)
            else:
                with pytest.raises(InputError, match="must be a number"):
                    jobs.replace(**change)
    model = Model(["CPU", "GPU"], deadline=3 * hour)
    model.add_machine("a", busy_until=hour)
    model.add_job("x", {"GPU": hour})
    assert model.solve().cost == 7200
    assert fleet_for_deadline(jobs, hour).deadline == 60
    (tmp_path / "jobs.csv").write_text("job,time (min)\ncut,30\n")
    assert read(tmp_path / "jobs.csv", machines=1, deadline=hour).instance.deadline == 60
    assert Options(time_limit=hour).time_limit == 3600


def test_a_plain_number_among_timedeltas_is_in_the_unit():
    assert Instance([MINUTES[0], 2], [1], time_unit="h").sizes.tolist() == [[1.5], [2]]
    rows = [MINUTES.astype("m8[ns]"), np.array([0, inf])]
    assert Instance(rows, [1]).sizes.tolist() == [[5400, 1800], [0, inf]]
    frame = pd.DataFrame({"CPU": MINUTES, "GPU": [HOUR, pd.NaT]})
    assert balance(frame, {"GPU": 1, "CPU": 1}).cost == 3600


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sizes": [90], "deadline": HOUR}, "deadline.*plain sizes have no time_unit"),
        ({"sizes": [90], "busy_until": MINUTES}, "busy.until.*no time_unit"),
        ({"sizes": [MINUTES[0], 30]}, "sizes.*no time_unit"),
        ({"sizes": MINUTES, "time_unit": "shifts"}, '"shifts" is no unit of time'),
        ({"sizes": np.array([1], "m8[M]")}, "no fixed length"),
        ({"sizes": np.array([1], "M8[ns]")}, "must be a number"),
        ({"sizes": MINUTES, "deadline": pd.Timestamp("2026-03-02")}, "must be a number"),
        ({"sizes": MINUTES, "penalties": MINUTES.astype("m8[ns]")}, "must be a number"),
    ],
)
def test_a_time_without_one_meaning_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(speeds=[1, 1], **arguments)
    with pytest.raises(InputError, match=message):
        balance(machines=2, **arguments)
