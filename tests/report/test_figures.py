"""The command and Python say what the window says."""

import json

import pytest

from solver_core import Instance, Result, Schedule, Status, read, solve, write
from solver_core.cli import main
from solver_core.report.figures import figures

SHOP = Instance([90_900, 60], [1, 1], time_unit="s", time_format="h:mm")


def test_the_summary_has_the_window_s_figures_in_the_file_s_format(tmp_path, capsys):
    write(tmp_path / "shop.json", SHOP)
    main([str(tmp_path / "shop.json")])
    result = solve(SHOP)
    assert figures(result.schedule) == {"Makespan": "25:15 h"}
    for text in capsys.readouterr().out, str(result), result._repr_html_():
        assert "Cost 25:15 h." in text and "90,900" not in text


def test_a_list_s_long_durations_read_as_hours_but_are_saved_in_a_plain_file(tmp_path, capsys):
    (tmp_path / "jobs.csv").write_text("job,time\ncut,1h 30m\nweld,45 min\n")
    main([str(tmp_path / "jobs.csv"), "--machines", "1", "-o", str(tmp_path / "plan.json")])
    assert "Cost 2:15 h." in capsys.readouterr().out
    assert json.loads((tmp_path / "plan.json").read_text())["version"] == 1


def test_a_bound_is_rounded_down():
    plan = Schedule(Instance([1], [1]), [0], [0])
    result = Result(status=Status.FEASIBLE, schedule=plan, lower_bound=2 / 3, seconds=0, method="")
    assert "Lower bound  0.66666\n" in str(result)


@pytest.mark.parametrize(
    ("settings", "text", "deadline"),
    [
        ({"time_unit": "d"}, "1:30", 1.5 / 24),
        ({"time_unit": "s", "time_format": "h:mm"}, "1:30", 5400),
        ({"time_unit": "s", "time_format": "h:mm"}, "5400", 5400),
        ({"time_unit": "h", "start_date": "2026-03-02 08:00"}, "Tue 10:00", 26),
    ],
)
def test_a_deadline_is_read_as_the_window_reads_it(tmp_path, settings, text, deadline):
    write(tmp_path / "plan.json", Instance([0], [1], **settings))
    assert read(tmp_path / "plan.json", deadline=text).instance.deadline == pytest.approx(deadline)
