"""What is shared: a frozen copy of the plan and of the chart's options, safe in any thread."""

from dataclasses import dataclass

from PySide6.QtGui import QFont

from loadbal_gui.gantt.scene.scene import Scene
from loadbal_gui.theme import LIGHT
from loadbal_gui.widgets.ink import Ink
from solver_core.model.result import relative_gap
from solver_core.model.schedule import Schedule
from solver_core.report.figures import verdict


@dataclass(frozen=True)
class Content:
    """The plan with its title, bound and chart modes: all that a picture or a page needs."""

    title: str
    plan: Schedule
    lower_bound: float | None
    font_family: str
    colour_mode: str = "type"
    sort_mode: str = "table"

    @property
    def quality(self) -> str:
        bound = self.lower_bound
        return verdict(self.plan, None if bound is None else relative_gap(self.plan.cost, bound))

    def scene(self) -> Scene:
        return Scene(self.plan, self.colour_mode, self.sort_mode)

    def ink(self, pixel_size: int) -> Ink:
        """Always light, as paper and slides are; unhinted, so that text scales with its box."""
        font = QFont(self.font_family)
        font.setPixelSize(pixel_size)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return Ink(LIGHT, font, vector=True)
