"""The reader's questions and notes, with the flags that settle them."""

from solver_core.base.text import printable
from solver_core.files.questions import Note, Question, Topic

_ADVICE = {
    Topic.MACHINES: "Give --machines 4, --machines k80=4,v100=2 or a machine table",
    Topic.MACHINES_PER_TYPE: "Say how many there are of each: --machines {types}",
    Topic.MACHINE_TABLE: "Give it as --machines, beside a job list",
    Topic.SIZE: "Choose with --size-column, which may be repeated",
    Topic.SIZE_OR_TYPES: (
        "Choose one with --size-column; if each is a machine type, say how many there are: "
        "--machines {types}"
    ),
    Topic.ROLE: "Give each column its role, as in --column C=ignore",
    Topic.SPEED: 'Call the column of speeds "speed", or add one',
    Topic.DECIMAL: "Name the decimal mark with --decimal . or --decimal ,",
    Topic.SEPARATOR: "Add --decimal , for a decimal mark, or --decimal . for two columns",
    Topic.CLOCK: "Add --clock h:mm or --clock m:ss",
    Topic.SHEET: "Choose one with --sheet",
    Topic.ENCODING: "Mend it, or name the encoding with --encoding",
    Topic.BUDGET: "Give --budget",
    Topic.DEADLINE: 'Give --deadline 18.5 or --deadline "90 min"',
    Topic.TOTALS: "Add --totals to leave such rows out, or --no-totals to keep them",
}
_FLAGS = {
    Topic.MACHINES: "--machines, --budget",
    Topic.ROLE: "--column",
    Topic.CLOCK: "--clock",
    Topic.DECIMAL: "--decimal",
    Topic.SHEET: "--sheet",
    Topic.ENCODING: "--encoding",
    Topic.BUDGET: "--budget",
    Topic.DEADLINE: "--deadline",
    Topic.TOTALS: "--totals",
    Topic.ANY_NUMBER: '"any_number" in the file',
}


def worded(message: object) -> str:
    """The text of an error or a note."""
    if isinstance(message, Question):
        types = ",".join(f"{printable(name)}=2" for name in message.candidates[:3])
        return f"{message.cause}. {_ADVICE[message.topic].format(types=types)}"
    if isinstance(message, Note) and message.topic in _FLAGS:
        return f"{message.removesuffix('.')} ({_FLAGS[message.topic]})."
    return str(message)
