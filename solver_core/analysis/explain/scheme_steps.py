"""A run of the approximation scheme as a series of pictures, each with a sentence.

Sections and lemmas are those of the paper by Kones and Levin. A picture is a schedule of a made-up
instance, whose machines are the picture's rows, so that whatever draws a plan can draw it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.base.arrays import TEXT, Bools, Floats, Ints, Texts
from solver_core.base.text import counted
from solver_core.model.instance import Instance
from solver_core.model.schedule import REJECTED, Schedule
from solver_core.model.trace import SchemeTrace, Step, TracedLoss, TracedPlacement
from solver_core.report.wording import duration
from solver_core.units.numbers import amount

SHADES = (
    "Large job",
    "Small job",
    "Pinned or busy",
    "Virtual machine's job",
    "Room for small jobs",
    "Rejected",
)
LARGE, SMALL, PINNED, VIRTUAL, ROOM, LEFT_OUT = range(len(SHADES))
# Between a job's name and its size in a bar's label.
SEPARATOR = ": "


class Picture(NamedTuple):
    """`shades` index SHADES for each bar. `mark` is a time to draw a line at, with its name.

    Pictures of machines share an `extent`, so that their bars can be compared; others have none.
    """

    rows: Schedule
    shades: Ints
    mark: tuple[str, float] | None = None
    extent: float | None = None


@dataclass(frozen=True)
class SchemeStep:
    """`section` is "" for a step that is not the paper's. `draw` makes its picture."""

    title: str
    section: str
    sentence: str
    draw: Callable[[], Picture]
    loss: TracedLoss | None = None


def scheme_steps(trace: SchemeTrace, plan: Schedule) -> list[SchemeStep]:
    """The steps in the paper's order; none if the run's plan did not come from them."""
    return [] if trace.placement is None else _Walk(trace, trace.placement, plan).steps()


