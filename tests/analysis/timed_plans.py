"""Plans under the rules of time: one to check on paper, and random ones with all their rivals."""

import random
from contextlib import suppress
from itertools import permutations, product

from solver_core import Instance, Schedule
from solver_core.base.errors import ScheduleError
from tests.oracle import INF

CUT, DRILL, WELD, PAINT, PACK = range(5)


def shop(**changes):
    """Saw:   set-up 0-1, cut 1-4, changeover 4-6, drill 6-8.
    Booth: weld 4-7 (after cut), paint 9-14 (released at 9, down 10-12), pack 14-15.
    """
    instance = Instance(
        [3, 2, 3, 3, 1], [1, 1], time_unit="h", machine_names=["Saw", "Booth"],
        job_names=["cut", "drill", "weld", "paint", "pack"],
        families=["steel", "brass", "", "", ""], setups=[1, 5, 0, 0, 0],
        changeovers={"families": ["steel", "brass"], "times": [[0, 2], [4, 0]]},
        releases=[0, 0, 0, 9, 0], after=[None, None, ["cut"], None, None],
        downtime=[None, [(10, 12)]], dues=[INF, 7, INF, INF, 12],
    )  # fmt: skip
    return Schedule(instance.replace(**changes), [0, 0], [0, 0, 1, 1, 1], range(5))


def timed_plan(seed, most_jobs=5):
    """Sizes of 0 and changeovers that are no metric are common, and a deadline is tight."""
    rng = random.Random(seed)
    jobs, machines = range(rng.randint(2, most_jobs)), range(rng.randint(1, 2))

    def each(rows, *values):
        return [rng.choice(values) for _ in rows]

    order = rng.sample(jobs, len(jobs))
    after = [
        [f"Job {k + 1}" for k in order[: order.index(j)] if rng.random() < 0.35] or None
        for j in jobs
    ]
    rules = [
        {"after": after},
        {"setups": each(jobs, 0, 1, 9)},
        {"changeovers": {"families": ["a", "b"], "times": [each("ab", 0, 1, 20) for _ in "ab"]}},
        {"releases": each(jobs, 0, 0, 4, 15)},
        {"downtime": each(machines, None, [(0, 2)], [(3, 5), (8, 20)])},
        {"busy_until": each(machines, 0, 3), "late_costs": each(jobs, 0, 1, 2.5)},
    ]
    penalties = each(jobs, INF, INF, 6) if rng.random() < 0.5 else [INF] * len(jobs)
    rejected = [j for j in order[-2:] if max(penalties[k] for k in order[order.index(j) :]) < INF]
    instance = Instance(
        each(jobs, 0, 1, 2, 5, 7.3), each(machines, 1, 2), penalties=penalties,
        families=each(jobs, "", "a", "b", "c"), dues=each(jobs, INF, 2, 6, 12),
        minimise=rng.choice(["time", "time", "lateness", "lateness", "spend"]),
        psi=rng.choice([1, 1, 0.5]), activation_costs=each(machines, 1, 2),
        **{field: value for rule in rules if rng.random() < 0.55 for field, value in rule.items()},
    )  # fmt: skip
    choices = [0] * len(machines), [-1 if j in rejected else rng.choice(machines) for j in jobs]
    plan = Schedule(instance, *choices, order)
    if rng.random() < 0.3:
        instance = instance.replace(deadline=plan.breakdown.makespan * rng.choice([1, 1.3]))
    return Schedule(instance, *choices, order)


def feasible(instance, assignments, orders):
    for places, order in product(assignments, orders):
        with suppress(ScheduleError):
            yield Schedule(instance, [0] * instance.machine_count, places, order)


def all_plans(instance):
    jobs, machines = range(instance.job_count), range(instance.machine_count)
    places = [[*machines, *[-1] * bool(penalty < INF)] for penalty in instance.penalties]
    for assignment in product(*places):
        queues = (permutations(j for j in jobs if assignment[j] == i) for i in machines)
        yield from feasible(instance, [assignment], [sum(qs, ()) for qs in product(*queues)])
