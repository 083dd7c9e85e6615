"""Messages and the live progress line, on stderr."""

import shutil
import sys
import time

from solver_core.base.text import printable
from solver_core.model.result import Result
from solver_core.report.quality import format_gap
from solver_core.report.wording import cost_text

_REDRAW_SECONDS = 0.1


class Terminal:
    """Progress is drawn on a terminal only, so that logs stay short."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._drawn = 0
        self._drawn_at = time.monotonic()

    def say(self, message: str) -> None:
        """Print a message that stays, in place of the progress line."""
        self.clear()
        print(printable(message), file=sys.stderr, flush=True)

    def show_fraction(self, doing: str, fraction: float) -> None:
        """Show how far a file is read, but not so often that it slows the reading."""
        if time.monotonic() - self._drawn_at >= _REDRAW_SECONDS:
            self._draw(f"{doing} {fraction:.0%}")

    def show_result(self, result: Result) -> None:
        """Show the seconds, cost and gap of a running solve."""
        parts = [f"{result.seconds:5.1f} s"]
        if (plan := result.schedule) is not None and result.gap is not None:
            parts += [
                f"cost {cost_text(plan.instance, plan.cost)}",
                f"gap {format_gap(result.gap)}",
            ]
        self._draw("   ".join([*parts, result.activity]))

    def clear(self) -> None:
        """Wipe the progress line, if one is drawn."""
        if self._drawn:
            # Two more for the ^C that the terminal may have echoed.
            print("\r" + " " * (self._drawn + 2), end="\r", file=sys.stderr, flush=True)
            self._drawn = 0

    def _draw(self, line: str) -> None:
        if self._live:
            line = printable(line)[: shutil.get_terminal_size().columns - 3].ljust(self._drawn)
            print("\r" + line, end="", file=sys.stderr, flush=True)
            self._drawn = len(line)
            self._drawn_at = time.monotonic()
