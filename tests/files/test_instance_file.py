import errno
import json
import os
import threading
from math import inf
from pathlib import Path

import jsonschema
import numpy as np
import pytest

from solver_core import Cancelled, InputError, Instance, Options, read, solve, write
from solver_core.files.instance.file import read_instance, write_instance
from solver_core.files.resources import examples, resource_path
from solver_core.model.fields import FIELDS, Owner
from solver_core.model.generator import generate

SAMPLE = Path(__file__).parent / "samples" / "version-1.json"
TEXT = SAMPLE.read_text(encoding="utf-8")
RULES = SAMPLE.with_name("version-2.json")
SCHEMA = json.loads(resource_path("instance.schema.json").read_text())


def test_a_file_of_version_1_opens_with_its_schedule_costed():
    loaded = read(SAMPLE)
    assert loaded.instance.job_names.tolist() == ["train", "prüfen", "train"]
    assert loaded.instance.pins.tolist() == [0, -1, -1]
    assert loaded.schedule.cost == 0.5 * 8 + 0.5 * (64 + 16) + 2.5
    assert (loaded.notes, loaded.imported) == ((), False)


def test_a_file_of_version_2_opens_with_every_rule():
    loaded = read(RULES)
    instance = loaded.instance
    assert instance.only_on.tolist() == [{0, 1}, None, None, frozenset()]
    assert instance.homes.tolist() == [0, 0, -1, -1]
    assert instance.together.tolist() == ["frame", "", "frame", ""]
    assert (instance.capacities.tolist(), instance.demands.tolist()) == ([3, inf], [2, 1, 1, 1])
    assert (instance.deadline, instance.max_moves, instance.minimise) == (12, 1, "spend")
    assert instance.job_columns["Customer"].tolist() == ["Müller", "", "Ito", ""]
    assert (loaded.schedule.loads.tolist(), loaded.schedule.cost) == ([8.5, 2], 2 + 3 + 7)


@pytest.mark.parametrize("sample", [SAMPLE, RULES], ids=lambda path: path.stem)
def test_the_full_form_is_written_in_the_lowest_version_that_holds_it(tmp_path, sample):
    write(tmp_path / "copy.json", read(sample).schedule)
    written = json.loads((tmp_path / "copy.json").read_text(encoding="utf-8"))
    assert written == json.loads(sample.read_text(encoding="utf-8"))
    jsonschema.validate(written, SCHEMA)


@pytest.mark.parametrize("field", FIELDS, ids=lambda field: field.name)
def test_the_schema_knows_every_field(field):
    holder = SCHEMA if field.owner is Owner.PLAN else SCHEMA["properties"][field.owner.value]
    assert field.key in holder.get("items", holder)["properties"]


def test_null_is_no_rule(saved, tmp_path):
    text = """{"version": 2, "deadline": null, "max_moves": null, "objective": {"minimise": null},
        "machines": [{"busy_until": null, "capacity": null}],
        "jobs": [{"size": 3, "demand": null, "only_on": null, "apart": null, "home": null}]}"""
    jsonschema.validate(json.loads(text), SCHEMA)
    instance = read(saved(text, "plain.json")).instance
    assert instance.same_data(Instance([3], [1]))
    write(tmp_path / "copy.json", instance)
    assert '"version": 1' in (tmp_path / "copy.json").read_text()


def test_a_rule_that_few_of_many_jobs_have_keeps_its_rows(tmp_path):
    rare = np.isin(np.arange(6000), [3000, 5999])
    instance = generate("full", 6000, 3).replace(
        demands=np.where(rare, 4, 1),
        homes=np.where(rare, 2, -1),
        apart=np.where(rare, "x", ""),
        only_on=[[1, 2] if is_rare else None for is_rare in rare],
    )
    write(tmp_path / "rare.json", instance)
    assert read(tmp_path / "rare.json").instance.same_data(instance)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('["saw", "mill"]', '["saw", "mil"]', 'Job 1.*"only_on" names "mil".*mean "mill"'),
        ('["saw", "mill"]', '"saw"', 'Job 1.*"only_on" must be a list'),
        ('["saw", "mill"]', '["saw", [2]]', 'Job 1.*"only_on".*not a list'),
        ('"home": "saw"', '"home": "lathe"', 'Job 1.*"home" names "lathe"'),
        ('"demand": 2', '"demand": -2', "Job 1.*demand.*-2"),
        ('"together": "frame"', '"together": 4', 'Job 1.*"together" must be text'),
        ('"Müller"', "7", 'Job 1.*"columns" must be text'),
        ('"max_moves": 1', '"max_moves": 1.5', "whole number"),
        ('"spend"', '"money"', '"time" or "spend"'),
    ],
)
def test_bad_rules_name_the_place_and_the_cause(saved, old, new, message):
    text = RULES.read_text(encoding="utf-8").replace(old, new, 1)
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        read(saved(text, "bad.json"))


