"""Seeded instances for the benchmarks, beyond the product's generator: many types, times as a
stopwatch gives them, and the planning rules."""

import numpy as np

from solver_core import Instance, fleet_for_deadline
from solver_core.model.generator import KINDS, generate

SPEEDS = (1.0, 1.2, 1.5, 2.0)


def measured_times(rng, jobs):
    """Most are short and a few very long, and none lies on a grid."""
    return np.minimum(rng.lognormal(3.5, 0.9, jobs), 240 + 20 * rng.random(jobs))


def whole_times(rng, jobs):
    return np.ceil(rng.gamma(3, 90, jobs))


def accelerator_times(rng, jobs, types):
    """Times on each type, and its price. A job waits on arithmetic or on memory, and must fit."""
    compute = np.geomspace(1, 8, types) * rng.uniform(0.8, 1.25, types)
    bandwidth = np.geomspace(1, 5, types) * rng.uniform(0.7, 1.4, types)
    memory = np.geomspace(8, 80, types)
    share = rng.beta(1.5, 1.5, (jobs, 1))
    times = measured_times(rng, jobs)[:, None] * (share / compute + (1 - share) / bandwidth)
    times[np.minimum(rng.lognormal(2, 0.8, (jobs, 1)), 79) > memory] = np.inf
    return times, np.round(10 * np.sqrt(compute * bandwidth) * rng.uniform(0.85, 1.2, types))


def measured(rng, jobs, machines):
    """Measured times on machines of four speeds."""
    return Instance(measured_times(rng, jobs), rng.choice(SPEEDS, machines))


def measured_typed(rng, jobs, machines):
    """Measured times on a given fleet of six types."""
    times, _ = accelerator_times(rng, jobs, 6)
    fitted = np.arange(machines)[:, None] % 6 == np.arange(6)
    return Instance(times, np.ones(machines), activation_costs=np.where(fitted, 0, np.inf))


def price_list(rng, jobs, machines):
    """Measured times. Each machine stays off or takes one of ten types, within a budget."""
    times, prices = accelerator_times(rng, jobs, 10)
    return Instance(
        np.column_stack([np.full(jobs, np.inf), times]),
        np.ones(machines),
        activation_costs=np.tile([0, *prices], (machines, 1)),
        budget=round(0.8 * machines * prices.mean()),
    )


def many_types(rng, jobs, machines):
    """Twice as many types as machines. A job is quick on its own type and on two more."""
    types = 2 * machines
    slowness = rng.uniform(2.5, 3.5, (jobs, types))
    for low, high in (1.4, 1.9), (1.2, 1.6), (1, 1):
        slowness[np.arange(jobs), rng.integers(types, size=jobs)] = rng.uniform(low, high, jobs)
    return Instance(measured_times(rng, jobs)[:, None] * slowness, np.ones(machines))


def labels(rng, jobs, size, share):
    """Labels for about this share of the jobs, `size` jobs to a label."""
    return [f"g{k // size}" if k < share * jobs else "" for k in rng.permutation(jobs).tolist()]


def shop(rng, jobs, machines):
    return Instance(whole_times(rng, jobs), rng.choice(SPEEDS, machines))


def busy_until(rng, jobs, machines):
    """Half of the machines start late."""
    plain = shop(rng, jobs, machines)
    level = plain.sizes.sum() / plain.speeds.sum()
    late = rng.random(machines) < 0.5
    return plain.replace(busy_until=np.round(level * rng.random(machines)) * late)


