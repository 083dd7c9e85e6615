import threading
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from loadbal_gui.gantt.scene.colouring import CATEGORIES
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.picture import ChartPicture
from loadbal_gui.sharing.report import pdf_report
from loadbal_gui.sharing.work_sheets import pdf_work_sheets
from loadbal_gui.theme import LIGHT
from loadbal_gui.widgets.ink import Face
from solver_core import Instance, Schedule
from solver_core.base.progress import Cancelled, Progress
from tests.analysis.plans import cluster
from tests.loadbal_gui.charting import Chart, shop_week
from tests.loadbal_gui.sharing.paper import pdf_pages

NAMES = ["训练模型", "<b>x</b> & =1+1", "a\x01\nb", "تدريب (2)", "very/long/" * 40]


def content(plan):
    return Content("Plan", plan, None, QApplication.font().family())


def colours(image):
    return {image.pixelColor(x, y).name() for x in (900, 1500) for y in range(image.height())}


@pytest.fixture
def written(monkeypatch):
    """Every text that is drawn. Each is checked to lie on the paper."""
    texts, put = [], Face.put

    def record(face: Face, painter: QPainter, start, text):
        assert start.x() >= 0 and start.x() + face.width(text) <= painter.device().width()
        assert face.baseline_offset < start.y() < painter.device().height()
        texts.append(text)
        put(face, painter, start, text)

    monkeypatch.setattr(Face, "put", record)
    return texts


def test_the_chart_goes_to_a_png_and_to_the_clipboard(app, tmp_path):
    Chart(app)
    app.will_choose(tmp_path / "chart")
    app.choose("Chart as PNG")
    assert colours(QImage(str(tmp_path / "chart.png"))) >= set(CATEGORIES[:2])
    app.press("Ctrl+Shift+C")
    assert colours(QApplication.clipboard().image()) >= set(CATEGORIES[:2])


def test_the_svg_is_well_formed_and_names_stay_text(app, tmp_path):
    Chart(app, cluster(job_names=NAMES, name="<R&D>"))
    app.will_choose(tmp_path / "chart.svg")
    app.choose("Chart as SVG")
    text = "".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert all(name in text for name in ("<R&D>", "训练模型", "<b>x</b> & =1+1", "node-10"))


def test_the_report_is_exported_by_its_key(app, tmp_path):
    Chart(app)
    app.will_choose(tmp_path / "plan.pdf")
    app.press("Ctrl+Shift+E")
    summary, job_lists = pdf_pages((tmp_path / "plan.pdf").read_bytes())
    for text in ("5 jobs on 3 machines, 1 rejected", "Makespan 10 min", "Rejected (1)", "Page 1"):
        assert text in summary
    for row in ("index 0 6", "sweep 6 10", "train 0 8", "logs 0 4", "extra 1"):
        assert row in job_lists


def test_the_report_names_every_job_in_full(written):
    pdf_report(content(cluster(job_names=NAMES)))
    assert {"训练模型", "<b>x</b> & =1+1", "تدريب (2)", "Penalties", "Page 2"} <= set(written)
    lines = written[written.index("Rejected", written.index("Jobs by machine")) :]
    assert "".join(line for line in lines if "/" in line) == NAMES[-1]


@pytest.mark.parametrize("machines", [1, 25, 26, 59, 90])
def test_the_report_s_chart_has_every_row_once_however_many_pages_it_takes(machines, written):
    instance = Instance(np.ones(400), np.ones(machines), penalties=np.ones(400))
    plan = Schedule(instance, [0] * machines, np.arange(400) % (machines + 1) - 1)
    pdf_report(content(plan))
    split = written.index("Jobs by machine")
    assert [t for t in written[:split] if t.startswith("Machine ")] == list(instance.machine_names)
    assert sum(text.startswith("Rejected (") for text in written[:split]) == 1
    assert set(instance.job_names) <= set(written[split:])


@pytest.mark.parametrize(
    ("instance", "counts", "sheet"),
    [
        (Instance([], []), "0 jobs on 0 machines", "Plan Page 1"),
        (Instance([], [1]), "0 jobs on 1 machine", "Plan Page 1"),
        (Instance([0], [1]), "1 job on 1 machine", "1 job, 0 of work."),
    ],
)
def test_empty_plans_are_shared_too(instance, counts, sheet):
    shared = content(Schedule(instance, [0] * instance.machine_count, [0] * instance.job_count))
    summary, job_lists = pdf_pages(pdf_report(shared))
    assert counts in summary and "Jobs by machine" in job_lists
    assert all(name in job_lists for name in (*instance.machine_names, *instance.job_names))
    (page,) = pdf_pages(pdf_work_sheets(shared))
    assert sheet in page
    image = QImage.fromData(ChartPicture(shared).png())
    assert image.size() == ChartPicture(shared).size * 2
    title = {image.pixelColor(x, y).name() for x in range(40, 140) for y in range(30, 80)}
    assert title >= {LIGHT.surface, LIGHT.text}
    assert LIGHT.line in colours(image) and not colours(image) & set(CATEGORIES)


def test_each_machine_gets_a_page_with_its_date_operator_and_jobs_in_order(written):
    pdf_work_sheets(content(shop_week(ranks=[2, 1, 3])))
    mill = written[written.index("Mill") : written.index("Page 2")]
    assert mill[1:4] == [
        "Friday 6 Mar 2026 to Monday 9 Mar 2026",
        "Operator: Shift A",
        "Busy until Fri 10:00. 2 jobs, 10:00 h of work.",
    ]
    assert " | ".join(mill[mill.index("Done") + 1 : -1]) == (
        "1 | shaft | R&D | 2026-03-06 | Fri 10:00 | Fri 14:00 | 4:00 | "
        "2 | flange | <i>Acme | 2026-03-06 (late) | Fri 14:00 | Mon 12:00 | 6:00"
    )
    assert written.index("Lathe") > written.index("Page 2") and "Page 3" not in written


def test_a_long_work_sheet_goes_on_and_unplanned_jobs_come_last(written):
    instance = Instance(np.ones(90), [1], penalties=np.ones(90))
    pdf_work_sheets(content(Schedule(instance, [0], [-1] + [0] * 89)))
    assert "Machine 1 (continued)" in written and written[-3:] == ["Not planned", "Job", "Job 1"]
    assert set(instance.job_names) <= set(written)


@pytest.mark.parametrize("render", [pdf_report, pdf_work_sheets])
def test_a_pdf_can_be_cancelled(qapp, render):
    stop = threading.Event()
    with pytest.raises(Cancelled):
        render(content(cluster()), Progress(lambda _: stop.set(), stop))


def test_a_failed_export_is_reported_and_a_stale_plan_is_not_shared(app, tmp_path):
    Chart(app)
    app.will_choose(tmp_path / "gone" / "plan.pdf")
    app.will_answer("OK")
    app.choose("PDF Report")
    assert "its folder does not exist" in app.messages[-1]
    app.enter(app.machines, 0, 1, "3")
    assert not app.action("PDF Report").isEnabled()