def test_the_short_form_has_defaults(saved):
    text = '{"jobs": [{"size": 3}, {"size": [1, null]}], "machines": [{}, {"speed": 2}]}'
    jsonschema.validate(json.loads(text), SCHEMA)
    expected = Instance([[3, 3], [1, inf]], [1, 2])
    assert read(saved(text, "short.json")).instance.same_data(expected)


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.path.stem)
def test_examples_fit_the_schema_and_can_be_solved(example):
    jsonschema.validate(json.loads(example.path.read_text(encoding="utf-8")), SCHEMA)
    assert solve(read(example.path).instance, Options(method="greedy")).schedule is not None


def test_every_example_is_listed():
    assert {e.path for e in examples()} == set(resource_path("examples").iterdir())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"penalty": 40', '"penalty" 40', "Line 14, column 57: This is not valid JSON"),
        (TEXT[400:], "", "cut off"),
        (TEXT, TEXT + "{}", "more text"),
        ('"penalty": 40', '"penality": 40', r'Job 1 \("train"\).*"penality".*mean "penalty"'),
        ('"budget"', '"budjet"', '"budjet".*mean "budget"'),
        ('"phi"', '"fi"', 'objective.*"fi"'),
        ('"assignment"', '"asignment"', 'schedule.*"asignment"'),
        ('"version": 1', '"setup": 3, "version": 4', "version 4.*newer"),
        ("loadbal-instance", "other", '"format" must be'),
        ("90", "NaN", 'Job 1.*"size".*NaN'),
        ("90", "1e999", "Job 1.*too large"),
        ("90", "9" * 5000, "Job 1.*too large"),
        ("90", "1e200", "Job 1.*overflows"),
        ("90", "-90", 'Job 1.*"CPU".*-90'),
        ("90", '"90"', 'Job 1.*the text "90"'),
        ("90", "true", "Job 1.*true"),
        ("[null, 4, null]", "[4]", "Job 2.*1 value for 3 types"),
        ('"size": [null, 4, null], ', "", 'Job 2.*"size" is missing'),
        ('"speed": 1,', '"speed": 0,', "node-2.*speed"),
        ('"speed": 1,', '"speed": 1, "speed": 2,', '"speed" appears twice'),
        ('"pin": "node-1"', '"pin": "node-9"', 'Job 1.*pinned to "node-9"'),
        ('"prüfen"', '"\\ud800"', "Job 2.*Unicode"),
        ('"budget": 9', '"budget": ' + "[" * 100_000, "Nested deeper"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_files_name_the_place_and_the_cause(saved, old, new, message):
    with pytest.raises(InputError, match=f"bad.json: .*{message}"):
        read(saved(TEXT.replace(old, new, 1), "bad.json"))


def test_a_schedule_that_no_longer_fits_is_left_out_and_reported(saved):
    loaded = read(saved(TEXT.replace('"budget": 9', '"budget": 8'), "edited.json"))
    assert loaded.schedule is None
    assert "over the budget of 8" in loaded.notes[0]


def test_what_is_no_file(tmp_path):
    with pytest.raises(InputError, match="a folder"):
        read(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        read(tmp_path / "gone.json")


def test_a_long_file_is_read_in_batches_whatever_its_names_hold(tmp_path):
    instance = generate("full", 5000, 20)
    instance = instance.replace(job_names=[f'}}, {{"{k}],' for k in range(5000)])
    write_instance(tmp_path / "long.json", instance)
    fractions = []
    loaded = read_instance(tmp_path / "long.json", on_progress=fractions.append)
    assert loaded.instance.same_data(instance)
    assert len(fractions) > 5 and fractions[-1] == 1 and (np.diff(fractions) >= 0).all()


def test_reading_can_be_cancelled():
    stop = threading.Event()
    with pytest.raises(Cancelled):
        read(SAMPLE, on_progress=lambda _: stop.set(), stop=stop)


def test_a_failed_or_cancelled_save_leaves_the_old_file_alone(saved, monkeypatch):
    path, instance, stop = saved("old", "plan.json"), read(SAMPLE).instance, threading.Event()
    with pytest.raises(Cancelled):
        write_instance(path, instance, on_progress=lambda _: stop.set(), stop=stop)

    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="plan.json cannot be saved: the disk is full"):
        write_instance(path, instance)
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_instance(path, instance)
    assert [(file, file.read_text()) for file in path.parent.iterdir()] == [(path, "old")]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_saving_keeps_a_link_and_the_mode(saved, tmp_path):
    target, link = saved("old", "plan.json"), tmp_path / "link.json"
    target.chmod(0o600)
    link.symlink_to(target)
    write(link, read(SAMPLE).instance)
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o600
    assert read(target).instance.name == "Night batch"


def test_own_columns_outlast_the_last_job(tmp_path):
    instance = Instance([], [1], job_columns={"Customer": [], "Due": []}, due_column="Due")
    write(tmp_path / "plan.json", instance)
    assert read(tmp_path / "plan.json").instance.same_data(instance)


@pytest.mark.parametrize(("line", "cause"), [("// Monday", "comment"), ("```json", "code fence")])
def test_what_stands_above_the_json_is_named(saved, line, cause):
    path = saved(line + '\n{"machines": [{}], "jobs": [{"size": 3}]}', "plan.json")
    with pytest.raises(InputError, match=f"Line 1, column 1: .* remove the {cause}"):
        read(path)
