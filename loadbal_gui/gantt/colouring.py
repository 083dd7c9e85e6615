"""The colour of each job, and the legend that explains it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver_core.analysis.wording import amount
from solver_core.model.schedule import REJECTED, Schedule

COLOUR_MODES = {"type": "Machine &Type", "job": "&Job", "size": "Job &Size"}

# Paul Tol's "light" scheme: distinct under colour blindness, and made to carry black text.
CATEGORIES = (
    "#77aadd",
    "#ee8866",
    "#eedd88",
    "#44bb99",
    "#ffaabb",
    "#99ddff",
    "#bbcc33",
    "#aaaa00",
)
# Yellow to violet like viridis: lightness alone tells the order.
RAMP = ("#f1e55b", "#8fd170", "#35ab95", "#31708e", "#4b4690")
GREY = "#c3c7cf"


@dataclass(frozen=True, eq=False)
class Colouring:
    """Job j has `colours[codes[j]]`. The legend is a title and pairs of colour and text."""

    colours: tuple[str, ...]
    codes: NDArray[np.uint8]
    title: str
    legend: list[tuple[str, str]]


def colour_jobs(plan: Schedule, mode: str) -> Colouring:
    palette, codes, title, legend = {"job": _by_job, "size": _by_size}.get(mode, _by_type)(plan)
    rejected = plan.assignment == REJECTED
    if rejected.any():
        legend.append((GREY, "Rejected"))
    narrow = np.where(rejected, len(palette), codes).astype(np.uint8)
    return Colouring((*palette, GREY), narrow, title, legend)


_Scheme = tuple[tuple[str, ...], NDArray[np.int64], str, list[tuple[str, str]]]


def _by_type(plan: Schedule) -> _Scheme:
    instance = plan.instance
    # A type on which nothing can run, such as "Off", needs no colour.
    working = np.isfinite(instance.sizes).sum(axis=0) > 0
    shades = (np.cumsum(working) - 1) % len(CATEGORIES)
    used = [kind for kind in np.unique(plan.machine_types).tolist() if working[kind]]
    legend = [(CATEGORIES[shades[kind]], instance.type_names[kind]) for kind in used]
    return CATEGORIES, np.append(shades[plan.machine_types], 0)[plan.assignment], "Type", legend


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
    steps = np.quantile(shown[:: 1 + len(shown) // 20_000], np.arange(1, len(RAMP)) / len(RAMP))
    edges = np.unique([float(f"{step:.2g}") for step in steps])
    edges = edges[(edges > shown.min()) & (edges <= shown.max())]
    ramp = tuple(RAMP[int(step)] for step in np.linspace(0, len(RAMP) - 1, len(edges) + 1))
    texts = [amount(edge) for edge in edges]
    names = [amount(shown.min()) if shown.min() == shown.max() else "All"]
    if texts:
        spans = (f"{low}–{high}" for low, high in zip(texts, texts[1:], strict=False))
        names = [f"under {texts[0]}", *spans, f"from {texts[-1]}"]
    codes = np.searchsorted(edges, sizes, side="right")
    return ramp, codes, "Size", list(zip(ramp, names, strict=True))
