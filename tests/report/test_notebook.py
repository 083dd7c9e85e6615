from xml.etree import ElementTree

import numpy as np
import pytest

from solver_core import Instance, Result, Schedule, Status

SVG = "{http://www.w3.org/2000/svg}"


def bars(schedule):
    return list(ElementTree.fromstring(schedule._repr_svg_()).iter(SVG + "rect"))


def test_bars_are_as_long_as_their_jobs_and_names_stay_text():
    instance = Instance([3, 1, 2], [1, 1], job_names=["<b>&", "\0", "c"], busy_until=[0, 1])
    schedule = Schedule(instance, [0, 0], [0, 0, 1])
    assert [(bar[0].text, float(bar.get("width")) + 1) for bar in bars(schedule)] == [
        ("<b>&: 0 to 3", 450), ("\\x00: 3 to 4", 150), ("Busy until 1", 150), ("c: 1 to 3", 300),
    ]  # fmt: skip
    result = Result(status=Status.OPTIMAL, schedule=schedule, lower_bound=4, seconds=0, method="")
    assert "Cost 4. Proven optimal" in (html := result._repr_html_()) and "<b>&:" not in html


def test_a_large_plan_stays_a_small_picture():
    count = 100_000
    schedule = Schedule(Instance(np.ones(count), np.ones(100)), [0] * 100, np.arange(count) % 100)
    assert len(bars(schedule)) < 4000 and "Not shown: 40 more machines" in schedule._repr_svg_()


@pytest.mark.parametrize("sizes", [[], [0], [1e-300], [1e100]])
def test_extreme_sizes_are_drawn(sizes):
    assert len(bars(Schedule(Instance(sizes, [1]), [0], [0] * len(sizes)))) == len(sizes)
