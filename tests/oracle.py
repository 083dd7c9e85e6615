"""Small random instances, and their optimum by enumeration, sharing no code with the solvers."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np

from solver_core import Instance

INF = math.inf


def small_instance(seed, max_jobs=7, max_machines=3):
    """An instance rich in corners: ties, zeros, pins, tight budgets, wide ranges of size."""
    rng = random.Random(seed)
    types, machines = rng.randint(1, 3), rng.randint(1, max_machines)
    jobs = rng.choice([0, 1, 2, *range(3, max_jobs + 1), max_jobs, max_jobs])
    draw = rng.choice(
        [
            lambda: rng.randint(0, 9),
            lambda: rng.randint(5, 60),
            lambda: rng.randint(1, 400) / 10,
            lambda: rng.uniform(0.5, 30),
            lambda: 10 ** rng.uniform(-9, 12),
        ]
    )
    psi, phi = rng.choice([0, 0.4, 0.98, 1, 1, 1]), rng.choice([1.1, 2, 2, 2.5, 3, 16])
    forbidden, optional, pinned = (rng.choice([0, share]) for share in (0.25, 0.6, 0.2))
    costs = [[rng.choice([INF, 0, 0.1, 0.2, 2]) for _ in range(types)] for _ in range(machines)]
    for row in costs:
        row[rng.randrange(types)] = rng.choice([0, 0.1])
    speeds = rng.choice([[1], [1, 2, 3], [0.03, 0.7, 1, 1.25, 40]])
    return Instance(
        np.reshape(
            [INF if rng.random() < forbidden else draw() for _ in range(jobs * types)],
            (jobs, types),
        ),
        [rng.choice(speeds) for _ in range(machines)],
        activation_costs=costs,
        budget=rng.choice([None, 0.3, 0.4, 2.2]),
        penalties=[
            draw() ** rng.choice([1, 1 if psi == 1 else phi]) if rng.random() < optional else INF
            for _ in range(jobs)
        ],
        pins=[rng.randrange(machines) if rng.random() < pinned else -1 for _ in range(jobs)],
        psi=psi,
        phi=phi,
    )


def affordable_types(instance):
    costs = instance.activation_costs.tolist()
    for types in itertools.product(range(instance.type_count), repeat=instance.machine_count):
        chosen = [row[t] for row, t in zip(costs, types, strict=True)]
        if INF not in chosen and (
            instance.budget == INF
            or sum(Fraction(str(cost)) for cost in chosen) <= Fraction(str(instance.budget))
        ):
            yield types


def all_schedules(instance):
    """Return the cost and the makespan of every feasible schedule."""
    jobs, machines = instance.job_count, instance.machine_count
    places = np.array(list(itertools.product(range(-1, machines), repeat=jobs)), dtype=int)
    places = places[((instance.pins < 0) | (places == instance.pins)).all(axis=1)]
    penalty = np.where(places < 0, instance.penalties, 0).sum(axis=1)
    places, penalty = places[np.isfinite(penalty)], penalty[np.isfinite(penalty)]
    costs, makespans = [np.zeros(0)], [np.zeros(0)]
    for types in affordable_types(instance):
        loads = np.zeros((len(places), machines))
        for i, t in enumerate(types):
            loads[:, i] = np.where(places == i, instance.sizes[:, t], 0).sum(1) / instance.speeds[i]
        valid = np.isfinite(loads).all(axis=1)
        makespan = loads[valid].max(axis=1, initial=0)
        power = (loads[valid] ** instance.phi).sum(axis=1) if instance.psi < 1 else 0
        costs.append(instance.psi * makespan + (1 - instance.psi) * power + penalty[valid])
        makespans.append(makespan)
    return np.concatenate(costs), np.concatenate(makespans)


def optimum(instance):
    """The least cost, or infinity when there is no schedule."""
    return float(all_schedules(instance)[0].min(initial=INF))
