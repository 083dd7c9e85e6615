"""Small instances with rules of time, and their optimum over all orders, by code of its own."""

import functools
import itertools
import random

import numpy as np

from solver_core import Options
from solver_core.problem.lowering import lower
from solver_core.problem.timed_lowering import lower_timed, without_time
from solver_core.run.incumbent import Incumbent
from tests.oracle import INF, RULES, _keeps_rules, affordable_types, small_instance

SLACK = 1 + 1e-9


def _draws(rng, count, *choices):
    return [rng.choice(choices) for _ in range(count)]


def _families(rng, instance, unit):
    return {
        "families": _draws(rng, instance.job_count, "", "a", "a", "b", "b", "c"),
        "setups": np.multiply(_draws(rng, instance.job_count, 0, 1, 4, 4, 7), unit),
    }


def _changeovers(rng, instance, unit):
    """They are no metric: a job between two others may save time."""
    tables = np.reshape(_draws(rng, 9 * instance.type_count, 0, 1, 2, 9), (-1, 3, 3)) * unit
    table = {"families": ["b", rng.choice("cd"), "a"], "times": rng.choice([tables, tables[0]])}
    return _families(rng, instance, unit) | {"changeovers": table}


def _after(rng, instance, _):
    jobs = rng.sample(list(instance.job_names), instance.job_count)
    earlier = {name: rng.sample(jobs[:k], rng.randint(0, min(k, 2))) for k, name in enumerate(jobs)}
    return {"after": [earlier[name] for name in instance.job_names]}


def _downtime(rng, instance, unit):
    def pauses():
        return np.reshape(sorted(rng.sample(range(16), rng.choice([0, 2, 4]))), (-1, 2)) * unit

    return {"downtime": [pauses() for _ in range(instance.machine_count)]}


def _lateness(rng, instance, unit):
    return {
        "dues": np.multiply(_draws(rng, instance.job_count, INF, -2, 0, 3, 6, 10), unit),
        "late_costs": _draws(rng, instance.job_count, 0, 1, 1, 2.5),
        "minimise": "lateness",
    }


TIME_RULES = {
    "setups": _families,
    "changeovers": _changeovers,
    "releases": lambda r, i, unit: {"releases": np.multiply(_draws(r, i.job_count, 0, 2, 6), unit)},
    "after": _after,
    "downtime": _downtime,
    "lateness": _lateness,
}


@functools.cache
def timed_instance(seed, rules=None, max_jobs=4):
    """With these rules of time, or a few at random. Every other one has planning rules too."""
    rng, instance = random.Random(f"time {seed}"), small_instance(seed, max_jobs)
    unit = rng.choice([1, 1, 0.1, 0.3**0.5])
    if rng.random() < 0.8:  # Sizes on the scale of the waits, so that they meet.
        drawn = np.reshape(_draws(rng, instance.sizes.size, 0, 1, 2, 3, 5, 8), instance.sizes.shape)
        instance = instance.replace(
            sizes=np.where(np.isfinite(instance.sizes), drawn * unit, INF),
            speeds=_draws(rng, instance.machine_count, *rng.choice([[1], [0.5, 1, 3]])),
            penalties=np.where(np.isfinite(instance.penalties), rng.choice([1, 9]) * unit, INF),
        )
    for rule in rng.sample(list(RULES), 2 * (seed % 2)):
        instance = instance.replace(**RULES[rule](rng, instance))
    for rule in rules or rng.sample(list(TIME_RULES), rng.choice([1, 2, 4])):
        instance = instance.replace(**TIME_RULES[rule](rng, instance, unit))
    return instance


def timed_incumbent(instance, **options):
    """An empty incumbent, for a prover to work on alone."""
    timed = lower_timed(instance)
    return Incumbent(lower(without_time(timed)), Options(**options), timed=timed)


def _setup(instance, kind, before, job):
    families, table = instance.families, instance.changeovers
    if before is None or not families[job]:
        return instance.setups[job]
    if table and {families[before], families[job]} <= set(table.families):
        times = table.times[kind] if table.times.ndim == 3 else table.times
        return times[table.families.index(families[before]), table.families.index(families[job])]
    return 0 if families[before] == families[job] else instance.setups[job]


def _done(pauses, time, work):
    for begin, end in pauses:
        if work and time < end and time + work > begin * SLACK:
            time, work = end, work - max(0, begin - time)
    return time + work


def ends_of(instance, types, queues):
    """Each running job's end, or None if some job could never start."""
    names, ends = list(instance.job_names), {}
    waiting = [(i, queue, k) for i, queue in enumerate(queues) for k in range(len(queue))]
    for _ in waiting:
        for i, queue, k in waiting:
            job, before = queue[k], queue[k - 1] if k else None
            needs = [j for j, name in enumerate(names) if name in (instance.after[job] or ())]
            if job in ends or not all(j in ends for j in [*needs, *queue[:k]]):
                continue
            pauses = sorted(instance.downtime[i] or ())
            free = ends[before] if k else instance.busy_until[i]
            time = _done(pauses, free, _setup(instance, types[i], before, job))
            time = max(time, instance.releases[job], *(ends[j] for j in needs))
            for begin, end in pauses:
                time = end if begin <= time * SLACK and time < end else time
            ends[job] = _done(pauses, time, instance.sizes[job, types[i]] / instance.speeds[i])
        if len(ends) == len(waiting):
            break
    return ends if len(ends) == len(waiting) else None


def _cost(instance, types, queues):
    ends = ends_of(instance, types, queues)
    if ends is None or (makespan := max(ends.values(), default=0)) > instance.deadline * SLACK:
        return INF
    if instance.minimise == "spend":
        return instance.activation_costs[range(len(types)), types].sum()
    if instance.minimise == "lateness":
        return sum(instance.late_costs[j] * max(0, ends[j] - instance.dues[j]) for j in ends)
    loads = [
        ends[q[-1]] if q else busy for q, busy in zip(queues, instance.busy_until, strict=True)
    ]
    power = sum(load**instance.phi for load in loads) if instance.psi < 1 else 0
    return instance.psi * makespan + (1 - instance.psi) * power


@functools.cache
def timed_optimum(instance):
    """The least cost over all types, places and orders; infinite if there is no plan."""
    jobs, machines = instance.job_count, range(instance.machine_count)
    places = np.array(list(itertools.product([-1, *machines], repeat=jobs)), dtype=int)
    choices, best = list(affordable_types(instance)), INF
    for row in places[_keeps_rules(instance, places)]:
        penalty = instance.penalties[row < 0].sum()
        held = [np.flatnonzero(row == i).tolist() for i in machines]
        for types in choices if penalty < best else ():
            if all(instance.sizes[j, types[i]] < INF for i in machines for j in held[i]):
                orders = itertools.product(*map(itertools.permutations, held))
                best = min(best, penalty + min(_cost(instance, types, each) for each in orders))
    return float(best)
