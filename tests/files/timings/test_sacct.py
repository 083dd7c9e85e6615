import pytest

from solver_core import InputError


def table(header, *rows):
    return "\n".join(line.replace(" ", "|") for line in (header, *rows))


@pytest.mark.parametrize(
    "text",
    [
        table(
            "JobID JobName Elapsed",
            *("40711520 a 01:00:00", "40711520.ba+ batch 01:00:00", "40711520.0 run 00:59:00"),
            *("40711523 b 00:10:00", "40711523.ex+ extern 00:10:00"),
        ),
        table(
            "JobID JobName Elapsed",
            *("40711520_101 a 01:00:00", "40711520_10+ batch 01:00:00"),
            *("40711520_10+ run 00:59:00", "40711520_102 b 00:10:00"),
        ),
        table(
            "JobID JobName Partition Elapsed",
            *("40711520_10+ a gpu 01:00:00", "40711520_10+ batch  01:00:00"),
            *("40711520_10+ run  00:59:00", "40711520_10+ b batch 00:10:00"),
        ),
        table(
            "JobName Elapsed",
            *("a 01:00:00", "batch 01:00:00", "extern 01:00:00", "b 00:10:00", "batch 00:10:00"),
        ),
    ],
    ids=["cut after the dot", "cut before the dot", "all cut", "no IDs"],
)
def test_steps_are_no_jobs(load, text):
    instance = load(text, name_column="JobName").instance
    assert (instance.job_names.tolist(), instance.sizes[:, 0].tolist()) == (["a", "b"], [3600, 600])


def test_a_row_that_may_be_a_step_is_not_guessed(load):
    with pytest.raises(InputError, match="Row 4 could be a job or a step.*-X"):
        load(table("JobName Elapsed", "a 01:00:00", "batch 01:00:00", "run 00:59:00"))


def test_jobs_may_be_called_batch_elsewhere(load):
    assert load("job,time\nmix,3\nbatch,4\npack,5\n").instance.job_count == 3
