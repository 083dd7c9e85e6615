"""A timed problem as a CP-SAT model in whole ticks. What it rounds or omits only weakens it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver_core.base.arrays import Ints
from solver_core.exact.cp_sat import add_budget
from solver_core.model.downtime import Downtime
from solver_core.model.fields import NO_MACHINE
from solver_core.model.instance import NO_LABEL
from solver_core.model.schedule import REJECTED
from solver_core.model.timing import setup_times
from solver_core.model.tolerances import BOUND_MARGIN, TINY
from solver_core.problem.timed import OrderedPlan, TimedProblem

MOST_TICKS = 2**22  # Up to the horizon. The slack at a downtime stays far below one tick.
MOST_COST_UNITS = 1e12  # Up to here, a float tells exactly how many units a cost is.
CAPACITY_PARTS = 2**20  # Demands are rounded down to these parts of a capacity.
DEPOT = -1  # Where a machine's tour of its batches begins and ends.
MOST_DIGITS = 16  # So many batches decide the order among twins.


def can_model(timed: TimedProblem) -> bool:
    """Whether the cost is the makespan, or a sum of whole units of time, spend and penalties."""
    if timed.power_weight or timed.lateness_weight:
        return False
    return timed.is_pure_makespan or (
        timed.ceiling < MOST_COST_UNITS * timed.cost_grid.tick
        and (not timed.makespan_weight or timed.horizon < MOST_TICKS * timed.step)
    )


def needs_starts(timed: TimedProblem) -> bool:
    """Whether the model holds each job's start. If not, sums over each machine's jobs do."""
    return timed.has_precedence or (timed.has_setups and bool(timed.releases.any()))


def needs_tours(timed: TimedProblem) -> bool:
    """Whether the model holds which batch follows which."""
    return timed.has_setups and (needs_starts(timed) or timed.changeovers.size > 0)


def machine_pools(timed: TimedProblem) -> list[list[int]]:
    """Twins form one resource where it only matters how many jobs run at once."""
    is_personal = timed.has_setups or timed.has_job_rules or len(timed.downtime)
    if is_personal or not (timed.types_are_fixed and timed.has_precedence):
        return [[machine] for machine in range(timed.machine_count)]
    classes = timed.machine_classes
    return [np.flatnonzero(classes == number).tolist() for number in np.unique(classes)]


def batches(timed: TimedProblem) -> Ints:
    """A number per job from 0. Where starts do not count, a machine runs a family in one go."""
    is_alone = (timed.families == NO_LABEL) | needs_starts(timed)
    labels = np.where(is_alone, -1 - np.arange(timed.job_count), timed.families)
    return np.unique(labels, return_inverse=True)[1]


@dataclass
class _Lane:
    """A pool of machines on one type, with times in ticks."""

    machines: list[int]
    kind: int
    is_chosen: Any
    down: Downtime  # with the time for which it is busy
    durations: list[int]
    holds: dict[int, Any] = field(default_factory=dict)  # by job, for those that fit
    present: dict[int, Any] = field(default_factory=dict)  # by batch, if there are set-ups
    arcs: dict[tuple[int, int], Any] = field(default_factory=dict)  # from batch to batch


class OrderModel:
    """Every plan that costs from `lowest` to `limit` is a solution that costs no more.

    The objective counts in `cost_unit`, up to `most_units`.
    """

    def __init__(self, timed: TimedProblem, lowest: float, limit: float) -> None:
        from ortools.sat.python import cp_model

        self.model: Any = cp_model.CpModel()
        self._sum: Any = cp_model.LinearExpr.weighted_sum
        self._timed, self._batches = timed, batches(timed)
        horizon = min(timed.horizon, limit if timed.makespan_weight else math.inf)
        self._is_whole = horizon < MOST_TICKS * timed.step
        power_of_two = 2.0 ** math.frexp(max(horizon, TINY) / MOST_TICKS)[1]  # Divides exactly.
        self._tick = timed.step if self._is_whole else power_of_two
        self.cost_unit = self._tick if timed.is_pure_makespan else timed.cost_grid.tick
        most = horizon if timed.is_pure_makespan else limit
        self.most_units = int(most / self.cost_unit * (1 + BOUND_MARGIN))
        self._horizon = int(horizon / self._tick * (1 + BOUND_MARGIN))
        # The variable is only a moment by which all jobs have ended.
        earliest = lowest * timed.is_pure_makespan if timed.makespan_weight else horizon
        self._earliest = min(self._ticks(earliest), self._horizon)
        self._makespan = self.model.new_int_var(self._earliest, self._horizon, "")
        self._heads, self._tails = self._ticks(
            np.array([timed.heads, timed.tails]) * (1 - BOUND_MARGIN)
        )
        self._runs = [math.isinf(p) or self.model.new_bool_var("") for p in timed.penalties]
        self._lanes: list[_Lane] = []
        self._starts: list[Any] = []
        self._ends: list[Any] = []

    def build(self) -> Iterator[None]:
        """Write the model, with a pause after each lane."""
        timed, model = self._timed, self.model
        chosen: dict[tuple[int, int], Any] = {}
        for pool in machine_pools(timed):
            kinds = np.flatnonzero(timed.allowed[pool[0]]).tolist()
            for kind in kinds:
                self._lanes.append(lane := self._lane(pool, kind))
                chosen |= {(machine, kind): lane.is_chosen for machine in pool}
                yield
            model.add_exactly_one(chosen[pool[0], kind] for kind in kinds)
        add_budget(model, timed.instance.exact_budget, chosen)
        cost = round(timed.makespan_weight * self._tick / self.cost_unit) * self._makespan
        cost += sum(round(timed.spend[key] / self.cost_unit) * on for key, on in chosen.items())
        for job, runs in enumerate(self._runs):
            places = [lane.holds[job] for lane in self._lanes if job in lane.holds]
            model.add_exactly_one(places if runs is True else [*places, ~runs])
            if runs is not True:
                cost += round(timed.penalties[job] / self.cost_unit) * (1 - runs)
        model.add(cost <= self.most_units)
        model.minimize(cost)
        if timed.has_job_rules:
            self._add_job_rules()
        if needs_starts(timed):
            self._add_starts()
            self._add_resources()
        for lane in self._lanes:
            self._add_loads(lane, self._setups(lane) if timed.has_setups else 0)
            yield
        if timed.has_setups:
            self._guide_by_batches()

    def plan(self, value: Any) -> OrderedPlan:
        """The plan of a solution, given as a function from variables to their values."""
        timed, order = self._timed, []
        types, places = np.zeros(timed.machine_count, np.int64), np.full(timed.job_count, REJECTED)
        starts, ends = ([*map(value, times)] for times in (self._starts, self._ends))
        ranks = np.argsort(timed.topological)
        for lane in (lane for lane in self._lanes if value(lane.is_chosen)):
            types[lane.machines] = lane.kind
            following, turns = (
                dict(key for key, arc in lane.arcs.items() if value(arc)),
                np.zeros(timed.job_count),
            )
            batch = DEPOT
            while (batch := following.get(batch, DEPOT)) != DEPOT:
                turns[self._batches == batch] = turns.max() + 1
            waits = (
                (ranks, ends, starts) if starts else (timed.setups, self._batches, timed.releases)
            )
            free = dict.fromkeys(lane.machines, 0)
            for job in np.lexsort((*waits, turns)).tolist():
                if value(lane.holds.get(job, 0)):
                    places[job] = machine = min(free, key=free.__getitem__)
                    free[machine] = max(free[machine], ends[job]) if ends else 0
                    order.append(job)
        return OrderedPlan(types, places, np.array(order, np.int64))

    def _ticks(self, times: ArrayLike) -> Any:
        """Rounded down, and at most just beyond the horizon."""
        counts = np.minimum(times, (self._horizon + 1) * self._tick) / self._tick
        return (counts + 0.5 * self._is_whole).astype(np.int64).tolist()

    def _lane(self, pool: list[int], kind: int) -> _Lane:
        timed, model, machine = self._timed, self.model, pool[0]
        pauses = timed.downtime[timed.down_starts[machine] : timed.down_starts[machine + 1]]
        delay = 0 if self._is_whole else 2  # One tick to round up, and one for the slack.
        own = [(begin + delay, end) for begin, end in self._ticks(pauses)]
        down = Downtime([(0, self._ticks(timed.busy[machine])), *own])
        durations = self._ticks(timed.sizes[:, kind] / timed.speeds[machine])
        lane = _Lane(pool, kind, model.new_bool_var(""), down, durations)
        for job in np.flatnonzero(timed.sets[timed.job_sets, machine]).tolist():
            end = down.after_work(down.opening(self._heads[job]), durations[job]) + self._tails[job]
            if end <= self._horizon:
                held = lane.holds[job] = model.new_bool_var("")
                model.add_implication(held, lane.is_chosen)
                if end > self._earliest:
                    model.add(self._makespan >= int(end)).only_enforce_if(held)
        return lane

    def _add_job_rules(self) -> None:
        model, instance, stays = self.model, self._timed.instance, []
        for lane in self._lanes:
            held = np.array([lane.holds.get(job, 0) for job in range(instance.job_count)], object)
            room = max(instance.capacities[lane.machines[0]], TINY)
            parts = (np.minimum(instance.demands, 2 * room) / room * CAPACITY_PARTS).astype(
                np.int64
            )
            model.add(self._sum(held.tolist(), parts.tolist()) <= CAPACITY_PARTS)
            for label in range(instance.apart_numbers.max() + 1):
                model.add(sum(held[instance.apart_numbers == label]) <= 1)
            for label in range(instance.together_numbers.max() + 1):
                first, *others = held[instance.together_numbers == label]
                for other in others:
                    model.add(first == other)
            stays += held[instance.homes == lane.machines[0]].tolist()
        must_stay = (instance.homes != NO_MACHINE).sum() - instance.max_moves
        model.add(sum(stays) >= int(max(must_stay, 0)))

    def _add_starts(self) -> None:
        """Jobs as intervals after their predecessors. They do not pause for downtime."""
        timed, model, horizon, spans = self._timed, self.model, self._horizon, []
        for job, runs in enumerate(self._runs):
            lanes = [lane for lane in self._lanes if job in lane.holds]
            durations = [lane.durations[job] for lane in lanes]
            least = min(durations, default=0) if runs is True else 0
            start = model.new_int_var(min(self._heads[job], horizon), horizon, "")
            length: Any = least
            end = start + least
            if (most := max(durations, default=0)) > least:
                length, end = model.new_int_var(least, most, ""), model.new_int_var(0, horizon, "")
                model.add(length == self._sum([lane.holds[job] for lane in lanes], durations))
            spans.append(model.new_interval_var(start, length, end, ""))
            model.add(end <= self._makespan).only_enforce_if(runs)
            self._starts.append(start)
            self._ends.append(end)
        if len(self._lanes) > 1:  # Implied, but it prunes before the jobs have their machines.
            model.add_cumulative(spans, [1] * len(spans), timed.machine_count)
        links = timed.predecessors
        for job, earlier in zip(links.rows.tolist(), links.values.tolist(), strict=True):
            model.add(self._starts[job] >= self._ends[earlier]).only_enforce_if(self._runs[job])
            if self._runs[earlier] is not True:
                model.add_implication(self._runs[job], self._runs[earlier])

    def _add_resources(self) -> None:
        model, beyond = self.model, self._horizon + 1
        # It fills each pool from the makespan on, so that the work before it is seen to fit.
        rest = model.new_interval_var(self._makespan, beyond - self._makespan, beyond, "")
        for lane in self._lanes:
            spans = []
            for job, held in lane.holds.items():
                start, length = self._starts[job], lane.durations[job]
                spans.append(model.new_optional_fixed_size_interval_var(start, length, held, ""))
                if (opening := int(lane.down.opening(self._heads[job]))) > self._heads[job]:
                    model.add(start >= opening).only_enforce_if(held)
            if (count := len(lane.machines)) == 1:
                model.add_no_overlap(spans)
            else:
                model.add_cumulative([*spans, rest], [1] * len(spans) + [count], count)

    def _setups(self, lane: _Lane) -> Any:
        """The lane's time in set-ups, of which each of its batches needs one."""
        timed, model, present, leaders = self._timed, self.model, lane.present, []
        for batch in np.unique(self._batches[list(lane.holds)]).tolist():
            members = np.flatnonzero(self._batches == batch)
            held = [lane.holds[job] for job in members.tolist() if job in lane.holds]
            present[batch] = held[0] if len(held) == 1 else model.new_bool_var("")
            if len(held) > 1:
                model.add_max_equality(present[batch], held)
            leaders.append(members[timed.setups[members].argmin()])
        if leaders and needs_tours(timed):
            return self._tour(lane, np.array(leaders))
        return self._sum(list(present.values()), self._ticks(timed.setups[leaders]))

    def _tour(self, lane: _Lane, leaders: Ints) -> Any:
        """The set-ups on a way through the batches that are present, each known by one job."""
        timed, model, stops = self._timed, self.model, list(lane.present)
        table = setup_times(timed.instance, np.array(lane.kind), leaders[:, None], leaders)
        # The machine may come back to a batch of several jobs, and that may be a short cut.
        for k in np.flatnonzero(np.bincount(self._batches)[stops] > 1).tolist():
            table = np.minimum(table, table[:, k, None] + table[k])
        rows = self._ticks(np.vstack([table, timed.setups[leaders]]) * (1 - BOUND_MARGIN))
        frees = [*(self._ends[job] for job in leaders if self._ends), int(lane.down.opening(0))]
        arcs, times = lane.arcs, {}
        arcs[DEPOT, DEPOT] = model.new_bool_var("")
        for k, stop in enumerate(stops):
            arcs[stop, DEPOT], arcs[stop, stop] = model.new_bool_var(""), ~lane.present[stop]
            model.add_implication(lane.present[stop], ~arcs[DEPOT, DEPOT])
            for i, source in enumerate([*stops, DEPOT]):
                if source != stop:
                    arcs[source, stop], times[source, stop] = model.new_bool_var(""), rows[i][k]
                    if self._starts:
                        is_set_up = self._starts[leaders[k]] >= frees[i] + rows[i][k]
                        model.add(is_set_up).only_enforce_if(arcs[source, stop])
        model.add_circuit([(i - DEPOT, k - DEPOT, arc) for (i, k), arc in arcs.items()])
        return self._sum([arcs[key] for key in times], list(times.values()))

    def _guide_by_batches(self) -> None:
        """Branch first on where the costly batches run, and let that put twins in order."""
        from ortools.sat.python.cp_model import CHOOSE_FIRST, SELECT_MIN_VALUE

        timed, model = self._timed, self.model
        weights = np.bincount(self._batches, timed.longest_setups)
        ranked = np.argsort(-weights, kind="stable").tolist()
        choices = [lane.present[b] for b in ranked for lane in self._lanes if b in lane.present]
        model.add_decision_strategy(choices, CHOOSE_FIRST, SELECT_MIN_VALUE)
        # Implied, but the LP would be slow to find it.
        for batch in np.unique(self._batches[np.isinf(timed.penalties)]).tolist():
            model.add(sum(lane.present.get(batch, 0) for lane in self._lanes) >= 1)
        codes = [0] * timed.machine_count
        for lane in self._lanes:
            for digit, batch in enumerate(reversed(ranked[:MOST_DIGITS])):
                codes[lane.machines[0]] += 2**digit * lane.present.get(batch, 0)
        last_twins: dict[int, Any] = {}
        for number, code in zip(timed.machine_classes.tolist(), codes, strict=True):
            model.add(code <= last_twins.get(number, 2**MOST_DIGITS))
            last_twins[number] = code

    def _add_loads(self, lane: _Lane, setups: Any) -> None:
        """The work that cannot start before a moment fits between it and the makespan."""
        model, down, count, uptime = self.model, lane.down, len(lane.machines), self._makespan
        for begin, end in zip(down.begins, down.ends, strict=True):
            uptime -= self._up_to_makespan(int(end)) - self._up_to_makespan(int(begin))
        for moment in sorted({0, *(self._heads[job] for job in lane.holds if not self._starts)}):
            jobs = [job for job in lane.holds if self._heads[job] >= moment]
            work = self._sum([lane.holds[j] for j in jobs], [lane.durations[j] for j in jobs])
            if not moment:
                work += setups
                if not self._timed.types_are_fixed:
                    model.add(work <= int(down.uptime(self._horizon)) * lane.is_chosen)
            # The plan may end before a later moment, unless a job that waits for it is here.
            waiting = [lane.holds[job] for job in jobs if self._heads[job] == moment]
            for is_reached in waiting if moment > self._earliest else [True]:
                room = count * (uptime - int(down.uptime(moment)))
                model.add(work <= room).only_enforce_if(is_reached)

    def _up_to_makespan(self, moment: int) -> Any:
        if not self._earliest < moment < self._horizon:
            return moment if moment <= self._earliest else self._makespan
        sooner = self.model.new_int_var(self._earliest, moment, "")
        self.model.add_min_equality(sooner, [self._makespan, moment])
        return sooner
