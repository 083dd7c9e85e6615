"""How to solve: the method, when to stop, and the seed."""

import math

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from loadbal_gui.dialogs.form import FormDialog
from loadbal_gui.solving.methods import METHOD_NOTES, METHOD_TITLES
from solver_core.base.errors import InputError
from solver_core.model.result import PAPER_EPSILON, Options
from solver_core.units.cells import parse_cell

_REFINED = "refined until the gap is met"
_CONSTANTS = (
    "Epsilon is the rounding step; a job is small below epsilon to the power gamma of a machine's "
    "work."
)
# For each method that has epsilon and gamma: what a blank one means, and a note.
_SCHEMES = {
    "paper": (
        f"{PAPER_EPSILON:g}",
        "the paper's: 20 × types / epsilon²",
        f"{_CONSTANTS} Coarser values take larger instances. The guarantee needs the paper's "
        "gamma, and a run that the time limit does not cut short.",
    ),
    "eptas": (
        _REFINED,
        _REFINED,
        f"{_CONSTANTS} Either one asks for a single pass with the paper's own packing.",
    ),
}
_SEED_DIGITS = 19
_WORKER_DIGITS = 4


def limits_text(options: Options) -> str:
    default = PAPER_EPSILON if options.method == "paper" else None
    values = {"ε": options.epsilon or default, "γ": options.gamma}
    if fixed := [f"{name} = {value:g}" for name, value in values.items() if value is not None]:
        return ", ".join(fixed)
    goal = f"{100 * options.target_gap:.10g}%" if options.target_gap else "optimal"
    limit = "" if math.isinf(options.time_limit) else f" or {options.time_limit:g} s"
    return "Options" if options.method == "greedy" else f"Until {goal}{limit}"


class SolveOptionsDialog(FormDialog):
    """Edits the method and its limits. Once it is accepted, `options` holds them."""

    def __init__(self, options: Options, parent: QWidget) -> None:
        super().__init__("Solve Options", parent)
        self.options = options
        self.method = QComboBox()
        for method, title in METHOD_TITLES.items():
            self.method.addItem(title, method)
        self.method.setCurrentIndex(self.method.findData(options.method))
        self.gap = QLineEdit("" if options.gap is None else f"{100 * options.gap:.12g}")
        limit = "" if math.isinf(options.time_limit) else f"{options.time_limit:.12g}"
        self.time_limit = QLineEdit(limit, placeholderText="no limit")
        self.seed = QLineEdit(str(options.seed))
        self.reproducible = QCheckBox("&Reproducible")
        self.reproducible.setChecked(options.reproducible)
        self.epsilon = _optional_field(options.epsilon)
        self.gamma = _optional_field(options.gamma)
        self.workers = _optional_field(options.workers, "one per core")
        self.form.addRow("&Method", self.method)
        self._note = self.add_note(*METHOD_NOTES.values())
        self.form.addRow("&Gap (%)", self.gap)
        self._gap_note = self.add_note(
            "Stop once the plan is proven this close to the best possible."
        )
        self.form.addRow("&Epsilon", self.epsilon)
        self.form.addRow("G&amma", self.gamma)
        self._scheme_note = self.add_note(*(note for *_, note in _SCHEMES.values()))
        self.form.addRow("&Time limit (s)", self.time_limit)
        self.form.addRow("&Workers", self.workers)
        self.form.addRow("&Seed", self.seed)
        self.form.addRow("", self.reproducible)
        self.add_note(
            "The same data and seed give the same plan, however busy the computer is. "
            "The time limit then counts work rather than seconds."
        )
        self.method.currentIndexChanged.connect(self._describe_method)
        self._describe_method()

    def take_values(self) -> None:
        percent = self.gap.text().strip().removesuffix("%")
        seed = self.seed.text().strip() or "0"
        if not seed.isdecimal() or len(seed) > _SEED_DIGITS:
            raise InputError("The seed must be a whole number from 0 to 2**63 - 1")
        workers = self.workers.text().strip()
        if workers and not (workers.isdecimal() and len(workers) <= _WORKER_DIGITS):
            raise InputError("The workers must be a whole number from 1 to 9999")
        scheme = self.method.currentData() in _SCHEMES
        self.options = Options(
            epsilon=_optional_number("Epsilon", self.epsilon) if scheme else None,
            gamma=_optional_number("Gamma", self.gamma) if scheme else None,
            workers=int(workers) if workers else None,
            method=self.method.currentData(),
            gap=_number("Gap", percent) / 100 if percent else None,
            time_limit=_number("Time limit", self.time_limit.text(), time_unit="s"),
            seed=int(seed),
            reproducible=self.reproducible.isChecked(),
        )

    def _describe_method(self) -> None:
        method = self.method.currentData()
        self._note.setText(METHOD_NOTES[method])
        epsilon, gamma, note = _SCHEMES.get(method, ("", "", ""))
        self.epsilon.setPlaceholderText(epsilon)
        self.gamma.setPlaceholderText(gamma)
        self._scheme_note.setText(note)
        for widget in (self.epsilon, self.gamma, self._scheme_note):
            self.form.setRowVisible(widget, method in _SCHEMES)
        for widget in (self.gap, self._gap_note):
            self.form.setRowVisible(widget, method != "paper")  # It runs to its end.
        self.gap.setPlaceholderText(f"{100 * Options(method=method).target_gap:g}")


def _optional_field(value: float | None, blank: str = "") -> QLineEdit:
    return QLineEdit("" if value is None else f"{value:.12g}", placeholderText=blank)


def _optional_number(name: str, field: QLineEdit) -> float | None:
    return _number(name, field.text()) if field.text().strip() else None


def _number(field: str, text: str, time_unit: str | None = None) -> float:
    try:
        return parse_cell(text, time_unit=time_unit)
    except InputError as error:
        raise InputError(f"{field}: {error}") from None
