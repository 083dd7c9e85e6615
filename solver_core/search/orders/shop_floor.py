"""The machines while a dispatch rule fills them."""

from bisect import bisect_right
from collections import defaultdict

import numpy as np

from solver_core.base.arrays import Bools, Floats, Ints
from solver_core.model.fields import LARGEST, NO_MACHINE
from solver_core.model.instance import NO_LABEL
from solver_core.model.schedule import REJECTED
from solver_core.problem.timed import TimedProblem

NO_FAMILY = -2  # A machine's, which matches no job's.


class ShopFloor:
    """Knows when each machine is free, what it ran last, and what the rules leave of it."""

    def __init__(
        self, timed: TimedProblem, types: Ints, setup_weight: float, best_fit: bool
    ) -> None:
        instance, count = timed.instance, timed.machine_count
        self._timed, self._types, self._setup_weight = timed, types, setup_weight
        self._best_fit, self._downtimes = best_fit, instance.downtimes
        self._tables = types * (len(timed.changeovers) > 1)
        self._has_one_type = bool((types == types[0]).all())
        self._paces = 1 / timed.speeds
        self._barred = None if timed.sets.all() else np.where(timed.sets, 0, np.inf)
        works = timed.live[types]
        self._free = np.where(works, timed.busy, np.inf)
        self._shares = timed.speeds / (timed.speeds[works].sum() or 1)
        self._relative_speeds = self._shares * works.sum()
        self._families, self._rows = np.full(count, NO_FAMILY), np.full(count, NO_LABEL)
        # The beginning and the length of each machine's next pause.
        self._pauses = np.array([np.full(count, np.inf), np.zeros(count)])
        for machine in self._downtimes:
            self._find_pause(machine)
        self._usual = float(np.median(timed.least_durations))
        self._room, self._moves_left = instance.capacities.copy(), instance.max_moves
        self._groups: dict[int, int] = {}
        self._holders = defaultdict[int, list[int]](list)

    def now(self) -> float:
        """When the first machine could begin a job, and get on with it."""
        free, (begins, lengths) = self._free, self._pauses
        if self._downtimes:
            free = free + (free + self._usual / 2 > begins) * lengths
        return float(free[free.argmin()])

    def choose(self, job: int, ready: float, wish: int, haste: float) -> int:
        """The job's machine, or REJECTED."""
        timed = self._timed
        penalty = timed.penalties[job]
        if timed.has_job_rules:
            wish = self._groups.get(timed.instance.together_numbers[job], wish)
        if wish == REJECTED and penalty < np.inf:
            return REJECTED
        if wish >= 0 and self._duration(job, wish) < np.inf:
            return wish
        durations = (
            timed.sizes[job, self._types[0] if self._has_one_type else self._types] * self._paces
        )
        setups = self._setups(job) if timed.has_setups else None
        ends = self._free if setups is None else self._free + setups
        ends = (np.maximum(ends, ready) if ready else ends) + durations
        if self._downtimes:
            ends += (ends > self._pauses[0]) * self._pauses[1]
        if self._barred is not None:
            ends += self._barred[timed.job_sets[job]]
        scores = ends if setups is None else ends + self._setup_weight * setups
        if haste != 1:
            # A job in no hurry leaves the fast machines to others, but still wastes no work.
            scores = scores + durations * (haste + (1 - min(haste, 1)) * self._relative_speeds - 1)
            scores[durations == np.inf] = np.inf
        if timed.deadline < np.inf or timed.has_job_rules:
            is_open = (ends <= timed.deadline) & self._keeps_rules(job) & (ends < np.inf)
            if is_open.any() or penalty < np.inf:
                scores = np.where(is_open, scores - 2 * ends if self._best_fit else scores, np.inf)
        machine = int(scores.argmin())
        if scores[machine] == np.inf or (
            penalty < np.inf and penalty < self._cost(job, machine, ends[machine])
        ):
            return REJECTED
        return machine

    def may_follow(self, job: int, machine: int, limit: float) -> bool:
        """Whether it may run right after the machine's last job, and end by the limit."""
        timed = self._timed
        end = self._free[machine] + self._duration(job, machine)
        if end == np.inf or end > min(limit, timed.deadline):
            return False
        if timed.has_job_rules and not (
            self._keeps_rules(job)[machine]
            and self._groups.get(timed.instance.together_numbers[job], machine) == machine
        ):
            return False
        return not timed.may_reject or timed.penalties[job] >= self._cost(job, machine, end)

    def place(self, job: int, machine: int, ready: float) -> float:
        """Put the job last on the machine, and return its end."""
        timed, instance = self._timed, self._timed.instance
        free, work, setup = self._free.item(machine), self._duration(job, machine), 0.0
        if timed.has_setups:
            family, row = timed.families.item(job), timed.changeover_rows.item(job)
            if min(row, self._rows.item(machine)) >= 0:
                setup = timed.changeovers.item(self._tables[machine], self._rows[machine], row)
            elif family != self._families.item(machine):
                setup = timed.setups.item(job)
            self._families[machine], self._rows[machine] = family if family >= 0 else NO_FAMILY, row
        if down := self._downtimes.get(machine):
            start = down.opening(max(down.after_work(free, setup), ready))
            end = self._free[machine] = down.after_work(start, work)
            self._find_pause(machine)
        else:
            end = self._free[machine] = max(free + setup, ready) + work
        if timed.has_job_rules:
            self._room[machine] -= instance.demands[job]
            self._moves_left -= instance.homes[job] not in (machine, NO_MACHINE)
            if (group := instance.together_numbers[job]) != NO_LABEL:
                self._groups[group] = machine
            if (label := instance.apart_numbers[job]) != NO_LABEL:
                self._holders[label].append(machine)
        return end

    def _duration(self, job: int, machine: int) -> float:
        timed = self._timed
        if self._barred is not None and not timed.sets[timed.job_sets[job], machine]:
            return np.inf
        return timed.sizes.item(job, self._types.item(machine)) * self._paces.item(machine)

    def _setups(self, job: int) -> Floats:
        timed = self._timed
        setups: Floats = (self._families != timed.families[job]) * timed.setups[job]
        if (row := timed.changeover_rows[job]) == NO_LABEL:
            return setups
        return np.where(self._rows < 0, setups, timed.changeovers[self._tables, self._rows, row])

    def _keeps_rules(self, job: int) -> Bools:
        instance = self._timed.instance
        keeps = self._room >= instance.demands[job]
        keeps[self._holders.get(instance.apart_numbers[job], [])] = False
        if self._moves_left < 1 and instance.homes[job] >= 0:
            keeps &= np.arange(len(keeps)) == instance.homes[job]
        return keeps

    def _cost(self, job: int, machine: int, end: float) -> float:
        """About what the job adds to the cost there."""
        timed, free = self._timed, self._free[machine]
        cost = timed.makespan_weight * self._duration(job, machine) * self._shares[machine]
        if timed.power_weight:
            cost += timed.power_weight * (end**timed.phi - free**timed.phi)
        return float(
            cost + timed.lateness_weight * timed.late_costs[job] * max(end - timed.dues[job], 0)
        )

    def _find_pause(self, machine: int) -> None:
        down = self._downtimes[machine]
        k = bisect_right(down.ends, self._free[machine])
        begin, end = (down.begins[k], down.ends[k]) if k < len(down.ends) else (LARGEST, LARGEST)
        self._pauses[:, machine] = begin, end - max(begin, min(self._free[machine], end))
