"""Where the jobs are at each step of the scheme, for both of its methods.

A picture is a schedule of a made-up instance, whose machines are the picture's rows, so that
whatever draws a plan can draw it.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import TEXT, Bools, Floats, Ints, Texts
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.trace import SchemeTrace
from solver_core.units.numbers import amount

SHADES = (
    "Large job",
    "Small job",
    "Pinned or busy",
    "Virtual machine's job",
    "Room for small jobs",
    "Rejected",
    "Job",
    "Guessed load",
    "Machine",
)
LARGE, SMALL, PINNED, VIRTUAL, ROOM, LEFT_OUT, JOB, GUESSED, MACHINE = range(len(SHADES))
SEPARATOR = ": "  # Between a bar's name and its size.
SIZE_DIGITS = 3  # More would not fit on a small job's bar.


class Picture(NamedTuple):
    """`shades` index SHADES for each bar, and `axis` is what a bar's length measures.

    `marks` are times to draw a line at, each with its name and whether it is a limit. Pictures of
    machines share an `extent`, so that their bars can be compared.
    """

    rows: Schedule
    shades: Ints
    axis: str
    marks: tuple[tuple[str, float, bool], ...] = ()
    extent: float = 0.0


class Pictures:
    """Draws a trace that has a placement. The masks say which jobs a step deals with."""

    def __init__(self, trace: SchemeTrace, instance: Instance) -> None:
        assert trace.placement is not None
        self._trace = trace
        self._placement = placement = trace.placement
        self._instance = instance
        self.guess = trace.program.makespan_guess if trace.program else None
        self.running: Bools = placement.types != REJECTED
        self.large: Bools = placement.large & self.running
        self.small: Bools = ~placement.large & self.running & (self._real_sizes > 0)
        self.virtual: Bools = placement.machines >= instance.machine_count

    @property
    def is_rounded(self) -> bool:
        """Whether rounding changed a speed, or the size of a job that runs."""
        sizes = (self._placement.rounded_sizes != self._real_sizes)[self.running]
        return bool(sizes.any() or (self._placement.rounded_speeds != self._instance.speeds).any())

    @property
    def is_divided(self) -> bool:
        """Whether a job is rejected, or the jobs go to several types."""
        return not self.running.all() or len(np.unique(self._placement.types)) > 1

    @cached_property
    def fastest(self) -> dict[int, int]:
        """μ(t) for each type t that has jobs."""
        placement, paper = self._placement, self._trace.paper
        kinds = np.unique(placement.types[self.running]).tolist()
        if paper and paper.guess:
            return {kind: paper.guess.fastest[kind] for kind in kinds}
        speeds = self._instance.speeds
        return {t: int(np.where(placement.machine_types == t, speeds, -1).argmax()) for t in kinds}

    def machines_by_type(self) -> Picture:
        """A row for each type, with its machines as long as they are fast."""
        instance = self._instance
        used, places = np.unique(self._placement.machine_types, return_inverse=True)
        names = [instance.type_names[kind] for kind in used.tolist()]
        labels = np.array(instance.machine_names, TEXT) + SEPARATOR + _texts(instance.speeds)
        rows = self._rows(names, places, instance.speeds, labels)
        return Picture(rows, np.full(len(places), MACHINE), "Speed")

    def size_classes(self) -> Picture:
        """A row for each type and rounded size, with its jobs at their real sizes."""
        placement, running = self._placement, self.running
        keys = np.column_stack([placement.types, -placement.rounded_sizes])[running]
        classes, rows = np.unique(keys, axis=0, return_inverse=True)
        places = np.full(len(running), REJECTED)
        places[running] = rows.ravel()
        names = [self._typed(f"To {amount(-size)}", int(kind)) for kind, size in classes.tolist()]
        return self._in_groups(names, places, self._real_sizes, self._early_shades)

    def real_and_rounded(self) -> Picture:
        """Two rows for each type: its jobs before rounding, and after."""
        jobs = np.flatnonzero(self.running)
        jobs = jobs[np.argsort(-self._real_sizes[jobs], kind="stable")]
        used, rows = np.unique(self._placement.types[jobs], return_inverse=True)
        names = [self._typed(text, kind) for kind in used.tolist() for text in ("Real", "Rounded")]
        sizes = np.append(self._real_sizes[jobs], self._placement.rounded_sizes[jobs])
        labels = self._labels(np.tile(jobs, 2), sizes)
        drawn = self._rows(names, np.append(2 * rows, 2 * rows + 1), sizes, labels)
        return Picture(drawn, np.full(len(sizes), JOB), "Size")

    def guessed_loads(self, name: str, loads: dict[int, float]) -> Picture:
        """The machines, with a bar of this name up to the load of each one in `loads`."""
        instance, speeds = self._instance, self._placement.rounded_speeds
        names = list(instance.machine_names)
        for kind, machine in self.fastest.items():
            names[machine] += f" = μ({instance.type_names[kind]})"
        places, ends = np.array(list(loads), np.int64), np.array(list(loads.values()))
        sizes = np.maximum(ends - instance.busy_until[places], 0) * speeds[places]
        labels = name + SEPARATOR + _texts(ends)
        rows = self._rows(names, places, sizes, labels, speeds, instance.busy_until)
        return self._timed(rows, np.full(len(places), GUESSED))

    def large_and_small(self) -> Picture:
        """The jobs that run, in two rows."""
        places = np.where(self.running, ~self.large, REJECTED)
        sizes = self._placement.rounded_sizes
        return self._in_groups(["Large", "Small"], places, sizes, self._shades)

    def configurations(self) -> Picture:
        """A row for each configuration in use, with its large sizes and its room."""
        trace = self._trace
        names = []
        bars = []
        for row, each in enumerate(trace.configurations):
            kind = self._instance.type_names.index(each.type_name)
            name = self._typed(f"{amount(each.machines, digits=SIZE_DIGITS)} × C{row + 1}", kind)
            if trace.paper:
                work = trace.paper.nominal_loads[row] * each.speed
                name += f", w = {amount(work, digits=SIZE_DIGITS)}"
            names.append(f"{name}, {'heavy' if each.heavy else 'light'}")
            parts = [(each.pinned, PINNED), *((t, LARGE) for t in each.large), (each.small, ROOM)]
            bars += [(row, time * each.speed, shade) for time, shade in parts if time > 0]
        places, sizes, shades = np.reshape(bars, (-1, 3)).T
        speeds = np.array([each.speed for each in trace.configurations])
        rows = self._rows(names, places.astype(np.int64), sizes, _texts(sizes), speeds)
        return self._timed(rows, shades.astype(np.int64))

    def jobs_by_type(self) -> Picture:
        """A row for each type, and one for the rejected jobs at their least sizes."""
        placement = self._placement
        names = [*self._instance.type_names, "Rejected"]
        kinds = np.where(self.running, placement.types, len(names) - 1)
        used, places = np.unique(kinds, return_inverse=True)
        least = np.nan_to_num(self._instance.sizes.min(axis=1), posinf=0)
        sizes = np.where(self.running, placement.rounded_sizes, least)
        return self._in_groups([names[t] for t in used.tolist()], places, sizes, self._early_shades)

    def large_jobs_packed(self) -> Picture:
        """The actual and virtual machines, with the large and the pinned jobs."""
        jobs = self.large | (self._instance.pins >= 0)
        return self._temporary(np.where(jobs, self._placement.machines, REJECTED), self._shades)

    def all_jobs_packed(self) -> Picture:
        """The actual and virtual machines, with the small jobs too."""
        return self._temporary(self._placement.machines, self._shades)

    def merged(self) -> Picture:
        """The virtual machines' jobs on μ(t)."""
        return self._temporary(self._placement.merged, self._merged_shades)

    def rounded_plan(self) -> Picture:
        """The instance's machines, with rounded sizes and speeds."""
        placement = self._placement
        names = self._machine_names(placement.machine_types)
        sizes, speeds = placement.rounded_sizes, placement.rounded_speeds
        return self._on_machines(names, placement.merged, sizes, speeds, self._merged_shades)

    def real_plan(self) -> Picture:
        """The schedule that the steps come to."""
        placement = self._placement
        names = self._machine_names(placement.machine_types)
        sizes, speeds = self._real_sizes, self._instance.speeds
        return self._on_machines(names, placement.merged, sizes, speeds, self._merged_shades)

    def other_plan(self, plan: Schedule) -> Picture:
        """A plan that was made from that schedule."""
        speeds = self._instance.speeds
        sizes = plan.durations * np.append(speeds, 0)[plan.assignment]
        shades = np.where(self._shades == LEFT_OUT, SMALL, self._shades)
        names = self._machine_names(plan.machine_types)
        return self._on_machines(names, plan.assignment, sizes, speeds, shades)

    @cached_property
    def _real_sizes(self) -> Floats:
        return self._instance.sizes[np.arange(len(self.running)), self._placement.types]

    @cached_property
    def _shades(self) -> Ints:
        cases = [self._instance.pins >= 0, ~self.running, self.large]
        return np.select(cases, [PINNED, LEFT_OUT, LARGE], SMALL)

    @cached_property
    def _merged_shades(self) -> Ints:
        return np.where(self.virtual, VIRTUAL, self._shades)

    @cached_property
    def _early_shades(self) -> Ints:
        """The shades before it is known which jobs are large."""
        return np.where(np.isin(self._shades, (LARGE, SMALL)), JOB, self._shades)

    @cached_property
    def _extent(self) -> float:
        placement, running = self._placement, self.running
        sizes = np.maximum(placement.rounded_sizes, self._real_sizes)[running]
        speeds = np.minimum(placement.rounded_speeds, self._instance.speeds)
        work = np.bincount(placement.merged[running], sizes, len(speeds))
        loads = work / speeds + self._instance.busy_until
        return float(max([loads.max(initial=0), *(c.load for c in self._trace.configurations)]))

    def _typed(self, text: str, kind: int) -> str:
        names = self._instance.type_names
        return f"{text}, {names[kind]}" if len(names) > 1 else text

    def _machine_names(self, kinds: Ints) -> list[str]:
        return list(map(self._typed, self._instance.machine_names, kinds.tolist()))

    def _temporary(self, places: Ints, shades: Ints) -> Picture:
        """Until LP-z the machines have only a type and a speed."""
        placement, paper = self._placement, self._trace.paper
        speeds, virtual = placement.rounded_speeds, placement.virtual_types.tolist()
        fastest = set(self.fastest.values())
        used = fastest | set(placement.machines.tolist())
        names = [
            self._typed(f"Actual {row + 1}", kind) + " = μ" * (row in fastest)
            if row in used
            else f"Idle {row + 1}"
            for row, kind in enumerate(placement.machine_types.tolist())
        ]
        names += [self._typed(f"Virtual {row}", kind) for row, kind in enumerate(virtual, 1)]
        # The variant's virtual machines have the speed of μ(t).
        tops = [speeds.max(where=placement.machine_types == t, initial=0) or 1 for t in virtual]
        speeds = np.append(speeds, paper.virtual_speeds if paper else tops)
        return self._on_machines(names, places, placement.rounded_sizes, speeds, shades)

    def _in_groups(self, names: list[str], places: Ints, sizes: Floats, shades: Ints) -> Picture:
        jobs = _in_order(places, sizes, shades)
        rows = self._rows(names, places[jobs], sizes[jobs], self._labels(jobs, sizes[jobs]))
        return Picture(rows, shades[jobs], "Size")

    def _on_machines(
        self, names: list[str], places: Ints, sizes: Floats, speeds: Floats, shades: Ints
    ) -> Picture:
        """The rows are the machines, and then any virtual ones."""
        jobs = _in_order(places, sizes, shades)
        busy = np.pad(self._instance.busy_until, (0, len(names) - self._instance.machine_count))
        labels = self._labels(jobs, sizes[jobs])
        rows = self._rows(names, places[jobs], sizes[jobs], labels, speeds, busy)
        return self._timed(rows, shades[jobs], ("Makespan", rows.breakdown.makespan, False))

    def _timed(self, rows: Schedule, shades: Ints, *marks: tuple[str, float, bool]) -> Picture:
        if self.guess is not None:
            marks += (("Guess O =", self.guess, True),)
        return Picture(rows, shades, "Time", marks, self._extent)

    def _labels(self, jobs: Ints, sizes: Floats) -> Texts:
        return self._instance.job_names[jobs] + SEPARATOR + _texts(sizes)

    def _rows(
        self,
        names: Sequence[str],
        places: Ints,
        sizes: Floats,
        labels: Texts,
        speeds: Floats | None = None,
        busy: Floats | None = None,
    ) -> Schedule:
        """Rows without speeds are not machines, so their lengths are not times."""
        if len(set(names)) < len(names):
            names = [f"{name} ({row})" for row, name in enumerate(names, 1)]
        display = () if speeds is None else ("time_unit", "time_format")
        instance = Instance(
            sizes,
            np.ones(len(names)) if speeds is None else speeds,
            job_names=labels,
            machine_names=names,
            busy_until=busy,
            **{field: getattr(self._instance, field) for field in display},
        )
        return Schedule(instance, np.zeros(len(names), np.int64), places)


def _in_order(places: Ints, sizes: Floats, shades: Ints) -> Ints:
    """The jobs that have a place: the pinned first, then by shade, and from large to small."""
    jobs = np.flatnonzero(places != REJECTED)
    return jobs[np.lexsort((-sizes[jobs], shades[jobs], shades[jobs] != PINNED))]


def _texts(sizes: Floats) -> Texts:
    values, index = np.unique(sizes, return_inverse=True)
    return np.array([amount(value, digits=SIZE_DIGITS) for value in values.tolist()], TEXT)[index]
