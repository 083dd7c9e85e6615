"""Why a job of a plan starts when it does, and the chain of jobs that leads up to it."""

from collections.abc import Iterator

import numpy as np

from solver_core.base.arrays import Floats, Ints
from solver_core.base.text import counted
from solver_core.model.earliest import chain_to
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.timing import NO_JOB
from solver_core.model.tolerances import ROUNDING
from solver_core.report.wording import duration, moment, quoted_name

_ENDS_SHOWN = 3  # A long chain is named by this many jobs at each end.


class Waits:
    """What each running job of a plan waits for last, apart from downtime.

    A tie goes to the release, then to a predecessor: an earlier turn would not help against them.

    Attributes:
        ready: When the last wait is over. A job starts later only if its machine is down then.
        by_release: Whether that is its release.
        by_predecessor: Whether it is the end of a job that it comes after.
        previous: The job before it on its machine, or NO_JOB.
        blockers: The job that it waits for last, or NO_JOB.
    """

    def __init__(self, plan: Schedule) -> None:
        instance, links = plan.instance, plan.instance.predecessors
        self.previous: Ints = np.full(instance.job_count, NO_JOB)
        follows = np.flatnonzero(np.diff(plan.assignment[plan.order]) == 0)
        self.previous[plan.order[follows + 1]] = plan.order[follows]
        waiting, ends = links.rows, plan.ends[links.values]
        done = np.zeros(instance.job_count)
        np.maximum.at(done, waiting, ends)
        last = np.full(instance.job_count, NO_JOB)
        last[waiting[ends == done[waiting]]] = links.values[ends == done[waiting]]
        self.ready: Floats = np.maximum(np.maximum(plan.setup_ends, done), instance.releases)
        self.by_release = (instance.releases == self.ready) & (self.ready > 0)
        self.by_predecessor = (done == self.ready) & (last != NO_JOB) & ~self.by_release
        self.blockers: Ints = np.where(self.by_predecessor, last, self.previous)
        self.blockers[self.by_release] = NO_JOB


def start_facts(plan: Schedule, job: int) -> Iterator[str]:
    """Sentences on why a running job starts when it does, and on its set-up and pauses."""
    instance, waits = plan.instance, Waits(plan)
    machine, previous = plan.assignment[job], waits.previous[job]
    setup = _setup(plan, previous, job)
    if waits.by_release[job]:
        cause = "at its release"
    elif waits.by_predecessor[job]:
        cause = f"when its predecessor {_name(plan, waits.blockers[job])} ends"
    else:
        if previous != NO_JOB:
            cause = f"after {_name(plan, previous)}, which is before it in the queue"
        elif instance.busy_until[machine]:
            cause = "first, after the machine's busy time"
        else:
            cause = "first on its machine"
        cause, setup = f"{cause}, following {setup}" if setup else cause, ""
    if plan.starts[job] > waits.ready[job]:
        ready = moment(instance, waits.ready[job], end=True)
        yield f"It would start {cause} ({ready}), but waits for the end of downtime."
    else:
        yield f"It starts {cause}."
    if setup:
        yield f"By then the machine has had {setup}."
    pause = plan.ends[job] - plan.starts[job] - plan.durations[job]
    if machine in instance.downtimes and pause > plan.ends[job] * ROUNDING:
        yield f"It pauses for {duration(instance, pause)} of downtime."


def chain_sentence(plan: Schedule, job: int) -> str | None:
    """The jobs that each wait for the one before, up to this one, and what their time goes on.

    None unless the job is late or ends last, and waits for another.
    """
    instance, waits = plan.instance, Waits(plan)
    end = plan.ends[job]
    is_late = plan.overdue[job] > 0
    if plan.assignment[job] == REJECTED or not (is_late or end == plan.breakdown.makespan):
        return None
    if len(chain := chain_to(job, waits.blockers)) == 1:
        return None
    names = [_name(plan, link) for link in chain[: 2 * _ENDS_SHOWN + 1].tolist()]
    if (hidden := len(chain) - 2 * _ENDS_SHOWN) > 1:
        last = (_name(plan, link) for link in chain[-_ENDS_SHOWN:].tolist())
        names[_ENDS_SHOWN:] = [counted(hidden, "more job"), *last]
    first = chain[0]
    begin, opening = instance.busy_until[plan.assignment[first]], "a busy time until"
    if waits.by_release[first]:
        begin, opening = instance.releases[first], "a release at"
    in_queue = chain[~(waits.by_release | waits.by_predecessor)[chain]]
    times = {"work": plan.durations[chain].sum(), "set-ups": plan.setups[in_queue].sum()}
    times["downtime"] = end - begin - sum(times.values())
    parts = [f"{opening} {moment(instance, begin)}"] * bool(begin)
    parts += [f"{duration(instance, t)} of {on}" for on, t in times.items() if t > end * ROUNDING]
    effect = f"makes {names[-1]} late" if is_late else "sets the makespan"
    return f"This chain {effect}: {', then '.join(names)} ({'; '.join(parts) or 'no time'})."


def _setup(plan: Schedule, previous: int, job: int) -> str:
    instance = plan.instance
    if not plan.setups[job]:
        return ""
    length = duration(instance, plan.setups[job])
    if previous == NO_JOB or instance.changeover_rows[[previous, job]].min() < 0:
        return f"a set-up of {length}"
    source, target = (quoted_name(instance.families[link]) for link in (previous, job))
    return f"a changeover of {length} from {source} to {target}"


def _name(plan: Schedule, job: int) -> str:
    return quoted_name(plan.instance.job_names[job])
