"""One round of annealing on orders: its settings, and the kernel's state."""

from typing import Any

import numpy as np

from solver_core.base.arrays import Ints
from solver_core.base.lists import Lists
from solver_core.model.schedule import REJECTED
from solver_core.model.tolerances import RULE_SLACK
from solver_core.problem.timed import OrderedPlan, TimedProblem
from solver_core.search.orders import annealing_kernels as kernels
from solver_core.search.orders.energy import Energy

EFFORT_SECONDS = 1.5e-8  # About what one unit of the kernel's effort takes.
USUAL_STEP_EFFORT, PRIOR_STEPS = 30, 1000  # Assumed until more steps than that are counted.
HOTTEST = 30  # In usual jobs. Hotter, so few steps stand out that the rate would fall again.
AGILITY = 60  # The temperature can change by a factor of e in one part in this many of a round.
MOST_GAIN = 0.1  # Per step uphill. More would make the temperature too noisy in a short round.


class OrderTables:
    """What all rounds on one problem share."""

    def __init__(self, timed: TimedProblem) -> None:
        instance, count = timed.instance, timed.job_count
        self.timed = timed
        self.nodes = np.zeros(count + timed.machine_count + 1, kernels.NODE)
        self.nodes["family"] = self.nodes["row"] = -1
        self.nodes["place"][count:] = np.arange(timed.machine_count + 1)
        self.nodes["end"][count:-1] = timed.busy
        before, after = timed.predecessors, timed.successors
        owners = np.append(before.rows, after.rows)
        links = Lists.gathered(owners, np.append(before.values, after.values), count)
        kin = Lists.gathered(timed.families + 1, np.arange(count), 0)
        self.kin = kin.values
        self.demand_unit = float(instance.demands.mean()) or 1.0
        columns = {
            "setup": timed.setups,
            "release": timed.releases,
            "due": timed.dues,
            "weight": timed.late_costs,
            "penalty": timed.penalties,
            "demand": instance.demands / self.demand_unit,
            "family": np.where(timed.families < 0, -2 - np.arange(count), timed.families),
            "row": timed.changeover_rows,
            "set": timed.job_sets,
            "home": instance.homes,
            "first_link": links.starts[:-1],
            "first_successor": links.starts[:-1] + before.lengths,
            "last_link": links.starts[1:],
            "first_kin": kin.starts[timed.families + 1],
            "kin_count": kin.lengths[timed.families + 1] * (timed.families >= 0) * timed.has_setups,
            "next_apart": _rings(instance.apart_numbers),
            "next_together": _rings(instance.together_numbers),
        }
        for name, column in columns.items():
            self.nodes[name][:count] = column
        self.tables = timed.sizes, timed.sets, timed.changeovers, timed.downtime, links.values


class OrderAnnealing:
    """Anneals from a plan on its types. The plan may break capacities, labels and limits."""

    def __init__(
        self, shared: OrderTables, plan: OrderedPlan, energy: Energy, heat: float, seed: int
    ) -> None:
        timed = shared.timed
        instance, count = timed.instance, timed.job_count
        self._types, self._tables, self._count = plan.types, shared.tables, count
        nodes = self._nodes = shared.nodes.copy()
        places = np.where(plan.places == REJECTED, timed.machine_count, plan.places)
        nodes["place"][:count] = places
        members = np.append(np.arange(count, len(nodes)), plan.order)
        nodes["next"][members] = members[_rings(nodes["place"][members])]
        nodes["previous"][nodes["next"]] = np.arange(len(nodes))
        nodes["best_previous"] = nodes["previous"]

        machines = self._machines = np.zeros(timed.machine_count + 1, kernels.MACHINE)
        speeds = timed.speeds * timed.live[plan.types]
        columns = {
            "speed": timed.speeds,
            "share": speeds / (speeds.sum() or 1),
            "capacity": instance.capacities * (1 + RULE_SLACK) / shared.demand_unit,
            "type": plan.types,
            "table": plan.types * (len(timed.changeovers) > 1),
            "first_pause": timed.down_starts[:-1],
            "last_pause": timed.down_starts[1:],
        }
        for name, column in columns.items():
            machines[name][:-1] = column
        machines["share"][-1] = machines["share"].max()

        self._lists = np.zeros((kernels.LIST_ROWS, len(nodes) + 1), np.int64)
        self._lists[kernels.KIN, :count] = shared.kin
        self._lists[kernels.ORDER, :count] = plan.order
        self._unit = energy.unit
        self._states = np.zeros(1, kernels.STATE)
        weights = "makespan_weight", "power_weight", "lateness_weight", "phi", "deadline"
        settings: dict[str, Any] = energy._asdict() | {
            name: getattr(timed, name) for name in weights
        }
        settings |= {
            "max_moves": instance.max_moves,
            "least_rule_fine": settings.pop("unit"),
            "temperature": heat * energy.unit,
            "hottest": HOTTEST * energy.unit,
            "best_cost": np.inf,
            "jobs": count,
            "has_links": timed.has_precedence,
            "has_rules": timed.has_job_rules or timed.may_reject or instance.uses("homes"),
            "random": seed,
        }
        for name, value in settings.items():
            self._states[name] = value
        self.run(0, 0, 0, 0)

    @property
    def best(self) -> tuple[float, float, float]:
        """The best plan's cost without its spend, its moves and its second goal; or infinity."""
        state = self._states[0]
        return float(state["best_cost"]), float(state["best_moves"]), float(state["best_second"])

    def run(self, seconds: float, share: float, first: float, last: float) -> None:
        """Anneal for these nominal seconds, which are this share of the round.

        The rate of steps that go uphill falls from the first to the last. At 0 none does.
        """
        state, effort = self._states[0], int(seconds / EFFORT_SECONDS)
        epochs = 1 + effort / (kernels.LEAST_EPOCH + kernels.EPOCH_EFFORT * len(self._nodes))
        steps = (
            effort
            * (state["step"] + PRIOR_STEPS)
            / (state["effort"] + PRIOR_STEPS * USUAL_STEP_EFFORT)
        )
        state["rate"], state["cooling"] = first, (last / first) ** (1 / epochs) if first else 1
        state["gain"] = min(AGILITY * share / (steps * first + 1), MOST_GAIN)
        state["temperature"] *= first > 0 or not seconds
        effort += int(state["effort"])
        kernels.anneal(self._states, self._nodes, self._machines, self._lists, self._tables, effort)

    @property
    def heat(self) -> float:
        """The temperature, in the energy's unit."""
        return float(self._states[0]["temperature"]) / self._unit

    def plan(self) -> OrderedPlan:
        """The best plan that keeps the rules, or else the present one."""
        links = self._nodes["best_previous" if self.best[0] < np.inf else "previous"]
        places, order = kernels.unlink(links.copy(), self._count)
        places[places == len(self._machines) - 1] = REJECTED
        if self.best[0] == np.inf:
            order = self._lists[kernels.ORDER, : self._count].copy()
        return OrderedPlan(self._types, places, order)


def _rings(labels: Ints) -> Ints:
    """Per row, the next one with its label, and for the last the first. A label of -1 is none."""
    order = np.argsort(labels, kind="stable")
    ranked = labels[order]
    is_last = np.append(ranked[1:] != ranked[:-1], True)
    following = np.empty_like(order)
    following[order] = order[
        np.where(is_last, np.searchsorted(ranked, ranked), np.arange(1, len(order) + 1))
    ]
    return np.where(labels < 0, np.arange(len(labels)), following)
