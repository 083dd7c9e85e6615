"""Totals are told from jobs by arithmetic, whatever they are called."""

import pytest

from solver_core.files.questions import Question, Topic
from solver_core.files.vocabulary import words

JOBS = [("saw", 47), ("bore", 112), ("turn", 23), ("ream", 86), ("hone", 64), ("lap", 31)]
FIRST = "saw,47\nbore,112\nturn,23\n"  # 182
SECOND = "ream,86\nhone,64\nlap,31\n"  # 181
ALL = FIRST + SECOND


@pytest.mark.parametrize(
    "body",
    [
        f"{ALL}Yhteensä,363",
        f"{ALL}all of it,363",
        f"Everything,363\n{ALL}",
        f"{FIRST}Hall A,182\n{SECOND}Hall B,181",
        f"{FIRST}Metall Ergebnis,182\n{SECOND}Holz Ergebnis,181\nGesamtergebnis,363",
        f"{FIRST},182\n{SECOND},181\n,363",
        f"Hall A,182\n{FIRST}Hall B,181\n{SECOND}",
        f"Hall A,182\n{FIRST}Hall B,181\n{SECOND}Grand Total,363",
        f"{FIRST}Metal Sum,182\n{SECOND}",
        f"{FIRST}Subtotal,182\n{SECOND}Subtotal,181\nTotal,363\n\nMachines,4\nEach,90.75",
        f"{ALL}Total,363\nIn hours,6.05",
        f"{ALL}Összesen,363\n\nGépek,3\nGépenként,121",
        f"{ALL}Total,363\n\nPrepared by,Ann",
        f"{ALL}Total,363\nAverage,60.5\nLongest,112",
        f"{ALL}\nNumber of machines,3",
    ],
)
def test_totals_and_the_figures_below_them_are_no_jobs(jobs, body):
    assert jobs(f"Job,Time\n{body}\n") == JOBS


@pytest.mark.parametrize(
    "body",
    [
        "cut,1\nweld,2\ndrill,3\npaint,6",
        "Job 1,47\nJob 2,112\nJob 3,23\nJob 4,86\nJob 5,268",
        "a,2\nb,3\nc,5\nd,1\ne,3\nf,4",
        "".join(f"{name * 2},1\n" for name in "abcdefghij") + "big,10",
        "cut,20\nweld,35\ndrill,55\npaint,40\npack,12",
    ],
)
def test_a_job_that_may_equal_a_sum_by_chance_is_kept(jobs, body):
    assert len(jobs(f"Job,Time\n{body}\n")) == body.count("\n") + 1


@pytest.mark.parametrize(
    ("body", "left_out", "kept"),
    [
        (f"{ALL}Total,363\npolish,17\npack,29", 6, 8),
        (f"{FIRST}Subtotal,170\n{SECOND}", 6, 7),
        ("saw,47\nbore,112\nturn,23\nrest,182", 3, 4),
    ],
)
def test_thin_evidence_is_a_question(jobs, body, left_out, kept):
    text = f"Job,Time\n{body}\n"
    with pytest.raises(Question) as asked:
        jobs(text)
    assert asked.value.topic is Topic.TOTALS and "Row" in asked.value.cause
    assert (len(jobs(text, totals=True)), len(jobs(text, totals=False))) == (left_out, kept)


@pytest.mark.parametrize("word", words.TOTAL.phrases)
def test_each_word_for_a_total_is_found_far_from_the_end(jobs, word):
    rest = "".join(f"part {k},{k}1\n" for k in range(1, 13))
    assert len(jobs(f"Job,Time\n{FIRST}{word},\n{rest}")) == 15


@pytest.mark.parametrize("header", ["Qty", "Darab"])
@pytest.mark.parametrize("total", ["Total,,411", "Altogether,7,411"])
def test_a_total_of_count_times_time_also_shows_which_column_counts(jobs, header, total):
    text = f"Part,{header},Time\nsaw,2,47\nbore,1,112\nturn,3,23\nream,1,136\n{total}\n"
    assert [size for _, size in jobs(text)] == [47, 47, 112, 23, 23, 23, 136]


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("Job;Time\na;2.100\nb;850\nc;1.250\nSumme;4.200\n", [2100, 850, 1250]),
        ("Job,Time\na,2.100\nb,850\nc,1.250\nSumme,4.200\n", [2100, 850, 1250]),
        ("Job\tTime\na\t2,100\nb\t8\nc\t1,250\nTotal\t11,350\n", [2.1, 8, 1.25]),
    ],
)
def test_a_total_settles_the_decimal_mark(jobs, text, sizes):
    assert [size for _, size in jobs(text)] == sizes


def test_without_a_total_thousands_that_no_program_would_write_are_asked_about(jobs):
    with pytest.raises(Question, match="2.100"):
        jobs("Job,Time\na,2.100\nb,850\n")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("40\t./a\n52\t./b\n96\t.\n", {"./a": 40, "./b": 52}),
        ("8\tx/a/p\n12\tx/a/q\n24\tx/a\n4\tx/b\n32\tx\n", {"x/a/p": 8, "x/a/q": 12, "x/b": 4}),
        ("96\t/srv/\n52\t/srv/b\n40\t/srv/a\n96\ttotal\n", {"/srv/b": 52, "/srv/a": 40}),
        ("4.0K\t./a\n0\t./e\n1.5M\t./b\n1.6M\t.\n", {"./a": 4096, "./e": 0, "./b": 1.5 * 2**20}),
        ("512M\ta\n2,0G\tb\n", {"a": 2**29, "b": 2**31}),
        (
            "page,time\n/shop,5\n/shop/cart,4\n/shop/pay,3\n",
            {"/shop": 5, "/shop/cart": 4, "/shop/pay": 3},
        ),
    ],
)
def test_a_parent_folder_is_a_total(jobs, text, expected):
    assert dict(jobs(text)) == expected


def test_one_line_says_what_was_read(load):
    loaded = load("Part,Qty,Time (min),Owner\na,2,4,x\nb,1,3,y\nTotal,,11\n")
    assert loaded.summary == (
        'Read 3 jobs: name "Part", size "Time (min)" in min, count "Qty"; left out row 4 (a total).'
    )
