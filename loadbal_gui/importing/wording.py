"""The reader's messages, with the dialog's controls in place of command-line flags."""

import re

from solver_core.files.messages import Question
from solver_core.model.errors import InputError

_ADVICE = {
    "decimal": "Choose the decimal mark above.",
    "clock": "Choose above what it means.",
    "roles": "Check the role above each column; several sizes stand for one per machine type.",
    "separator": "For a decimal mark, set the separator to None or Spaces.",
    "sheet": "Choose one above.",
    "machines": "Choose the machines below.",
}


def without_flags(text: str) -> str:
    return re.sub(r" \(--\w+\)|, or name the encoding with --encoding", "", text)


def explain(error: InputError) -> str:
    if isinstance(error, Question):
        return f"{error.cause}. {_ADVICE[error.option]}"
    return without_flags(f"{error}.")