def max_jobs(rng, jobs, machines):
    """Too few places for the fast machines to take their share of jobs."""
    return shop(rng, jobs, machines).replace(capacities=np.full(machines, jobs // machines + 1))


def memory(rng, jobs, machines):
    """Demands that fill 95% of the capacities."""
    demands = rng.choice([1, 2, 4, 8, 16], jobs)
    capacities = np.full(machines, np.ceil(demands.sum() / machines / 0.95))
    return shop(rng, jobs, machines).replace(demands=demands, capacities=capacities)


def only_on(rng, jobs, machines):
    """Each job has two to four machines that can run it."""
    allowed = [rng.choice(machines, rng.integers(2, 5), replace=False) for _ in range(jobs)]
    return shop(rng, jobs, machines).replace(only_on=[each.tolist() for each in allowed])


def together(rng, jobs, machines):
    return shop(rng, jobs, machines).replace(together=labels(rng, jobs, 4, 0.8))


def apart(rng, jobs, machines):
    """Replicas: the jobs of a label are equal, and need half of the machines."""
    copies = machines // 2
    sets = np.arange(jobs) // copies
    sizes = whole_times(rng, sets[-1] + 1)[sets]
    return Instance(sizes, rng.choice(SPEEDS, machines), apart=[f"r{k}" for k in sets])


def max_moves(rng, jobs, machines):
    """Jobs that were dealt out in turn, of which one in ten may move."""
    homes = np.arange(jobs) % machines
    return shop(rng, jobs, machines).replace(homes=homes, max_moves=jobs // 10)


def combined(rng, jobs, machines):
    """Groups of five, caps with 15% to spare, and 40% of the jobs tied to one of 30 sets."""
    groups = labels(rng, jobs, 5, 0.5)
    sets = [
        frozenset(rng.choice(machines, max(3, machines // 5), replace=False).tolist())
        for _ in range(30)
    ]
    # The jobs of a group share their set, so that some machine can run them all.
    draws = rng.integers(75, size=2 * jobs).tolist()
    picks = [draws[jobs + int(label[1:]) if label else j] for j, label in enumerate(groups)]
    return shop(rng, jobs, machines).replace(
        together=groups,
        only_on=[sets[pick] if pick < len(sets) else None for pick in picks],
        capacities=np.full(machines, np.ceil(1.15 * jobs / machines)),
    )


def fewest_machines(rng, jobs, machines):
    """A deadline that about this many machines can meet."""
    sizes = rng.integers(200, 500, jobs)
    return fleet_for_deadline(Instance(sizes, [1]), np.ceil(sizes.sum() / machines))


def cheapest_fleet(rng, jobs, machines):
    """Five priced types, and a deadline that about this many of the fastest can meet."""
    times, prices = accelerator_times(rng, jobs, 5)
    listed = Instance(np.ceil(10 * times), [1])
    quickest = listed.sizes.min(axis=1)
    deadline = max(quickest.max(), np.ceil(quickest.sum() / machines))
    return fleet_for_deadline(listed, deadline, dict(zip(listed.type_names, prices, strict=True)))


def _shop(rng, jobs, machines):
    """Whole minutes. Every third machine is twice as fast, and the sizes are even."""
    return Instance(2 * np.ceil(rng.gamma(2.5, 10, jobs)), 1 + (np.arange(machines) % 3 == 2))


def _level(instance):
    return instance.sizes.sum() / instance.speeds.sum()


def families(rng, jobs, machines):
    """Some families are far larger than others. A set-up takes up to two jobs' time."""
    count = max(5, jobs // 10)
    drawn = (count * rng.random(jobs) ** 1.5).astype(int)
    setups = rng.integers(15, 100, count)[drawn]
    return _shop(rng, jobs, machines).replace(families=drawn, setups=setups)


def changeovers(rng, jobs, machines):
    """Fifteen grades. Going down needs a cleaning, which takes longer the further it is."""
    steps = np.subtract.outer(np.arange(15), np.arange(15))
    times = np.where(steps > 0, 10 + 4 * steps, rng.integers(4, 12, steps.shape)) * (steps != 0)
    return _shop(rng, jobs, machines).replace(
        families=rng.integers(15, size=jobs),
        setups=np.full(jobs, 8),
        changeovers={"families": range(15), "times": times},
    )


def due_dates(rng, jobs, machines):
    """Work arrives over half the plan, and more is promised than can be kept."""
    shop = _shop(rng, jobs, machines)
    releases = np.floor(rng.uniform(-0.5, 0.5, jobs).clip(0) * _level(shop))
    dues = releases + shop.sizes[:, 0] + np.floor(rng.uniform(0, 0.5, jobs) * _level(shop))
    costs = rng.integers(1, 5, jobs)
    return shop.replace(releases=releases, dues=dues, late_costs=costs, minimise="lateness")


def precedence(rng, jobs, machines):
    """A build in layers, in which each job needs one or two of the layer before."""
    shop, width = _shop(rng, jobs, machines), 3 * machines
    layers = np.arange(jobs)[:, None] // width
    needs = (layers - 1) * width + rng.integers(width, size=(jobs, 2))
    return shop.replace(after=[shop.job_names[row] if row[0] >= 0 else None for row in needs])


def downtime(rng, jobs, machines):
    """Each machine stands still three times, and a third of the jobs are released late."""
    shop = _shop(rng, jobs, machines)
    begins = np.floor(rng.uniform(0, 1.2, (machines, 3)) * _level(shop))
    ends = begins + np.ceil(rng.uniform(0.02, 0.15, begins.shape) * _level(shop))
    releases = np.floor(rng.uniform(-1.4, 0.7, jobs).clip(0) * _level(shop))
    return shop.replace(downtime=np.stack([begins, ends], axis=2), releases=releases)


def workshop(rng, jobs, machines):
    """Due dates and releases, with families, downtime and orders of three steps."""
    shop, tools = due_dates(rng, jobs, machines), families(rng, jobs, machines)
    return shop.replace(
        families=tools.families,
        setups=tools.setups,
        dues=shop.dues + np.floor(_level(shop) / 2),
        downtime=downtime(rng, jobs, machines).downtime,
        after=[[shop.job_names[j - 1]] if j % 3 else None for j in range(jobs)],
    )


def _by_name(*makers):
    return {maker.__name__.replace("_", "-"): maker for maker in makers}


SHAPES = _by_name(measured, measured_typed, price_list, many_types)
RULES = _by_name(
    busy_until, max_jobs, memory, only_on, together, apart, max_moves, combined, fewest_machines,
    cheapest_fleet,
)  # fmt: skip
TIMED = _by_name(families, changeovers, due_dates, precedence, downtime, workshop)


def make(kind, jobs, machines, seed):
    if kind in KINDS:
        return generate(kind, jobs, machines, seed)
    return (SHAPES | RULES | TIMED)[kind](np.random.default_rng(seed), jobs, machines)
