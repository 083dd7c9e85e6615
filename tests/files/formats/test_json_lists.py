import json

import pytest

from solver_core import InputError

RECORDS = [{"name": "a", "duration": 5}, {"name": "b", "duration": 7}, {"name": "c", "duration": 1}]
TIMES = {"a": 5, "b": 7, "c": 1}


@pytest.mark.parametrize(
    ("content", "unit"),
    [
        ({"jobs": RECORDS}, ""),
        ({"version": 1, "count": 3, "tags": ["x"], "data": {"items": RECORDS}}, ""),
        ({"_meta": "Weekly", **TIMES, "total": 13}, "s"),
        ({"version": 2, "generated": "2026-01-05", "_info": {"runs": 4}, **TIMES}, "s"),
        ({"count": 3, "seed": 5, "workers": 4, "tests": RECORDS, "summary": {"time": 13}}, ""),
        ({"name": list(TIMES), "time": list(TIMES.values())}, ""),
        ({"timings_ms": TIMES}, "ms"),
        ({"timings": TIMES, "unit": "minutes"}, "min"),
        ({name: {"seconds": time, "status": "ok"} for name, time in TIMES.items()}, "s"),
        ([RECORDS[0], RECORDS[1] | {"remark": "slow"}, RECORDS[2]], ""),
        ("\n".join(map(json.dumps, RECORDS)), ""),
    ],
)
def test_the_jobs_are_found(load, content, unit):
    instance = load(content if isinstance(content, str) else json.dumps(content)).instance
    assert dict(zip(instance.job_names.tolist(), instance.sizes[:, 0], strict=True)) == TIMES
    assert instance.time_unit == unit


def test_a_test_may_be_named_like_a_remark(load):
    times = {"__tests__/a.js": 1, "_base": 2, "metadata": 3, "version": 4.5}
    assert load(json.dumps(times)).instance.job_names.tolist() == list(times)


def test_keys_with_escapes_and_the_last_entry_are_read(load):
    times = {'a::b["x"]': 1.5, "\\" * 99 + "c": 2, "d::é": 3, "e::f": 4}
    instance = load(json.dumps(times, indent=4), ".test_durations").instance
    assert dict(zip(instance.job_names.tolist(), instance.sizes[:, 0], strict=True)) == times


@pytest.mark.parametrize("remark", [['"]' * 10**5], ["]"] * 5000], ids=["escapes", "strings"])
def test_brackets_in_skipped_strings_close_nothing(load, remark):
    text = json.dumps({"_meta": remark, **TIMES})
    assert load(text).instance.job_names.tolist() == list(TIMES)
    with pytest.raises(InputError, match="cut off"):
        load(text[: len(text) // 2])


def test_two_lists_are_a_question(load):
    text = json.dumps({"unit": RECORDS, "e2e": RECORDS[:2]})
    with pytest.raises(InputError, match='"unit", "e2e"'):
        load(text)
    assert load(text, sheet="e2e").instance.job_count == 2


def test_a_small_list_does_not_take_the_place_of_the_entries(load):
    with pytest.raises(InputError, match='such as "a", or in "extra"'):
        load(json.dumps(TIMES | {"extra": {"x": 1}}))


def test_long_ids_keep_every_digit(load):
    text = '[{"id": 90071992547409931, "duration": 5}, {"id": 90071992547409933, "duration": 7}]'
    names = load(text, name_column="id").instance.job_names.tolist()
    assert names == ["90071992547409931", "90071992547409933"]


@pytest.mark.parametrize(
    "text",
    [
        '[{"name": "a", "size": 1, "x": DEEP}, {"name": "b", "size": 2}]',
        '{"_x": DEEP, "a": 1}',
        '{"$schema": DEEP, "machines": [{}], "jobs": []}',
    ],
)
def test_the_nesting_limit_holds(load, text):
    assert load(text.replace("DEEP", "[" * 60 + "]" * 60)).instance.machine_count
    with pytest.raises(InputError, match="limit of 64"):
        load(text.replace("DEEP", "[" * 64 + "]" * 64))
