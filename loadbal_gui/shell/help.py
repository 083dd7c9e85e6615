"""The Help menu: the manual in a window of its own, and About."""

from importlib import metadata
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from loadbal_gui.places import log_file
from loadbal_gui.widgets.actions import make_action, tool_button
from loadbal_gui.widgets.layouts import hbox, vbox
from loadbal_gui.widgets.messages import inform
from solver_core.files.resources import resource_path

_PICTURE_WIDTH = 760


class _Browser(QTextBrowser):
    """A browser that scales pictures down to the page's width, sharply on dense screens."""

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        found = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or found is None:
            return found
        picture = QImage.fromData(found)
        ratio = self.devicePixelRatioF()
        width = round(ratio * min(picture.width(), _PICTURE_WIDTH))
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    """The guide, with Back and Find.

    Not modal, so that its steps can be followed in the main window.
    """

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("loadbal Guide")
        self.resize(_PICTURE_WIDTH + 80, 620)
        self.pages = _Browser(openExternalLinks=True)
        self.pages.document().setDocumentMargin(16)
        self._search = QLineEdit(placeholderText="Find on this page")
        self._search.returnPressed.connect(self._find_next)
        back_key = QKeySequence.StandardKey.Back
        back = make_action(self, "Back", self.pages.backward, back_key, icon_name="arrow-left")
        self.addAction(make_action(self, "Find", self._search.setFocus, "Ctrl+F"))
        vbox(hbox(tool_button(back), self._search), self.pages, on=self)
        self.pages.setFocus()

    def _find_next(self) -> None:
        if not self.pages.find(self._search.text()):
            self.pages.moveCursor(QTextCursor.MoveOperation.Start)
            self.pages.find(self._search.text())


def show_page(parent: QWidget, name: str) -> None:
    manual = parent.findChild(Manual) or Manual(parent)
    manual.pages.setSource(QUrl.fromLocalFile(resource_path().with_name("docs") / name))
    manual.show()
    manual.raise_()
    manual.activateWindow()


def show_about(parent: QWidget) -> None:
    try:
        version = metadata.version("loadbal")
    except metadata.PackageNotFoundError:
        version = "(source checkout)"
    inform(
        parent,
        f"loadbal {version}",
        "Spreads jobs over parallel machines, with a proven bound on every plan. The model and the "
        f"approximation scheme are by Kones and Levin.\n\nLog: {log_file()}",
    )
