"""Jobs' starts, ends and durations as columns of a printed table."""

import numpy as np

from loadbal_gui.sharing.pages import PrintedColumn as Column
from solver_core.base.arrays import Floats, Ints
from solver_core.model.schedule import Schedule
from solver_core.report.wording import column_format
from solver_core.units.time_style import time_style


def time_columns(plan: Schedule, jobs: Ints) -> list[Column]:
    """Start, End and Takes."""
    style = time_style(plan.instance)
    starts = plan.starts[jobs]
    durations = plan.durations[jobs]
    number = column_format(np.concatenate([starts + durations, durations]))

    def length(time: float) -> str:
        return style.duration(time, unit=False) if style.clock else number(time)

    def moments(title: str, times: Floats, end: bool) -> Column:
        dates = zip(style.dates_of(times, end=end), times.tolist(), strict=True)
        texts = [length(time) if date is None else style.date_text(date) for date, time in dates]
        return Column(title if style.calendar else style.titled(title), texts, True)

    return [
        moments("Start", starts, False),
        moments("End", starts + durations, True),
        Column(style.titled("Takes"), list(map(length, durations.tolist())), True),
    ]
