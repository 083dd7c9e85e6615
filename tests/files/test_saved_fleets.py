"""A saved fleet answers as the lists that it came from do."""

import json
from pathlib import Path

import pytest

from solver_core import Instance, Schedule, fleet_for_deadline, read, solve, write
from solver_core.cli import main
from solver_core.planning.fleet import allow_off

SAMPLES = Path(__file__).parent / "samples"
OLD, NEW = SAMPLES / "version-2-fleet.json", SAMPLES / "version-3.json"


@pytest.mark.parametrize("sample", [OLD, NEW])
@pytest.mark.parametrize(("deadline", "spend"), [(12, 4.16), (8, 6.58), (5, 11.35), (4, 16.38)])
def test_another_deadline_buys_the_machines_that_it_needs(sample, deadline, spend, capsys):
    assert main([str(sample), "--deadline", str(deadline), "--gap", "0", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(spend))
    assert len(result["machines"]) == len(result["machine_types"])


def test_version_2_is_migrated_with_a_note_and_saved_as_version_3(tmp_path):
    loaded = read(OLD)
    assert loaded.instance.any_number and "were read as a price list" in loaded.notes[0]
    write(tmp_path / "plan.json", loaded.schedule)
    assert (tmp_path / "plan.json").read_text() == NEW.read_text()
    assert read(NEW).notes == ()


def test_an_old_fleet_that_is_too_small_keeps_its_answer_and_says_so(tmp_path):
    (path := tmp_path / "plan.json").write_text(
        OLD.read_text().replace('"deadline": 24', '"deadline": 8')
    )
    loaded = read(path)
    assert not loaded.instance.any_number and "all that there are" in loaded.notes[0]
    assert solve(loaded.instance).cost == pytest.approx(7.3)


def test_a_deadline_that_is_edited_by_hand_adds_machines(tmp_path):
    (path := tmp_path / "plan.json").write_text(
        NEW.read_text().replace('"deadline": 24', '"deadline": 4')
    )
    assert read(path).instance.machine_count >= 8


def test_given_machines_that_look_like_a_fleet_stay_given(tmp_path):
    given = allow_off(Instance([3, 3], [1, 1], deadline=6, minimise="spend"))
    write(tmp_path / "plan.json", given)
    loaded = read(tmp_path / "plan.json")
    assert loaded.instance.same_data(given) and loaded.notes == ()


def test_finishing_soonest_uses_the_file_s_machines_and_says_so(capsys):
    assert main([str(NEW), "--minimise", "time", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert len(result["machines"]) == 4 and "4 machines were used" in result["notes"][0]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main([*line.split(), "--json"])
        out, err = capsys.readouterr()
        return json.loads(out) if status != 2 else err

    return run


def fleet(count, deadline, price=1, **changes):
    return fleet_for_deadline(Instance([3] * count, [1]), deadline, {"A": price}).replace(**changes)


def test_homes_on_machines_that_are_not_held_yet_still_count(run):
    write("tight.json", solve(fleet(6, 3)).schedule)
    write("loose.json", fleet(6, 6))
    result = run("loose.json --from tight.json --max-moves 0")
    assert (result["cost"], result["moved"], result["notes"]) == (6, [], [])


def test_the_machines_that_homes_call_for_are_in_the_result(run):
    write("old.json", Schedule(fleet(2, 6), [1], [0, 0]))
    write("new.json", fleet(3, 6, max_moves=0))
    result = run("new.json --from old.json")
    assert result["cost"] == 2 and None not in result["assignment"]
    assert len(result["machines"]) == len(result["loads"])


def test_saved_fleets_merge_only_if_they_are_the_same_price_list(run):
    for name, instance in {
        "a": fleet(2, 6),
        "b": fleet(6, 6),
        "dear": fleet(6, 6, price=9),
        "soon": fleet(6, 3),
        "pinned": fleet(6, 6, pins=[2, *[-1] * 5]),
    }.items():
        write(f"{name}.json", instance)
    assert run("--merge a.json b.json")["cost"] == 4
    for other in "dear", "soon", "pinned":
        assert "cannot be merged" in run(f"--merge a.json {other}.json")


def test_a_saved_fleet_as_the_machines_of_a_list_is_said_to_be_closed(run):
    Path("jobs.csv").write_text("job,time\ncut,3\n")
    write("fleet.json", fleet(2, 3))
    assert "2 machines were taken as all" in str(run("jobs.csv --machines fleet.json")["notes"])
