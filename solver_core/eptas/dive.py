"""Step 4, whole solutions: commit machines to heavy configurations and solve for the rest."""

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.bounds.configurations.pricing import Configuration
from solver_core.eptas.configurations import heavy_configurations
from solver_core.eptas.guesses import WHOLE
from solver_core.eptas.precision import Precision

_CANDIDATES = 3
_MOST_ROUNDS = 12


class Dive:
    """Needs a model in which every machine has one type. `noise` varies the order of choices."""

    def __init__(
        self, model: ConfigurationLP, precision: Precision, rng: np.random.Generator, noise: float
    ) -> None:
        self._model, self._block, self._layout = model, model.configurations, model.layout
        self._precision, self._rng, self._noise = precision, rng, noise

    def run(self, solution: Solution, hopeless: float) -> Solution | None:
        """Return a solution with whole heavy configurations; None once it costs `hopeless`."""
        try:
            current: Solution | None = solution
            while current is not None:
                current = self._make_room(current)
                if current is None or self._total(current) - current.overdraft >= hopeless:
                    break
                candidates = self._fix_whole(current)
                if not candidates:
                    return current
                current = self._descend(current, candidates)
            return None
        finally:
            for configuration in list(self._block.fixed):
                self._block.fix(configuration, 0)

    def _total(self, solution: Solution) -> float:
        return self._layout.instance.psi * solution.makespan + solution.value

    def _fix_whole(self, solution: Solution) -> list[Configuration]:
        """Commit the whole part of each heavy count; return the fractional ones, best first."""
        heavy = heavy_configurations(self._layout, solution, self._precision.eps)
        scores = {}
        for configuration, count in solution.configurations.items():
            if configuration in heavy:
                whole = int(count + WHOLE)
                if whole > self._block.fixed[configuration]:
                    self._block.fix(configuration, whole)
                if count - whole > WHOLE:
                    scores[configuration] = count - whole + self._noise * self._rng.random()
        return sorted(scores, key=scores.__getitem__, reverse=True)

    def _descend(self, solution: Solution, candidates: list[Configuration]) -> Solution | None:
        """Round some candidates up. If that costs too much, take it back and try others."""
        allowance = self._precision.accuracy * self._total(solution) / 20
        batches = [self._batch(solution, candidates), *([c] for c in candidates[:_CANDIDATES])]
        if len(batches[0]) == 1:
            del batches[0]
        tried = []
        for batch in batches:
            self._commit(batch, 1)
            result = self._solve(solution.makespan, solution.value - solution.overdraft)
            if result is None:
                return None
            if result.value <= solution.value + allowance and not self._is_overdrawn(result):
                return result
            tried.append((result.value, len(tried), batch, result))
            self._commit(batch, -1)
        *_, batch, result = min(tried)
        self._commit(batch, 1)
        return result

    def _batch(self, solution: Solution, candidates: list[Configuration]) -> list[Configuration]:
        """The best candidates that compete for no job and no machine: a share of those left."""
        counts, kinds = solution.configurations, self._layout.kinds
        left = sum(counts[c] % 1 for c in candidates)
        free = [round(solution.machine_shares[k.machines, k.type].sum()) for k in kinds]
        for configuration in self._block.fixed.elements():
            free[configuration.kind] -= 1
        batch: list[Configuration] = []
        taken: set[int] = set()
        for configuration in candidates:
            if len(batch) < max(1, left // 5) and taken.isdisjoint(configuration.large):
                free[configuration.kind] -= 1
                if free[configuration.kind] >= 0 or not batch:
                    batch.append(configuration)
                    taken.update(configuration.large)
        return batch

    def _commit(self, batch: list[Configuration], machines: int) -> None:
        for configuration in batch:
            self._block.fix(configuration, self._block.fixed[configuration] + machines)

    def _make_room(self, solution: Solution) -> Solution | None:
        """Raise the makespan until every job has a place again."""
        current: Solution | None = solution
        step, most = self._precision.accuracy / 8, self._layout.scale.makespan
        while current is not None and self._is_overdrawn(current) and 0 < current.makespan < most:
            makespan = min(current.makespan * (1 + step), most)
            current = self._solve(makespan, current.value - current.overdraft)
            step *= 1.5
        return current

    def _is_overdrawn(self, solution: Solution) -> bool:
        return solution.overdraft > 1e-7 * self._total(solution)

    def _solve(self, makespan: float, hoped: float) -> Solution | None:
        total = self._layout.instance.psi * makespan + hoped
        tolerance = max(self._precision.accuracy * hoped / 50, 1e-8 * total)
        calls = iter(range(2 * _MOST_ROUNDS))

        def is_done(value: float, estimate: float) -> bool:
            return (
                value <= max(hoped, estimate) + tolerance
                or estimate - hoped > max(value - estimate, tolerance)
                or next(calls, None) is None
            )

        return self._model.solve(makespan, is_done)
