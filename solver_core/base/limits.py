"""How much a file may hold. Past these, reading stops before it uses much time or memory."""

from solver_core.base.errors import InputError

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**29
MAX_INDEX_BYTES = 2**24  # of a workbook's styles, or of its list of sheets
MAX_JOBS = 5_000_000
MAX_MACHINES = 100_000
MAX_TYPES = 1_000
MAX_CELLS = 50_000_000
MAX_LINKS = 20_000_000  # pairs of a job and a predecessor
MAX_DOWNTIMES = 5_000_000  # of all machines together
MAX_ROWS = MAX_JOBS + 1_000
MAX_COLUMNS = 2_000
MAX_NESTING = 64
MAX_RECORD_CHARACTERS = 2**20


def check_limit(count: float, limit: int, what: str) -> None:
    """Refuse a count past its limit. `what` is the plural noun for the message."""
    if count > limit:
        raise InputError(f"Too many {what}: the limit is {limit:,}")


def check_occurrences(text: str, mark: str, limit: int, what: str) -> None:
    """Refuse at a glance a text in which every entry bears this mark."""
    if len(text) > limit * len(mark):
        step = 2**20  # Short calls leave the GIL to the window.
        check_limit(
            sum(text.count(mark, at, at + step) for at in range(0, len(text), step)), limit, what
        )


def check_counts(jobs: float = 0, machines: float = 0, types: int = 1) -> None:
    """Refuse an instance of this shape before its tables are made."""
    check_limit(jobs, MAX_JOBS, "jobs")
    check_limit(machines, MAX_MACHINES, "machines")
    check_limit(types, MAX_TYPES, "types")
    check_limit(jobs * types, MAX_CELLS, "sizes (jobs x types)")
    check_limit(machines * types, MAX_CELLS, "activation costs (machines x types)")
