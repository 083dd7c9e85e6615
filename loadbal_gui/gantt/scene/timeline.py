"""Where a plan's times lie along the chart's axis.

Hours off get only a narrow band each: drawn to scale, they would leave the bars a quarter of it.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from solver_core.base.arrays import Floats
from solver_core.units.numbers import amount, round_step
from solver_core.units.time_style import TimeStyle

# A band is as wide as this share of its hours off, but within these limits in seconds.
_BAND_SHARE = 0.03
_NARROWEST_BAND, _WIDEST_BAND = 600, 3600
_NIGHT_SECONDS = 4 * 3600  # Work that resumes after a longer break gets a tick.
_TICK_PIXELS = 84


class Timeline:
    """Maps the plan's moments to positions on the axis, and chooses the ticks.

    Without working hours a moment's position is the moment itself.
    """

    def __init__(self, style: TimeStyle, last: float) -> None:
        """`last` is the latest moment that will be shown."""
        self.style = style
        # Beyond the dates that can be shown, times are plain numbers.
        self._dated = style.date_of(last) is not None
        off = style.off_spans(0, float(style.elapsed(last))) if self._dated else np.zeros((0, 2))
        self._off = off = off[off[:, 0] > 0]
        seconds = (off[:, 1] - off[:, 0]) * style.unit_seconds
        widths = np.minimum(seconds, (_BAND_SHARE * seconds).clip(_NARROWEST_BAND, _WIDEST_BAND))
        self._before = np.append(0, np.cumsum(widths / style.unit_seconds))
        self._breaks = style.worked(off[:, 0])
        # Rows of (from, to) on the axis.
        self.bands = np.column_stack([self._before[:-1], self._before[1:]]) + self._breaks[:, None]

    def position(self, moments: ArrayLike, *, end: bool = False) -> Floats:
        """An `end` at the close of a shift lies before the band; a start lies after it."""
        times = np.asarray(moments, float)
        if not len(self._breaks):
            return times
        noise = 0.001 / self.style.unit_seconds  # The calendar counts in milliseconds.
        passed = self._breaks.searchsorted(times - noise if end else times + noise)
        return np.asarray(times + self._before[passed])

    def spans(self, begins: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """Where these spans of time begin and end on the axis."""
        lefts = self.position(begins)
        return lefts, np.maximum(lefts, self.position(ends, end=True))

    def ticks(self, start: float, end: float, pixels: float) -> list[tuple[float, str]]:
        """Round times between two positions; where labels collide, the earlier in the list wins."""
        style = self.style
        if not (self._dated or (style.clock and style.calendar is None)):
            return _number_ticks(start, end, pixels)
        worked = np.array([start, end]) - self._before[self.bands[:, 1].searchsorted([start, end])]
        first, last = style.elapsed(worked).tolist()
        most = pixels / _TICK_PIXELS * min(5, (last - first) / (end - start))
        regular = [place for place, _ in style.ticks(first, last, max(1, int(most)))]
        days = self._off[np.diff(self._off).ravel() * style.unit_seconds > _NIGHT_SECONDS, 1]
        moments = style.worked(np.concatenate([[0], days, regular]))
        positions = self.position(moments)
        shown = (positions >= start) & (positions <= end)
        texts = (style.moment(moment, unit=False) for moment in moments[shown].tolist())
        return list(zip(positions[shown].tolist(), texts, strict=True))


def _number_ticks(start: float, end: float, pixels: float) -> list[tuple[float, str]]:
    """With as many digits as tell them apart."""
    digits = math.ceil(math.log10(end / (end - start))) + 3
    rough = max(_TICK_PIXELS, 12 * digits) * (end - start) / pixels
    step = round_step(rough)
    counts = range(math.ceil(start / step), math.floor(end / step) + 1)
    return [(count * step, amount(count * step, digits=digits)) for count in counts]
