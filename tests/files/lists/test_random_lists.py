"""Whatever the layout, the wording and the format: right, or asked."""

from solver_core.files.questions import Question
from tests.files.random_lists import random_list

LISTS = 300


def test_a_list_is_read_right_or_asked_about(jobs):
    asked = 0
    for seed in range(LISTS):
        written = random_list(seed)
        try:
            assert jobs(written.content) == written.jobs, seed
        except Question:
            asked += 1
    assert asked < LISTS / 5
