from math import inf

import pytest

from solver_core import Instance, Options, solve
from solver_core.infeasibility.conflict import smallest_conflict

CLUSTER = Instance(
    [[inf, 5], [5, inf]], [1, 1], activation_costs=[[1, 20], [1, 20]],
    job_names=["train", "parse"], machine_names=["a", "b"], type_names=["CPU", "GPU"],
)  # fmt: skip
SHOP = Instance(
    [4, 3, 2, 2], [1, 1], job_names=["cut", "weld", "paint", "pack"],
    machine_names=["A", "B"], time_unit="h",
)  # fmt: skip


@pytest.mark.parametrize(
    ("instance", "changes", "reason"),
    [
        (CLUSTER, {"budget": 12}, '"train" needs GPU; the types must fit the budget of 12.'),
        (CLUSTER, {"budget": 1}, "The cheapest choice of types costs 2, over the budget of 1."),
        (
            CLUSTER,
            {"activation_costs": [5.65, 5.65], "budget": 11.299999999999999},
            "costs 11.3, over the budget of 11.299999999999999.",
        ),
        (CLUSTER, {"activation_costs": [1e-20, 1e5], "budget": 1e5}, "over the budget of 100000."),
        (
            CLUSTER,
            {"pins": [0, 0]},
            '"parse" needs CPU; each machine takes one of the types that it offers.',
        ),
        (CLUSTER, {"sizes": [[inf, inf], [5, 5]]}, '"train" must run, but can run on no type.'),
        (
            CLUSTER,
            {"activation_costs": [[1, inf]] * 2},
            '"train" runs only on GPU, which no machine can be set up as.',
        ),
        (
            SHOP,
            {
                "together": ["", "x", "x", ""],
                "only_on": [[0], [0], [1], None],
                "capacities": [3, 3],
            },
            'These cannot all hold: "weld" and "paint" stay together; '
            '"weld" may run only on "A"; "paint" may run only on "B".',
        ),
        (
            SHOP,
            {"apart": ["x", "x", "", "x"], "deadline": 99},
            '"cut", "weld" and "pack" stay apart; there are 2 machines.',
        ),
        (
            CLUSTER,
            {"activation_costs": [[1, inf], [1, 1]], "pins": [0, -1]},
            '"train" needs GPU, which "a" cannot be set up as.',
        ),
        (
            SHOP,
            {"capacities": [1, 0], "penalties": [inf, 5, 5, 5], "together": ["x", "x", "", ""]},
            'the demand of "cut" and "weld" is 2; "A" holds 1, "B" holds 0.',
        ),
        (SHOP, {"capacities": [1, 2]}, 'is 4; "A" holds 1, "B" holds 2.'),
        (
            SHOP,
            {"homes": [0] * 4, "max_moves": 0, "pins": [-1, -1, 1, -1]},
            '"paint" is pinned to "B"; "paint" is at home on "A"; no job may move.',
        ),
        (SHOP, {"deadline": 5.5}, "The deadline of 5.5 h cannot be met: no plan ends before 6 h."),
    ],
)
@pytest.mark.parametrize("method", ["greedy", "auto"])
def test_the_reason_names_the_few_rules_that_clash(instance, changes, reason, method):
    result = solve(instance.replace(**changes), Options(method=method))
    assert result.status == "infeasible"
    assert result.reason.endswith(reason)


def test_a_deadline_is_refuted_by_search_where_no_simple_bound_does():
    result = solve(Instance([7, 7, 6, 6, 6, 2], [1, 1], deadline=17.5))
    assert result.reason == "The deadline of 17.5 cannot be met: no plan ends before 18."


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        (
            {"after": [None, ["cut"], ["weld"], None], "deadline": 8},
            '"cut", "weld" and "paint" must run one after another and take at least 9 h.',
        ),
        (
            {"releases": [0, 0, 0, 7], "deadline": 8},
            'no plan ends before 9 h. "pack" is released at 7 h and takes at least 2 h.',
        ),
        (
            {"downtime": [[(1, 5)], None], "deadline": 7},
            'That takes into account 4 h of downtime before the deadline, on "A".',
        ),
        ({"setups": [1] * 4, "deadline": 7}, "before 8 h. That takes into account the set-ups."),
        (
            {
                "sizes": [inf, 3, 2, 2],
                "penalties": [1, 1, inf, inf],
                "after": [None, ["cut"], ["weld"], ["paint"]],
                "setups": [1] * 4,
            },
            '"cut" can run on no type; "weld" comes after "cut"; '
            '"paint" must run, and comes after "weld".',
        ),
    ],
)
def test_the_reason_names_the_rules_of_time(changes, reason):
    assert solve(SHOP.replace(**changes)).reason.endswith(reason)


def test_changeovers_are_never_dropped_in_favour_of_longer_set_ups():
    table = {"families": ["a", "b"], "times": [[0, 1], [1, 0]]}
    instance = SHOP.replace(families=list("abab"), setups=[9] * 4, changeovers=table, deadline=1)
    tried = []
    smallest_conflict(instance, tried.append, lambda: False)
    assert tried and all(part.uses("changeovers") == part.uses("setups") for part in tried)
