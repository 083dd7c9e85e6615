"""The colour of each job, and the legend that explains it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from loadbal_gui.widgets.ink import menu_text
from solver_core.base.arrays import Bools, Texts
from solver_core.model.fields import Content, Owner, rules_of
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.planning.rows import working_types
from solver_core.units.time_style import time_style

_LABELS = rules_of(Owner.JOB, Content.TEXT)
_COLUMN = "column:"
_MOST_IN_LEGEND = 24
_SAMPLED_SIZES = 20_000

# Paul Tol's "light" scheme: distinct under colour blindness, and made to carry black text.
CATEGORIES = (
    "#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#aaaa00",
)  # fmt: skip
# Yellow to violet like viridis: lightness alone tells the order.
RAMP = ("#f1e55b", "#8fd170", "#35ab95", "#31708e", "#4b4690")
GREY = "#c3c7cf"
_BLANK = "#d9d3ee"


@dataclass(frozen=True, eq=False)
class Colouring:
    """The jobs' colours in one colour mode.

    Job j has `colours[codes[j]]`. The legend is a title and pairs of colour and text.
    """

    colours: tuple[str, ...]
    codes: NDArray[np.uint8]
    title: str
    legend: list[tuple[str, str]]


def colour_modes(instance: Instance) -> dict[str, str]:
    """The modes that this instance allows, with their menu texts."""
    modes = {"type": "Machine &Type", "job": "&Job", "size": "Job &Size", "mark": "&Moved or Late"}
    modes |= {name: rule.title.title() for name, rule in _LABELS.items() if instance.uses(name)}
    return modes | {_COLUMN + header: menu_text(header) for header in instance.job_columns}


def colour_jobs(plan: Schedule, mode: str, marks: dict[str, Bools]) -> Colouring:
    instance = plan.instance
    header = mode.removeprefix(_COLUMN)
    if mode.startswith(_COLUMN) and header in instance.job_columns:
        scheme = _by_text(header, instance.job_columns[header])
    elif mode in _LABELS:
        scheme = _by_text(_LABELS[mode].title, getattr(instance, mode))
    elif mode == "mark":
        scheme = _by_mark(instance, marks)
    else:
        scheme = {"job": _by_job, "size": _by_size}.get(mode, _by_type)(plan)
    palette, codes, title, legend = scheme
    rejected = plan.assignment == REJECTED
    if rejected.any():
        legend.append((GREY, "Rejected"))
    narrow = np.where(rejected, len(palette), codes).astype(np.uint8)
    return Colouring((*palette, GREY), narrow, title, legend)


_Scheme = tuple[tuple[str, ...], NDArray[np.int64], str, list[tuple[str, str]]]


def _by_type(plan: Schedule) -> _Scheme:
    instance = plan.instance
    # A type on which nothing can run, such as "Off", needs no colour.
    working = working_types(instance)
    shades = (np.cumsum(working) - 1) % len(CATEGORIES)
    used = [kind for kind in np.unique(plan.machine_types).tolist() if working[kind]]
    legend = [(CATEGORIES[shades[kind]], instance.type_names[kind]) for kind in used]
    codes = np.append(shades[plan.machine_types], 0)[plan.assignment]
    return (CATEGORIES, codes, "Type", legend) if working.sum() > 1 else (CATEGORIES, codes, "", [])


def _by_text(title: str, texts: Texts) -> _Scheme:
    """The commonest texts come first, so that they share no colour."""
    numbers: dict[str, int] = {"": 0}
    values = np.array([numbers.setdefault(text, len(numbers)) for text in texts.tolist()], int)
    counts = np.bincount(values, minlength=1)
    names = list(numbers)
    order = 1 + np.argsort(-counts[1:], kind="stable")
    shades = np.full(len(names), len(CATEGORIES))
    shades[order] = np.arange(len(order)) % len(CATEGORIES)
    legend = [(CATEGORIES[shades[value]], names[value]) for value in order[:_MOST_IN_LEGEND]]
    title += " (colours repeat)" * (len(order) > len(CATEGORIES))
    blank = [(_BLANK, "None")] * bool(counts[0])
    return (*CATEGORIES, _BLANK), shades[values], title, legend + blank


def _by_mark(instance: Instance, marks: dict[str, Bools]) -> _Scheme:
    palette = (_BLANK, CATEGORIES[0], CATEGORIES[1])
    codes = np.zeros(instance.job_count, np.int64)
    legend = []
    for code, mark in ((1, "Moved"), (2, "Late")):
        if mark in marks:
            codes[marks[mark]] = code
            legend.append((palette[code], mark))
    return palette, codes, "" if legend else "No job has moved or is late", legend


def _by_job(plan: Schedule) -> _Scheme:
    names = plan.instance.job_names
    codes = np.arange(len(names)) % len(CATEGORIES)
    if len(names) > len(CATEGORIES):
        return CATEGORIES, codes, "Each job keeps its colour wherever it goes", []
    running = np.flatnonzero(plan.assignment != REJECTED).tolist()
    return CATEGORIES, codes, "Job", [(CATEGORIES[job], names[job]) for job in running]


def _by_size(plan: Schedule) -> _Scheme:
    """Classes of about equal count, by the size that a job has on its machine's type."""
    running = plan.assignment != REJECTED
    kinds = np.append(plan.machine_types, 0)[plan.assignment]
    sizes = plan.instance.sizes[np.arange(len(kinds)), kinds]
    if not running.any():
        return RAMP, kinds * 0, "Size", []
    shown = sizes[running]
    sample = shown[:: 1 + len(shown) // _SAMPLED_SIZES]
    steps = np.quantile(sample, np.arange(1, len(RAMP)) / len(RAMP))
    style = time_style(plan.instance)
    edges = np.unique([float(f"{step:.2g}") for step in steps])
    edges = edges[(edges > shown.min()) & (edges <= shown.max())]
    ramp = tuple(RAMP[int(step)] for step in np.linspace(0, len(RAMP) - 1, len(edges) + 1))
    texts = [style.duration(edge, unit=False) for edge in edges]
    names = [style.duration(shown.min()) if shown.min() == shown.max() else "All"]
    if texts:
        spans = (f"{low}–{high}" for low, high in zip(texts, texts[1:], strict=False))
        names = [f"under {texts[0]}", *spans, f"from {texts[-1]}"]
    codes = np.searchsorted(edges, sizes, side="right")
    return ramp, codes, style.titled("Size"), list(zip(ramp, names, strict=True))
