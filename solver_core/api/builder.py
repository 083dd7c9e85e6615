"""An instance built by names, a machine and a job at a time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from solver_core.api.names import look_up
from solver_core.base.errors import InputError
from solver_core.base.text import quoted
from solver_core.model.fields import FIELD, NO_MACHINE
from solver_core.model.instance import Instance
from solver_core.model.result import Options, Result
from solver_core.planning.fleet import is_off
from solver_core.solve import solve

PerType = float | Mapping[str, float | None]
_MACHINE_RULES = {"pins": "is pinned to", "homes": "has the home", "only_on": "may run on"}


class Model:
    """Builds any `Instance` by names. Machines and jobs may be added in any order.

    Args:
        types: The types that a machine can be set up as. No job runs on one called "Off",
            unless its size names that type.
        **settings: Any setting of `Instance`: `budget`, `deadline`, `max_moves`, `minimise`,
            `psi`, `phi`, `name`, `time_unit` and the like.

    Raises:
        InputError: There is no such setting.

    Examples:
        >>> model = Model(types=["Off", "CPU", "GPU"], budget=9, time_unit="min")
        >>> for name in ("node-1", "node-2"):
        ...     model.add_machine(name, types={"Off": 0, "CPU": 2, "GPU": 7})
        >>> model.add_job("train", {"CPU": 90, "GPU": 12})
        >>> model.add_job("index", {"CPU": 30})
        >>> model.solve().cost
        30.0
    """

    def __init__(self, types: Sequence[str] = ("Standard",), **settings: Any) -> None:
        known = {name: f for name, f in FIELD.items() if not f.is_column and name != "type_names"}
        for name in settings:
            look_up(known, name, "setting", "The model is given")
        names = [types] if isinstance(types, str) else list(types)
        self._types = {name: t for t, name in enumerate(names)}
        self._is_off = [is_off(name) for name in names]
        self._settings: dict[str, Any] = settings | {"type_names": names}
        self._columns: defaultdict[str, list[Any]] = defaultdict(list)

    def add_machine(
        self,
        name: str,
        speed: float = 1.0,
        *,
        types: str | PerType = 0.0,
        busy_until: float = 0.0,
        capacity: float | None = None,
        columns: Mapping[str, object] | None = None,
    ) -> None:
        """Add a machine.

        Args:
            name: Unique among the machines.
            speed: A job's time here is its size over this.
            types: The one type that it has; or the activation cost of each type that it can
                take; or one such cost for all types. By default it takes any, at no cost.
            busy_until: The time at which it starts.
            capacity: The limit on its jobs' demands, which count 1 each by default.
            columns: Texts of your own, under their headers.

        Raises:
            InputError: A type is not among the model's, or a value is not a number.
        """
        label = f"Machine {quoted(name)}"
        costs = self._per_type({types: 0} if isinstance(types, str) else types, label, "cost")
        self._add(
            machine_names=name,
            speeds=_number(speed, label, "speed"),
            activation_costs=costs,
            busy_until=_number(busy_until, label, "busy time"),
            capacities=_number(capacity, label, "capacity"),
            machine_columns=columns,
        )

    def add_job(
        self,
        name: str,
        size: PerType,
        *,
        penalty: float | None = None,
        pin: str | None = None,
        only_on: str | Iterable[str] | None = None,
        together: str | None = None,
        apart: str | None = None,
        demand: float = 1.0,
        home: str | None = None,
        rank: float = 0.0,
        columns: Mapping[str, object] | None = None,
    ) -> None:
        """Add a job.

        Args:
            name: It may repeat.
            size: One for all types, or one for each type that it can run on.
            penalty: The cost of rejecting it. Without one it must run.
            pin: The machine that must run it.
            only_on: The machines that may run it.
            together: A label. Jobs that share it share a machine, or are all rejected.
            apart: A label. No two jobs that share it share a machine.
            demand: What it takes of a machine's capacity.
            home: Its present machine. Among plans of equal cost, fewer moves win.
            rank: A machine runs its jobs from the lowest rank up. It changes no cost.
            columns: Texts of your own, under their headers. They come back in `rows()`.

        Raises:
            InputError: A type is not among the model's, or a value is not a number.
        """
        label = f'Job "{name}"'
        sizes = self._per_type(size, label, "size")
        if not isinstance(size, Mapping):
            sizes = [math.inf if off else sizes[0] for off in self._is_off]
        if only_on is not None:
            only_on = (only_on,) if isinstance(only_on, str) else tuple(only_on)
        self._add(
            job_names=name,
            sizes=sizes,
            penalties=_number(penalty, label, "penalty"),
            pins=pin,
            only_on=only_on,
            together=together,
            apart=apart,
            demands=_number(demand, label, "demand"),
            homes=home,
            ranks=_number(rank, label, "rank"),
            job_columns=columns,
        )

    def instance(self) -> Instance:
        """Check what was added so far, and freeze it.

        Raises:
            InputError: A value is out of range, or a rule names a machine that was not added.
        """
        columns: dict[str, Any] = defaultdict(list, self._columns)
        for field in ("sizes", "activation_costs"):
            columns[field] = np.reshape(columns[field], (-1, len(self._is_off)))
        for field in ("job_columns", "machine_columns"):
            columns[field] = _by_header(columns[field])
        for field in _MACHINE_RULES:
            columns[field] = self._machine_indices(field)
        columns.setdefault("speeds", [])
        return Instance(**columns, **self._settings)

    def solve(self, options: Options | None = None) -> Result:
        """The same as `solve(model.instance(), options)`."""
        return solve(self.instance(), options)

    def _add(self, **values: Any) -> None:
        for field, value in values.items():
            self._columns[field].append(value)

    def _per_type(self, amounts: PerType, label: str, noun: str) -> list[float]:
        if not isinstance(amounts, Mapping):
            if amounts is None:
                raise InputError(f"{label} has no {noun}")
            return [_number(amounts, label, noun)] * len(self._is_off)
        row = [math.inf] * len(self._is_off)
        for name, amount in amounts.items():
            t = look_up(self._types, name, "type", f"{label} has a {noun} for")
            row[t] = _number(amount, label, noun)
        return row

    def _machine_indices(self, field: str) -> list[Any]:
        machines = {name: i for i, name in enumerate(self._columns["machine_names"])}

        def index(machine: str, job: str) -> int:
            return look_up(machines, machine, "machine", f'Job "{job}" {_MACHINE_RULES[field]}')

        rows = zip(self._columns[field], self._columns["job_names"], strict=True)
        if field == "only_on":
            return [None if ms is None else [index(m, job) for m in ms] for ms, job in rows]
        return [NO_MACHINE if machine is None else index(machine, job) for machine, job in rows]


def _number(value: Any, label: str, noun: str) -> float:
    """None is infinite, as in the file: cannot run, must run, no limit."""
    try:
        return math.inf if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{label}: the {noun} must be a number, not {value!r:.60}") from None


def _by_header(rows: list[Mapping[str, object] | None]) -> dict[str, list[str]]:
    headers = dict.fromkeys(header for row in rows for header in row or ())
    cells = {header: [(row or {}).get(header) for row in rows] for header in headers}
    return {h: ["" if cell is None else str(cell) for cell in c] for h, c in cells.items()}
