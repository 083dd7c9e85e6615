"""A result as HTML with its Gantt chart in SVG, for a notebook. It needs no plotting library."""

from collections.abc import Iterator
from html import escape

import numpy as np

from solver_core.base.arrays import Floats
from solver_core.base.text import counted, printable
from solver_core.model import views
from solver_core.model.result import Result
from solver_core.model.rules import REJECTED
from solver_core.model.schedule import Schedule
from solver_core.report import summary
from solver_core.report.fleet import shown_machines, shows_types
from solver_core.report.wording import duration, moment
from solver_core.units.numbers import round_step
from solver_core.units.time_style import TimeStyle, time_style

_LEFT, _PLOT, _RIGHT, _ROW, _BAR = 150, 600, 70, 24, 20  # pixels
_CHARACTER = 6.6  # about the width of one, in pixels
_NARROWEST_BAR = 3
_MOST_MACHINES = 60
_MOST_TICKS = 8
# Dark enough for white labels, and distinct on light and on dark pages.
_COLOURS = ("#2f6fb0", "#2a8068", "#a8611c", "#7b5aa6", "#b04a5a", "#56707f")
_SETUP, _DOWNTIME, _LATE = "#e0b040", "#b8bcc2", "#d33"


@views.as_markup.register
def result_html(result: Result) -> str:
    """The headline, the figures and the chart."""
    parts = [f"<p><b>{escape(summary.headline(result))}</b></p>"]
    if result.schedule is not None:
        figures = summary.result_figures(result.schedule, result)
        line = " · ".join(f"{label}: {value.strip()}" for label, value in figures)
        parts += [f"<p>{escape(printable(line))}</p>", gantt_svg(result.schedule)]
    return f"<div>{''.join(parts)}</div>"


@views.as_markup.register
def gantt_svg(schedule: Schedule) -> str:
    """Its size is bounded: jobs too narrow to tell apart share a bar, and many machines are cut."""
    instance = schedule.instance
    machines = shown_machines(schedule)
    shown = machines[:_MOST_MACHINES]
    end = float(schedule.loads[shown].max(initial=0))
    has_deadline = instance.deadline <= 2 * end
    end = (max(end, instance.deadline) if has_deadline else end) or 1.0
    bottom = len(shown) * _ROW
    parts = list(_axis(end, bottom, time_style(instance)))
    for row, machine in enumerate(shown):
        parts += _machine_row(schedule, machine, row * _ROW, _PLOT / end)
    if has_deadline:
        x = _LEFT + instance.deadline / end * _PLOT
        parts.append(
            f'<path d="M{x:.1f} 0V{bottom}" stroke="#d33" stroke-width="2" stroke-dasharray="4">'
            "<title>Deadline</title></path>"
        )
    left_out = {
        "more machine": len(machines) - len(shown),
        "rejected job": len(schedule.jobs_on(REJECTED)),
    }
    if remark := ", ".join(counted(count, noun) for noun, count in left_out.items() if count):
        parts.append(_text(_LEFT, bottom + 36, f"Not shown: {remark}"))
    width, height = _LEFT + _PLOT + _RIGHT, bottom + (44 if remark else 24)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        'style="max-width:100%" role="img" aria-label="Gantt chart" font-family="sans-serif" '
        f'font-size="12" fill="currentColor">{"".join(parts)}</svg>'
    )


def _axis(end: float, bottom: int, style: TimeStyle) -> Iterator[str]:
    large = 3600 / style.unit_seconds if style.clock else 1  # Clock times get round hours.
    step = round_step(end / _MOST_TICKS / large or end) * large
    for tick in range(int(end / step) + 1):
        x = _LEFT + tick * step / end * _PLOT
        yield f'<path d="M{x:.1f} 0V{bottom}" stroke="currentColor" opacity="0.2"/>'
        yield _text(x, bottom + 15, style.duration(tick * step, unit=False), 'text-anchor="middle"')
    yield _text(_LEFT - 14, bottom + 15, _cut(style.label, _LEFT - 14), 'text-anchor="end"')


