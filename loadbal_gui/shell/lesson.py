"""The window set up for an example that teaches the scheme, until another document is opened."""

from collections.abc import Callable

from PySide6.QtCore import QObject

from loadbal_gui.document.document import Document
from loadbal_gui.shell.solve_controls import SolveControls
from loadbal_gui.shell.workspace import Workspace
from solver_core.files.resources import Example


class Lesson(QObject):
    """Solves each example. One with its own options also gets the Scheme panel, in large text."""

    def __init__(self, document: Document, views: Workspace, solving: SolveControls) -> None:
        super().__init__(views)
        self._views = views
        self._solving = solving
        self._restore_layout: Callable[[], None] | None = None
        document.replaced.connect(self.end)

    def begin(self, example: Example) -> None:
        self._solving.controller.solve_example(example.options)
        if example.options is not None:
            self._solving.borrow_options(example.options)
            self._restore_layout = self._views.arrange_for_lesson()
            self._views.scheme.step_through_when_solved()

    def end(self) -> None:
        """Bring back the user's own options and layout."""
        self._solving.restore_options()
        if self._restore_layout is not None:
            self._restore_layout()
            self._restore_layout = None
