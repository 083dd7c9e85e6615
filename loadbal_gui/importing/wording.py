"""The reader's questions, with the dialog's controls as the way to settle them."""

from solver_core.base.errors import InputError
from solver_core.files.questions import Question, Topic

_ROLES = "Check the role above each column"
_ADVICE = {
    Topic.MACHINES: "Choose the machines below",
    Topic.MACHINES_PER_TYPE: "Choose the machines below",
    Topic.MACHINE_TABLE: "Open the jobs first",
    Topic.SIZE: _ROLES,
    Topic.SIZE_OR_TYPES: f"{_ROLES}; several sizes stand for one per machine type",
    Topic.ROLE: _ROLES,
    Topic.SPEED: _ROLES,
    Topic.DECIMAL: "Choose the decimal mark above",
    Topic.SEPARATOR: "For a decimal mark, set the separator to None or Spaces",
    Topic.CLOCK: "Choose above what it means",
    Topic.SHEET: "Choose one above",
    Topic.ENCODING: "Mend it, or save it again as UTF-8",
    Topic.BUDGET: "Set a budget",
    Topic.DEADLINE: "Type the deadline below",
    Topic.TOTALS: "Choose under Totals above",
}


def explain(error: InputError) -> str:
    if isinstance(error, Question):
        return f"{error.cause}. {_ADVICE[error.topic]}."
    return f"{error}."
