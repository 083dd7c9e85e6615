"""A table of the places that the selected jobs could go to, best first."""

import numpy as np

from loadbal_gui.theme import colours
from loadbal_gui.widgets.steering import move_change
from loadbal_gui.widgets.text_table import TextModel
from solver_core.analysis.what_if.moves import Move, place_name
from solver_core.base.arrays import Ints
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.report.wording import cost_name, cost_text, moment


class PlacesModel(TextModel):
    """The places that some jobs could move to, with the cost of each move.

    The keys are machines, and -1 for rejection. Places that a rule bars come last.
    """

    headers: tuple[str, ...] = ("Place", "Cost", "Change")

    def show_jobs(self, plan: Schedule, jobs: Ints, wanted: str = "") -> None:
        self.move = move = Move(plan, jobs)
        barred = move.best_first(barred=True)
        keys = np.append(move.best_first(), barred[np.isfinite(move.costs_without_rules[barred])])
        if wanted:
            names = (place_name(plan, key).casefold() for key in keys.tolist())
            keys = keys[np.array([wanted.casefold() in name for name in names], dtype=bool)]
        # Most moves leave the spend as it is, so the machine's end is shown too.
        self._by_finish = plan.instance.minimise == "spend"
        name = cost_name(plan.instance).split()[0]  # The column is narrow.
        self.headers = ("Place", "Ends", name) if self._by_finish else ("Place", name, "Change")
        self.show_keys(keys)

    def text(self, key: int, column: int) -> str:
        move = self.move
        plan = move.schedule
        instance = plan.instance
        cost = move.costs_without_rules[key]
        if column == 0:
            return place_name(plan, key)
        if column == 1 and self._by_finish:
            return "" if key == REJECTED else moment(instance, move.ends[key], end=True)
        if column == 1:
            return cost_text(instance, cost) + "?" * (not move.is_exact[key])
        if barrier := move.barriers.at(key):
            return barrier.label
        return "now" if key == move.origin else move_change(move, key)

    def colour(self, key: int, column: int) -> str | None:
        look = colours()
        if self.move.barriers.barred[key]:
            return look.warning if column == 2 else look.muted
        signs = {"+": look.error, "\N{MINUS SIGN}": look.good}
        return signs.get(self.text(key, 2)[0], look.muted) if column == 2 else None

    def tip(self, key: int) -> str:
        return self.move.refusal(key) or ""

    def is_current(self, key: int) -> bool:
        return key == self.move.origin
