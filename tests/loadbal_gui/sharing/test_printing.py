"""Printing, and what Cancel leaves behind when anything is printed or exported."""

import io
import threading
from pathlib import Path

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

from loadbal_gui.sharing.recording import Recording
from loadbal_gui.widgets.ink import Face
from solver_core.files.storage import atomic
from tests.loadbal_gui.charting import Chart, shop_week
from tests.loadbal_gui.sharing.paper import pdf_pages


@pytest.fixture
def paper(tmp_path, monkeypatch):
    """The file that is chosen in the print dialog. It holds an earlier print."""
    path = tmp_path / "out" / "paper.pdf"
    path.parent.mkdir()
    path.write_bytes(b"earlier")

    def choose_file(dialog):
        dialog.printer().setOutputFileName(str(path))
        if dialog.testOption(QPrintDialog.PrintDialogOption.PrintSelection):
            dialog.printer().setPrintRange(QPrinter.PrintRange.Selection)
        return True

    monkeypatch.setattr(QPrintDialog, "exec", choose_file)
    return path


@pytest.fixture
def escape_during(app, monkeypatch):
    """Holds up the work in a function until Esc was pressed on its progress bar.

    Gives a list that is then told whether the bar had a Cancel button.
    """
    reached, pressed, buttons = threading.Event(), threading.Event(), []

    def press():
        bar = QApplication.activeModalWidget()
        if reached.is_set() and isinstance(bar, QProgressDialog):
            timer.stop()
            buttons.append(bar.findChild(QPushButton) is not None)
            QTest.keyClick(bar, Qt.Key.Key_Escape)
            QTimer.singleShot(50, pressed.set)

    def hold_up(owner, name, when=lambda *_: True):
        original = getattr(owner, name)

        def held(*arguments, **options):
            if when(*arguments):
                reached.set()
                assert pressed.wait(30)
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, held)
        return buttons

    timer = QTimer(app.window, interval=5)
    timer.timeout.connect(press)
    timer.start()
    return hold_up


def files_beside(path):
    return {file.name: file.read_bytes() for file in path.parent.iterdir()}


@pytest.mark.parametrize(("selected", "shifts"), [([], "AB"), ([1], "B")])
def test_work_sheets_are_printed(app, paper, selected, shifts):
    chart = Chart(app, shop_week())
    app.document.selection.select((), selected)
    app.press("Ctrl+P")
    for page, shift in zip(pdf_pages(paper.read_bytes()), shifts, strict=True):
        assert f"Operator: Shift {shift}" in page
    assert chart.notes == ["Printed the work sheets."]


def test_recorded_pages_are_drawn_exactly_as_those_of_the_pdf(app, paper, tmp_path):
    def drawing(path):
        pages = PdfReader(io.BytesIO(path.read_bytes())).pages
        return [page.get_contents().get_data() for page in pages]

    Chart(app, shop_week(job_names=["تدريب (2) x", "训练", "long " * 40]))
    app.press("Ctrl+P")
    app.will_choose(tmp_path / "direct.pdf")
    app.choose("Work Sheets as PDF")
    assert drawing(paper) == drawing(tmp_path / "direct.pdf")


def test_cancel_keeps_the_printer_shut(app, paper, escape_during, monkeypatch):
    opened = []
    monkeypatch.setattr(Recording, "play", lambda *_: opened.append(True))
    has_cancel = escape_during(Face, "put", lambda *arguments: arguments[-1] == "Operator: Shift B")
    chart = Chart(app, shop_week())
    app.press("Ctrl+P")
    assert has_cancel == [True] and not opened and not chart.notes
    assert files_beside(paper) == {"paper.pdf": b"earlier"}


def test_once_the_printer_is_open_every_page_is_sent(app, paper, escape_during):
    has_cancel = escape_during(Recording, "play")
    chart = Chart(app, shop_week())
    app.press("Ctrl+P")
    assert has_cancel == [False] and len(pdf_pages(paper.read_bytes())) == 2
    assert chart.notes == ["Printed the work sheets."]


def test_a_print_that_is_cut_short_leaves_the_earlier_file(app, paper, monkeypatch):
    def fill_the_disk(pages, progress):
        Path(pages._printer.outputFileName()).write_bytes(b"%PDF-1.4")

    monkeypatch.setattr(Recording, "play", fill_the_disk)
    chart = Chart(app)
    app.will_answer("OK")
    app.press("Ctrl+P")
    assert app.messages[-1].startswith("Nothing was printed") and not chart.notes
    assert files_beside(paper) == {"paper.pdf": b"earlier"}


def test_a_file_that_cannot_be_printed_to_is_reported(app, paper):
    paper.unlink()
    paper.parent.rmdir()
    chart = Chart(app)
    app.will_answer("OK")
    app.press("Ctrl+P")
    assert "its folder does not exist" in app.messages[-1] and not chart.notes


@pytest.mark.parametrize(
    ("entry", "name"),
    [
        ("PDF Report", "old.pdf"),
        ("Work Sheets as PDF", "old.pdf"),
        ("Chart as PNG", "old.png"),
        ("Chart as SVG", "old.svg"),
        ("Schedule as", "old.xlsx"),
        ("Jobs Table", "old.csv"),
        ("Save As", "old.json"),
    ],
)
def test_a_cancelled_export_leaves_the_earlier_file(app, tmp_path, escape_during, entry, name):
    path = tmp_path / name
    path.write_bytes(b"earlier")
    chart = Chart(app)
    escape_during(atomic, "check_writable")
    app.will_choose(path)
    app.choose(entry)
    assert files_beside(path) == {name: b"earlier"}
    assert chart.notes == [f"Writing {name} was cancelled."]


def test_a_cancel_that_comes_too_late_is_not_reported_as_one(app, tmp_path, escape_during):
    chart = Chart(app)
    escape_during(atomic, "_sync_folder")
    app.will_choose(tmp_path / "plan.json")
    app.choose("Save As")
    assert chart.notes == ["Saved plan.json."] and app.document.path == tmp_path / "plan.json"
