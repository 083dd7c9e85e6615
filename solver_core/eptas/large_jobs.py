"""Step 5 (lemma 6): machines take configurations, and large jobs take the places in them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from solver_core.bounds.configurations.layout import Layout
from solver_core.bounds.configurations.master import Solution
from solver_core.bounds.configurations.pricing import Configuration
from solver_core.eptas.guesses import WHOLE
from solver_core.model.arrays import Floats, Ints
from solver_core.model.schedule import REJECTED, UNDECIDED

VIRTUAL = -3


@dataclass(frozen=True)
class Fleet:
    """The configurations rounded: actual machines for the whole counts, virtual for the rest."""

    actual: list[tuple[int, Configuration]]  # machine, and what it follows
    virtual: list[Configuration]
    small_room: Floats  # r(C) for each machine


def round_configurations(
    layout: Layout, solution: Solution, types: Ints, heavy: set[Configuration]
) -> Fleet:
    """A heavy configuration gets no virtual machine: what a fraction of it held counts as small."""
    kind_of = layout.kind_of[np.arange(len(types)), types]
    free: dict[int, list[int]] = defaultdict(list)
    for machine, k in enumerate(kind_of.tolist()):
        free[k].append(machine)
    actual, virtual = [], []
    small_room, spare = np.zeros(len(types)), np.zeros(len(layout.kinds))
    for configuration, count in solution.configurations.items():
        machines = free[configuration.kind]
        whole = min(int(count + WHOLE), len(machines))
        for _ in range(whole):
            actual.append((machines.pop(), configuration))
            small_room[actual[-1][0]] = configuration.small_work
        if count - whole > WHOLE:
            is_virtual = configuration not in heavy and bool(configuration.large)
            virtual += [configuration] * is_virtual
            room = configuration.small_work if is_virtual else configuration.work
            spare[configuration.kind] += (count - whole) * room
    for k, machines in free.items():
        small_room[machines] = spare[k] / max(len(machines), 1)
    return Fleet(actual, virtual, small_room)


def place_large_jobs(layout: Layout, fleet: Fleet, options: Ints) -> Ints:
    """Return a place for every job: a machine, VIRTUAL, REJECTED, or UNDECIDED for a small one."""
    instance = layout.instance
    places = layout.pins.copy()
    runs = options < instance.type_count
    places[layout.jobs] = np.where(runs, UNDECIDED, REJECTED)
    positions = np.flatnonzero(runs)
    rows = layout.job_row[positions, options[positions]]
    is_large = np.append(layout.is_size, False)[rows]
    waiting: dict[int, list[int]] = defaultdict(list)
    for job, row in zip(
        layout.jobs[positions[is_large]].tolist(), rows[is_large].tolist(), strict=True
    ):
        waiting[row].append(job)
    for machine, configuration in [*fleet.actual, *((VIRTUAL, c) for c in fleet.virtual)]:
        for row in configuration.large:
            if waiting[row]:
                places[waiting[row].pop()] = machine
    return places
