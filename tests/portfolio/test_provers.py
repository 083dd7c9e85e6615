"""Each prover alone against enumeration, so that a strong bound cannot hide a false one.

It starts from the second-best schedule, where an overlooked optimum shows as a false bound.
"""

from unittest import mock

import numpy as np
import pytest
from hypothesis import assume, given, settings

from solver_core import InputError, Instance, Schedule
from solver_core.bounds.configurations.space import ConfigurationSpace
from solver_core.bounds.simple import simple_bound
from solver_core.eptas.scheme import run_scheme
from solver_core.exact import enumeration
from solver_core.model.generator import generate
from solver_core.portfolio import configuration_nodes, price_nodes
from solver_core.portfolio.dives import Dives
from solver_core.problem.lowering import lower
from solver_core.run.scope import check_scope
from tests.oracle import INF, RULES, optimum, ruled_instance, runner_up
from tests.solving import context_for, greedy_schedule, run, seeds

ROUNDING = 1 + 1e-12


def simple(context):
    context.incumbent.raise_bound(simple_bound(context.problem))
    yield


def price_tree(context):
    tree = context.new_tree()
    price_nodes.PriceNodes(context, tree)
    return tree.run()


def price_tree_by_branching(context):
    """Small instances would otherwise have all their choices of types listed at the root."""
    with mock.patch.object(price_nodes, "LISTING", price_nodes.ListingParams(steps=0)):
        yield from price_tree(context)


def pooled_price_tree(context):
    context.linking = None
    return price_tree_by_branching(context)


def configuration_tree(context):
    tree = context.new_tree()
    if context.problem.live.any():
        nodes = configuration_nodes.ConfigurationNodes(
            context, tree, ConfigurationSpace(context.fleet)
        )
        nodes.add(context.whole_region(), None, 0.0)
        yield from tree.run()


def configuration_tree_by_branching(context):
    """Covers would otherwise close every node before a job's type is branched on."""
    with mock.patch.object(configuration_nodes, "COVER_ALLOWANCE", -INF):
        yield from configuration_tree(context)


def prices_then_configurations(context):
    tree = context.new_tree()
    if context.problem.live.any():
        space = ConfigurationSpace(context.fleet)
        price_nodes.PriceNodes(
            context, tree, configuration_nodes.ConfigurationNodes(context, tree, space).add
        )
        yield from tree.run()


def plain_enumeration(context):
    return enumeration.enumerate_all(context.incumbent, context.prices)


def priced_enumeration(context):
    with mock.patch.object(enumeration, "UNPRICED_STEPS", 0):
        yield from plain_enumeration(context)


def scheme(context):
    try:
        check_scope(context.problem.instance, "eptas")
    except InputError:
        return
    if context.incumbent.schedule:
        context.clock.limit = 0.05
        run_scheme(context.incumbent, context.incumbent.schedule)
    yield


PROVERS = [
    simple, price_tree, price_tree_by_branching, pooled_price_tree, configuration_tree,
    configuration_tree_by_branching, prices_then_configurations, plain_enumeration,
    priced_enumeration, scheme,
]  # fmt: skip
COMPLETE = plain_enumeration, priced_enumeration


def check_provers(instance):
    best, second = optimum(instance), runner_up(instance)
    if not lower(instance).allowed.any(axis=1).all():
        assert best == INF
        return
    for prover in PROVERS:
        context = context_for(instance, second and Schedule(instance, *second))
        steps = prover(context)
        incumbent = run(context, steps, 10**5 if prover in COMPLETE else 150)
        steps.close()
        assert incumbent.claimed <= best * ROUNDING, prover.__name__
        assert incumbent.lower_bound <= best * (1 + 1e-10), prover.__name__
        if prover in COMPLETE:
            assert incumbent.settled, prover.__name__
            assert incumbent.cost == pytest.approx(best, rel=1e-6), prover.__name__


@pytest.mark.parametrize("rules", [[], *([rule] for rule in RULES), None], ids=str)
@settings(max_examples=15)
@given(seed=seeds)
def test_no_prover_passes_the_optimum(seed, rules):
    instance = ruled_instance(seed, rules, max_jobs=6)
    assume(instance.job_count > 2 and instance.machine_count > 1)
    check_provers(instance)


@pytest.mark.parametrize("kind", ["identical-reject", "typed", "typed-power", "activation", "full"])
@pytest.mark.parametrize("prover", [configuration_tree, configuration_tree_by_branching])
def test_configurations_alone_reach_the_optimum(kind, prover):
    instance = generate(kind, 7, 3, seed=2)
    context = context_for(instance, greedy_schedule(instance))
    incumbent = run(context, prover(context), 5000)
    assert incumbent.result().status == "optimal"
    assert incumbent.cost == pytest.approx(optimum(instance), rel=1e-6)


def test_speeds_closer_than_the_grid_resolves_lose_no_makespan():
    instance = Instance(
        [7, 23, 7, 23, 22, 8, 23, 7], [1, 0.99999999999, 0.99999999998, 0.99999999997]
    )
    context = context_for(instance, Schedule(instance, [0] * 4, [1, 0, 2, 1, 2, 0, 3, 3]))
    assert run(context, price_tree(context), 200).claimed <= 30.000000001


def test_linking_sees_that_few_types_can_be_open():
    rng = np.random.default_rng(0)
    instance = Instance(rng.integers(10, 100, (80, 12)), [1, 1.4, 2, 2.7])
    greedy = greedy_schedule(instance)
    pooled, linked = context_for(instance, greedy), context_for(instance, greedy)
    roots = [
        run(c, p(c), 2).claimed for c, p in [(pooled, pooled_price_tree), (linked, price_tree)]
    ]
    assert roots[1] > 1.3 * roots[0]


def test_dives_alone_beat_the_greedy_plan():
    instance = generate("identical", 60, 20, seed=1)
    greedy = greedy_schedule(instance)
    context = context_for(instance, greedy)
    assert (
        run(context, Dives(context, ConfigurationSpace(context.fleet)).run(), 400).cost
        < greedy.cost
    )