def _machine_row(schedule: Schedule, machine: int, top: int, scale: float) -> Iterator[str]:
    instance = schedule.instance
    baseline = top + 15
    label = instance.machine_names[machine]
    if shows_types(instance):
        label += f" ({instance.type_names[schedule.machine_types[machine]]})"
    yield _text(_LEFT - 8, baseline, _cut(label, _LEFT - 8), 'text-anchor="end"')
    if busy := instance.busy_until[machine]:
        yield _bar(
            _LEFT, top, busy * scale, "#b8bcc2", f"Busy until {moment(instance, busy, end=True)}"
        )
    jobs = schedule.jobs_on(machine)
    starts, ends = schedule.starts[jobs], schedule.ends[jobs]
    if schedule.breakdown.setup_time:
        free = np.append(busy, ends)[:-1]
        yield from _spans(free * scale, schedule.setup_ends[jobs] * scale, top, _SETUP, "Set-up")
    # A bar starts at each wide job, after it, and at the first narrow job of each few pixels.
    wide = (ends - starts) * scale >= _NARROWEST_BAR
    cells = np.floor(starts * scale / (4 * _NARROWEST_BAR))
    firsts = np.flatnonzero(wide | np.roll(wide, 1) | (np.diff(cells, prepend=-1) > 0)).tolist()
    for k, (first, stop) in enumerate(zip(firsts, [*firsts[1:], len(jobs)], strict=False)):
        name = instance.job_names[jobs[first]] if stop - first == 1 else f"{stop - first:,} jobs"
        start, end = starts[first], ends[stop - 1]
        x = _LEFT + start * scale
        width = (end - start) * scale
        title = (
            f"{name}: {moment(instance, start, unit=False)} to {moment(instance, end, end=True)}"
        )
        if late := schedule.breakdown.late_jobs and schedule.overdue[jobs[first:stop]].max():
            title += f", {'up to ' * (stop - first > 1)}{duration(instance, late)} late"
        yield _bar(x, top, width, _COLOURS[(k + top // _ROW) % len(_COLOURS)], title)
        if width > 4 * _CHARACTER:
            yield _text(x + 4, baseline, _cut(name, width - 8), 'fill="#fff" pointer-events="none"')
    if down := instance.downtimes.get(machine):  # Drawn over the jobs, which pause in it.
        begins, stops = np.array([down.begins, down.ends]) * scale
        yield from _spans(begins, stops, top, _DOWNTIME, "Downtime")
    if schedule.breakdown.late_jobs:
        is_late = schedule.overdue[jobs] > 0
        yield from _spans(starts[is_late] * scale, ends[is_late] * scale, top, _LATE, "Late", 4)
    load = time_style(instance).duration(schedule.loads[machine], unit=False)
    yield _text(_LEFT + _PLOT + 8, baseline, load)


def _spans(
    lefts: Floats, rights: Floats, top: int, colour: str, title: str, height: int = _BAR
) -> Iterator[str]:
    """One shape at the foot of a row, over the pixels that these spans cover."""
    opened, closed = (
        np.bincount(edges.clip(max=_PLOT).round().astype(int), minlength=_PLOT + 1)
        for edges in (lefts, rights)
    )
    runs = np.flatnonzero(np.diff(np.cumsum(opened - closed) > 0, prepend=False)).reshape(-1, 2)
    foot = top + 1 + _BAR
    if path := "".join(f"M{a} {foot}v-{height}H{b}v{height}z" for a, b in (_LEFT + runs).tolist()):
        yield f'<path d="{path}" fill="{colour}" opacity="0.85"><title>{title}</title></path>'


def _bar(x: float, top: int, width: float, colour: str, title: str) -> str:
    return (
        f'<rect x="{x:.1f}" y="{top + 1}" width="{max(width - 1, 0.5):.1f}" height="{_BAR}" '
        f'rx="2" fill="{colour}"><title>{escape(printable(title[:300].strip()))}</title></rect>'
    )


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y}" {style}>{escape(text)}</text>'


def _cut(text: str, width: float) -> str:
    text = printable(text[:200])
    room = int(width / _CHARACTER)
    return text if len(text) <= room else text[: room - 1] + "…"