class _Walk:
    def __init__(self, trace: SchemeTrace, placement: TracedPlacement, plan: Schedule) -> None:
        self._trace = trace
        self._placement = placement
        self._plan = plan
        self._instance = plan.instance
        self._running: Bools = placement.types != REJECTED
        self._large: Bools = placement.large & self._running
        self._virtual: Bools = placement.machines >= plan.instance.machine_count
        guess = trace.program.makespan_guess if trace.program else None
        self._mark = None if guess is None else ("Guess O =", guess)

    def steps(self) -> list[SchemeStep]:
        losses = {loss.step: loss for loss in self._trace.losses}
        everything = self._running
        merged = self._placement.merged
        table: list[tuple[str, str, str, Callable[[], Picture]]] = [
            (Step.ROUNDING, "2, lemma 2", self._rounding(), self._size_classes),
            (Step.GUESS, "4, lemma 4", self._guess(), self._guessed_machines),
            ("Large and small", "5", self._large_and_small(), self._by_size),
            (Step.CONFIGURATIONS, "5, proposition 1", self._milp(), self._configurations),
            (Step.LP_Y, "6", self._lp_y(), self._by_type),
            (Step.LARGE_JOBS, "6, lemma 6", self._large_jobs(), lambda: self._packed(self._large)),
            (Step.SMALL_JOBS, "6, lemma 6", self._small_jobs(), lambda: self._packed(everything)),
            (Step.VIRTUAL_MACHINES, "6, lemma 7", self._merging(), self._merged),
            (Step.LP_Z, "6, lemma 8", _LP_Z, lambda: self._on_machines(merged, rounded=True)),
            (Step.REAL_SIZES, "2, lemma 2", _REAL_SIZES, lambda: self._on_machines(merged)),
            (Step.REPACKING, "", self._repacking(), self._final),
        ]
        by_title = {str(step): loss for step, loss in losses.items()}
        return [SchemeStep(str(row[0]), *row[1:], by_title.get(row[0])) for row in table]

    def _rounding(self) -> str:
        trace = self._trace
        return (
            f"Sizes between the same two powers of 1 + ε = {amount(1 + trace.eps, digits=4)} "
            f"become one: {counted(trace.sizes.before, 'size')} become {trace.sizes.after:,}, and "
            f"{counted(trace.speeds.before, 'speed')} become {trace.speeds.after:,}. Each row "
            "holds the running jobs of one type and rounded size. The paper rounds sizes up to a "
            "power; here they go down to a real size, so that a few distinct values lose nothing."
        )

    def _guess(self) -> str:
        fastest = "μ(t), the fastest machine of each type t"
        if self._mark is None:
            return f"The makespan costs nothing here, so the guess that matters is {fastest}."
        return (
            f"The makespan is guessed, O = {duration(self._instance, self._mark[1])}, and so is "
            f"{fastest}. The paper tries every guess; here O starts at an LP's estimate and rises "
            f"until the jobs fit ({counted(self._trace.makespans_tried, 'value')} tried)."
        )

    def _large_and_small(self) -> str:
        large = int(self._large.sum())
        trace = self._trace
        return (
            f"A job is large from ε^γ of the load (γ = {amount(trace.gamma, digits=3)}): here if "
            f"it takes {duration(self._instance, trace.large_from)} or more on an average machine "
            "of its type. "
            f"That makes {large:,} large and {int(self._running.sum()) - large:,} small. Large "
            "jobs will be counted one by one, and small ones only by their total size."
        )

    def _milp(self) -> str:
        program = self._trace.program
        used = len(self._trace.configurations)
        sentence = (
            "A configuration is one way to fill a machine: some large sizes, and room for small "
            f"jobs. The MILP chooses how many machines follow each, and uses {used:,}"
        )
        if program is None:
            return f"{sentence}."
        return (
            f"{sentence} of the {program.configurations:,} that were generated. Its value is "
            f"{amount(program.value)}. A light one may have had a fraction of a machine."
        )

    def _lp_y(self) -> str:
        rejected = int((~self._running).sum())
        return (
            "The MILP may split a job between types. LP-y is a flow, so its solution is whole: it "
            "gives each job one type or rejects it, for no more penalty. "
            + (f"It rejects {counted(rejected, 'job')}." if rejected else "It rejects none.")
        )

    def _large_jobs(self) -> str:
        count = len(self._placement.virtual_types)
        return (
            "Each configuration's count is rounded up, and the large jobs fill the places of their "
            "sizes. A fraction of a machine becomes a virtual machine: "
            + (f"here {count:,}." if count else "here there is none.")
        )

    def _small_jobs(self) -> str:
        count = counted(int((self._running & ~self._large).sum()), "small job")
        return (
            f"Next fit pours in the {count}, largest first: a machine takes them until its room "
            "is used up, and so runs over by at most one small job."
        )

    def _merging(self) -> str:
        count = int(self._virtual.sum())
        return (
            "Virtual machines do not exist, so their jobs go to μ(t), the fastest machine of their "
            "type. " + (f"That moves {counted(count, 'job')}." if count else "There are none here.")
        )

    def _repacking(self) -> str:
        changed = int((self._plan.assignment != self._placement.merged).sum())
        if not changed:
            return "No job is placed again: the paper's schedule is this run's plan."
        return (
            "With ε and γ far coarser than the paper's, its steps lose more than they must. So "
            f"the small jobs are placed again, which moves {counted(changed, 'job')}. This is the "
            "run's plan."
        )

    @cached_property
    def _real_sizes(self) -> Floats:
        return self._instance.sizes[np.arange(len(self._running)), self._placement.types]

    @cached_property
    def _shades(self) -> Ints:
        cases = [self._instance.pins >= 0, ~self._running, self._large]
        return np.select(cases, [PINNED, LEFT_OUT, LARGE], SMALL)

    @cached_property
    def _fastest(self) -> list[int]:
        """μ(t) for each type that has jobs."""
        placement = self._placement
        kinds = np.unique(self._placement.types[self._running])
        speeds = np.where(placement.machine_types == kinds[:, None], self._instance.speeds, -1)
        return list(speeds.argmax(axis=1).tolist()) if speeds.size else []

    def _typed(self, text: str, kind: int) -> str:
        names = self._instance.type_names
        return f"{text}, {names[kind]}" if len(names) > 1 else text

    def _size_classes(self) -> Picture:
        placement, running = self._placement, self._running
        keys = np.column_stack([placement.types, -placement.rounded_sizes])[running]
        classes, rows = np.unique(keys, axis=0, return_inverse=True)
        places = np.full(len(running), REJECTED)
        places[running] = rows.ravel()
        names = [self._typed(f"To {amount(-size)}", int(kind)) for kind, size in classes.tolist()]
        return self._jobs(names, places, self._real_sizes)

    def _guessed_machines(self) -> Picture:
        names = list(self._instance.machine_names)
        kinds = self._placement.machine_types
        for machine in self._fastest:
            names[machine] += f" = μ({self._instance.type_names[kinds[machine]]})"
        pins = self._instance.pins
        sizes = self._placement.rounded_sizes
        picture = self._jobs(names, pins, sizes, self._placement.rounded_speeds)
        return self._of_machines(picture)

    def _by_size(self) -> Picture:
        places = np.where(self._running, ~self._large, REJECTED)
        return self._jobs(["Large", "Small"], places, self._placement.rounded_sizes)

    def _configurations(self) -> Picture:
        names = []
        bars = []
        for row, each in enumerate(self._trace.configurations):
            count = amount(each.machines, digits=3)
            kind = self._instance.type_names.index(each.type_name)
            names.append(self._typed(f"{count} × C{row + 1}{' (light)' * (not each.heavy)}", kind))
            parts = [(each.pinned, PINNED), *((t, LARGE) for t in each.large), (each.small, ROOM)]
            bars += [(row, time * each.speed, shade) for time, shade in parts if time > 0]
        places, sizes, shades = np.reshape(bars, (-1, 3)).T
        speeds = np.array([each.speed for each in self._trace.configurations])
        rows = self._rows(names, speeds, places.astype(np.int64), sizes, _texts(sizes))
        return self._of_machines(Picture(rows, shades.astype(np.int64)))

    def _by_type(self) -> Picture:
        placement = self._placement
        names = [*self._instance.type_names, "Rejected"]
        kinds = np.where(self._running, placement.types, len(names) - 1)
        used, places = np.unique(kinds, return_inverse=True)
        least = np.nan_to_num(self._instance.sizes.min(axis=1), posinf=0)
        sizes = np.where(self._running, placement.rounded_sizes, least)
        return self._jobs([names[kind] for kind in used.tolist()], places, sizes)

    def _temporary_machines(self) -> tuple[list[str], Floats]:
        """Until LP-z they have only a type and a speed. A virtual one has the speed of μ(t)."""
        placement = self._placement
        kinds = placement.machine_types.tolist()
        speeds = placement.rounded_speeds
        names = [self._typed(f"Actual {row}", kind) for row, kind in enumerate(kinds, 1)]
        for machine in self._fastest:
            names[machine] += " = μ"
        virtual = placement.virtual_types.tolist()
        names += [self._typed(f"Virtual {row}", kind) for row, kind in enumerate(virtual, 1)]
        tops = [speeds.max(where=placement.machine_types == t, initial=0) or 1 for t in virtual]
        return names, np.append(speeds, tops)

    def _packed(self, jobs: Bools) -> Picture:
        names, speeds = self._temporary_machines()
        places = np.where(jobs | (self._instance.pins >= 0), self._placement.machines, REJECTED)
        picture = self._jobs(names, places, self._placement.rounded_sizes, speeds)
        return self._of_machines(picture)

    def _merged(self) -> Picture:
        names, speeds = self._temporary_machines()
        placement = self._placement
        shades = np.where(self._virtual, VIRTUAL, self._shades)
        picture = self._jobs(names, placement.merged, placement.rounded_sizes, speeds, shades)
        return self._of_machines(picture)

    def _on_machines(self, places: Ints, *, rounded: bool = False) -> Picture:
        instance, placement = self._instance, self._placement
        names = list(map(self._typed, instance.machine_names, placement.machine_types.tolist()))
        sizes = placement.rounded_sizes if rounded else self._real_sizes
        speeds = placement.rounded_speeds if rounded else instance.speeds
        return self._of_machines(self._jobs(names, places, sizes, speeds))

    def _final(self) -> Picture:
        instance, plan = self._instance, self._plan
        names = list(map(self._typed, instance.machine_names, plan.machine_types.tolist()))
        sizes = plan.durations * np.append(instance.speeds, 0)[plan.assignment]
        return self._of_machines(self._jobs(names, plan.assignment, sizes, instance.speeds))

    @cached_property
    def _longest_load(self) -> float:
        places = self._placement.merged
        speeds = self._instance.speeds
        work = np.bincount(places[self._running], self._real_sizes[self._running], len(speeds))
        return max(float((work / speeds).max(initial=0)), self._plan.breakdown.makespan)

    def _of_machines(self, picture: Picture) -> Picture:
        return picture._replace(mark=self._mark, extent=self._longest_load)

    def _jobs(
        self,
        names: Sequence[str],
        places: Ints,
        sizes: Floats,
        speeds: Floats | None = None,
        shades: Ints | None = None,
    ) -> Picture:
        """The jobs that have a place, on each row by shade and then from large to small."""
        shades = self._shades if shades is None else shades
        jobs = np.flatnonzero(places != REJECTED)
        jobs = jobs[np.lexsort((-sizes[jobs], shades[jobs], shades[jobs] != PINNED))]
        labels = self._instance.job_names[jobs] + SEPARATOR + _texts(sizes[jobs])
        if speeds is None:
            speeds = np.ones(len(names))
            busy = None
        else:  # The rows are the machines, and then any virtual ones.
            busy = np.pad(self._instance.busy_until, (0, len(names) - self._instance.machine_count))
        rows = self._rows(names, speeds, places[jobs], sizes[jobs], labels, busy)
        return Picture(rows, shades[jobs])

    def _rows(
        self,
        names: Sequence[str],
        speeds: Floats,
        places: Ints,
        sizes: Floats,
        labels: Texts,
        busy: Floats | None = None,
    ) -> Schedule:
        if len(set(names)) < len(names):
            names = [f"{name} ({row})" for row, name in enumerate(names, 1)]
        display = {field: getattr(self._instance, field) for field in ("time_unit", "time_format")}
        instance = Instance(
            sizes, speeds, job_names=labels, machine_names=names, busy_until=busy, **display
        )
        return Schedule(instance, np.zeros(len(names), np.int64), places)


_LP_Z = (
    "LP-z turns the actual machines into the real ones: each gets a type, within the budget. It is "
    "an assignment problem, so its solution is whole. (This program solves it before the "
    "MILP, so that it packs at the right speeds.)"
)
_REAL_SIZES = "The real sizes and speeds come back. This is the schedule of the paper's steps."


def _texts(sizes: Floats) -> Texts:
    values, index = np.unique(sizes, return_inverse=True)
    return np.array([f"{value:.4g}" for value in values.tolist()], TEXT)[index]
