import threading
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QApplication

from loadbal_gui.gantt.colouring import CATEGORIES
from loadbal_gui.gantt.ink import Face
from loadbal_gui.sharing.content import Content
from loadbal_gui.sharing.picture import Picture
from loadbal_gui.sharing.report import pdf_report
from solver_core import Instance, Schedule
from solver_core.files.progress import Cancelled, Progress
from tests.analysis.plans import cluster
from tests.loadbal_gui.charting import Chart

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
        assert face.drop < start.y() < painter.device().height()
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
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")


def test_the_report_names_every_job_in_full(written):
    pdf_report(content(cluster(job_names=NAMES)))
    assert {"训练模型", "<b>x</b> & =1+1", "تدريب (2)", "Penalties", "Page 2"} <= set(written)
    lines = written[written.index("Rejected", written.index("Jobs by machine, times in min")) :]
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


@pytest.mark.parametrize("instance", [Instance([], []), Instance([], [1]), Instance([0], [1])])
def test_empty_plans_are_shared_too(instance):
    plan = Schedule(instance, [0] * instance.machine_count, [0] * instance.job_count)
    assert pdf_report(content(plan)).startswith(b"%PDF")
    assert Picture(content(plan)).png().startswith(b"\x89PNG")


def test_a_report_can_be_cancelled():
    stop = threading.Event()
    with pytest.raises(Cancelled):
        pdf_report(content(cluster()), Progress(lambda _: stop.set(), stop))


def test_a_failed_export_is_reported_and_a_stale_plan_is_not_shared(app, tmp_path):
    Chart(app)
    app.will_choose(tmp_path / "gone" / "plan.pdf")
    app.will_answer("OK")
    app.choose("PDF Report")
    assert "its folder does not exist" in app.messages[-1]
    app.enter(app.machines, 0, 1, "3")
    assert not app.action("PDF Report").isEnabled()
