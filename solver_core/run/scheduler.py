"""Sharing the cores among tasks that each work in short slices."""

import math
import os
import threading
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from solver_core.run.incumbent import Incumbent

# A task yields after each slice the share of the time that it now asks for; 0 to rest a moment.
Task = Generator[float, None, None]

REST = 0.02  # Seconds added to the turn of a task that rests, so that the others go first.
MOST_BOOST = 2  # A task that has just narrowed the gap gets up to this many more shares.
CREDIT_SECONDS = 0.15  # How soon that boost fades; longer rewards one lucky slice for longer.
BOOST_PER_CREDIT = 40  # Narrowing the gap by 2.5% earns one more share.
POLL_SECONDS = 0.02  # How often the calling thread looks for progress to report.


def at_share(steps: Iterator[None], share: float) -> Task:
    """A task that asks for the same share of the time after every step."""
    for _ in steps:
        yield share


def thread_count(incumbent: Incumbent) -> int:
    """The workers asked for, or one per core. A reproducible run has one, since threads race."""
    if incumbent.options.reproducible:
        return 1
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(incumbent.options.workers or usable or 1)


@dataclass(eq=False)
class _Entry:
    task: Task
    turn: float = 0.0  # Time had so far, divided by the share: the least goes next.
    credit: float = 0.0  # By how much its recent slices narrowed the gap, as a logarithm.

    def book(self, seconds: float, share: float, gap_before: float, gap_after: float) -> None:
        if 0 < gap_after < gap_before < math.inf:
            self.credit += math.log(gap_before / gap_after)
        self.credit = min(self.credit, 1) * math.exp(-seconds / CREDIT_SECONDS)
        boost = 1 + min(self.credit * BOOST_PER_CREDIT, MOST_BOOST)
        self.turn += seconds / (share * boost) if share else REST


def run_tasks(incumbent: Incumbent, tasks: list[Task]) -> None:
    """Run until the solve is over or no task is left. An exception in any task is raised here."""
    waiting = [_Entry(task) for task in tasks]
    lock = threading.Lock()
    failures: list[BaseException] = []

    def work() -> None:
        while not incumbent.should_stop():
            with lock:
                if not waiting:
                    return
                entry = min(waiting, key=lambda entry: entry.turn)
                waiting.remove(entry)
            began, gap = incumbent.clock.used, incumbent.gap
            incumbent.clock.charge(1e-5)
            # Extreme data overflows on the way to prices; what is proven is checked for that.
            with np.errstate(all="ignore"):
                share = next(entry.task, None)
            if share is not None:
                entry.book(incumbent.clock.used - began, share, gap, incumbent.gap)
                with lock:
                    waiting.append(entry)

    def guarded() -> None:
        try:
            work()
        except BaseException as failure:
            failures.append(failure)
            incumbent.halt()

    count = min(thread_count(incumbent), len(tasks))
    threads = [threading.Thread(target=guarded, name="solver") for _ in range(count * (count > 1))]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive():
                incumbent.report()
                thread.join(POLL_SECONDS)
        if not threads:
            work()
    except BaseException:
        incumbent.halt()
        raise
    finally:
        for thread in threads:
            if thread.is_alive():
                thread.join()
        for task in tasks:
            task.close()
    if failures:
        raise failures[0]
