"""Slurm's `sacct` lists each step under its job, whose time includes the step's.

Its output is an ordinary table in any layout, so this only finds the steps among the rows.
"""

import re

import numpy as np

from solver_core.base.arrays import Bools, Texts
from solver_core.base.errors import InputError
from solver_core.base.progress import Progress
from solver_core.files.lists.layout.table import Table
from solver_core.units.notation import is_quantity

_STEP_ID = re.compile(r"(\d[\d_+]*)\.(?:batch|extern|interactive|\d+|\w*\+)")
_STEP_NAMES = ("batch", "extern", "interactive", "interacti+")
_BLANK_FOR_STEPS = ("partition", "user", "timelimit", "qos")


def find_job_steps(table: Table, progress: Progress) -> dict[int, str]:
    """The rows that are steps, each with the reason for leaving it out."""
    columns = {
        header.text.lower().replace(" ", ""): column[table.start :]
        for header, column in zip(table.headers, table.sheet.columns, strict=True)
    }
    ids = columns.get("jobidraw", columns.get("jobid"))
    if ids is None and any(re.search(r"\d\.(batch|\w+\+)$", text) for text in table.sample(0)):
        ids = table.sheet.columns[0][table.start :]
    names = _name_column(table)
    if ids is None and names is None:
        return {}
    rows = len(table.sheet) - table.start
    steps = np.zeros(rows, np.bool_)
    unsure = np.ones(rows, np.bool_)
    if ids is not None:
        _judge_by_ids(ids, steps, unsure, progress)
    if names is not None and unsure.any():
        marker = next((columns[name] for name in _BLANK_FOR_STEPS if name in columns), None)
        _judge_by_names(table, names, marker, steps, unsure)
    return dict.fromkeys((np.flatnonzero(steps) + table.start).tolist(), "a step of the job above")


def _name_column(table: Table) -> Texts | None:
    """The jobs' names, if Slurm's own steps are among them."""
    for k, header in enumerate(table.headers):
        sample = table.sample(k)
        is_named = header.text.lower() == "jobname"
        if (is_named and {"batch", "extern"} & set(sample)) or {"batch", "extern"} <= set(sample):
            names = table.sheet.columns[k][table.start :]
            # A partition or a category may be called "batch" too, but then in runs of rows.
            batch = names == "batch"
            if not (batch[0] or (batch[1:] & batch[:-1]).any()):
                return names
    return None


def _judge_by_ids(ids: Texts, steps: Bools, unsure: Bools, progress: Progress) -> None:
    """Mark the steps below their job. sacct may cut an ID before its dot, and add a plus."""
    job = ""
    for part in progress.slices(len(ids)):
        for row, text in enumerate(ids[part].tolist(), part.start):
            step = _STEP_ID.fullmatch(text) if "." in text else None
            is_cut = text.endswith("+") and not step
            unsure[row] = is_cut and job.endswith("+")
            if step:
                steps[row] = step[1] == job
            elif is_cut and not unsure[row] and job.startswith(text[:-1]):
                steps[row] = True
            else:
                job = text


def _judge_by_names(
    table: Table, names: Texts, blank_for_steps: Texts | None, steps: Bools, unsure: Bools
) -> None:
    is_own = np.logical_or.reduce([names == name for name in _STEP_NAMES])
    if blank_for_steps is not None:
        steps |= unsure & (is_own | (blank_for_steps == "")) & (names != "")
        return
    steps |= unsure & is_own
    # A job comes right before its batch step. Any other row may be a step that srun started.
    doubtful = unsure & ~is_own & ~np.append(is_own[1:], False) & (is_own.cumsum() > 0)
    for row in (np.flatnonzero(doubtful) + table.start).tolist():
        cells = table.sheet.row(row)
        if "00:00:00" not in cells and any(map(is_quantity, cells)):
            raise InputError(
                f"{table.place(row)} could be a job or a step of the job above. "
                "Run sacct with -X, which lists jobs alone"
            )
