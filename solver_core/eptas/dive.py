"""Step 4, whole solutions: commit machines to heavy configurations and solve for the rest."""

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import chain

import numpy as np

from solver_core.bounds.configurations.master import ConfigurationLP, Solution
from solver_core.bounds.configurations.pricing import Configuration
from solver_core.eptas.configurations import heavy_configurations
from solver_core.eptas.guesses import WHOLE
from solver_core.eptas.precision import Precision

_CANDIDATES = 3
_MOST_ROUNDS = 8
_NOISE = 0.3


class Dive:
    """A short depth-first search from one solution, in which every machine has one type.

    The makespan rises only when some job would otherwise have no place, and the cost by less
    than the gap. `turn` counts the earlier dives: later ones vary their choices.
    """

    def __init__(
        self,
        model: ConfigurationLP,
        start: Solution,
        precision: Precision,
        rng: np.random.Generator,
        turn: int,
    ) -> None:
        self._model, self._block, self._layout = model, model.configurations, model.layout
        self._start, self._precision, self._rng, self._turn = start, precision, rng, turn
        self._leeway = 0.6 * max(precision.accuracy, precision.target)
        self._dearest = self._total(start) * (1 + self._leeway)
        self._longest = min(start.makespan * (1 + self._leeway), self._layout.scale.makespan)

    def solutions(self, dead_ends: int) -> Generator[Solution, None, None]:
        """Yield each solution that is whole or cannot be taken further, up to so many."""
        # Without penalties or a power term, nothing keeps the LP from wasting room early on.
        is_packing = self._layout.instance.psi == 1 and bool(np.isinf(self._layout.penalties).all())
        # Saving it is slower, so every other dive does, and the first where types compete for jobs.
        is_first = self._precision.depth > 0 and int(self._layout.is_usable.sum()) > 1
        is_packing &= (self._turn + is_first) % 2 == 1
        try:
            start = self._packed_tightly() if is_packing else self._start
            path = [iter([start])]
            while path and dead_ends > 0:
                solution = next(path[-1], None)
                if solution is None:
                    path.pop()
                    continue
                children = self._children(solution)
                first = next(children, None)
                if first is None:
                    dead_ends -= 1
                    yield solution
                else:
                    path.append(chain([first], children))
        finally:
            self._restore(Counter())
            self._block.reward_idle_machines(0.0)

    def _packed_tightly(self) -> Solution | None:
        """Use the longest makespan at once, and save all the room it gives for the last steps."""
        self._block.aim(self._longest, self._start.configurations)
        working = self._start.machine_shares @ self._layout.is_usable
        total_speed = float(working @ self._layout.grain.speeds)
        self._block.reward_idle_machines(0.5 / total_speed if total_speed else 0.0)
        return self._solve(self._longest, -0.7 * self._leeway * self._longest)

    def _children(self, solution: Solution) -> Iterator[Solution]:
        """Round some heavy counts up, in several ways. Each is committed while it is yielded."""
        candidates = self._fix_whole(solution)
        if not candidates:
            return
        base = self._block.fixed.copy()
        batch = self._batch(solution, candidates)
        allowance = self._precision.accuracy * self._total(solution) / 20
        costly: list[tuple[float, int, list[Configuration], Solution]] = []
        for choice in [batch] * (len(batch) > 1) + [[c] for c in candidates[:_CANDIDATES]]:
            self._restore(base + Counter(choice))
            result = self._solve(solution.makespan, solution.value - solution.overdraft)
            if result is None:
                continue
            if result.value <= solution.value + allowance and self._is_fit(result):
                yield result
            else:
                costly.append((result.value, len(costly), choice, result))
        for *_, choice, result in sorted(costly):
            self._restore(base + Counter(choice))
            roomy = self._make_room(result)
            if roomy is not None and self._is_fit(roomy):
                yield roomy

    def _fix_whole(self, solution: Solution) -> list[Configuration]:
        """Commit the whole part of each heavy count; return the fractional ones, best first."""
        heavy = heavy_configurations(self._layout, solution, self._precision.eps)
        noise, scores = _NOISE if self._turn > 1 else 0.0, {}
        for configuration, count in solution.configurations.items():
            if configuration in heavy:
                whole = int(count + WHOLE)
                if whole > self._block.fixed[configuration]:
                    self._block.fix(configuration, whole)
                if count - whole > WHOLE:
                    scores[configuration] = count - whole + noise * self._rng.random()
        return sorted(scores, key=scores.__getitem__, reverse=True)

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

    def _restore(self, fixed: Counter[Configuration]) -> None:
        for configuration in [*self._block.fixed, *fixed]:
            if self._block.fixed[configuration] != fixed[configuration]:
                self._block.fix(configuration, fixed[configuration])

    def _make_room(self, solution: Solution) -> Solution | None:
        """Raise the makespan, by a part of what is left or all of it, if a job lacks a place."""
        if not self._is_overdrawn(solution) or solution.makespan >= self._longest:
            return solution
        hoped = solution.value - solution.overdraft
        widest = self._solve(self._longest, hoped)
        left = self._longest - solution.makespan
        if widest is None or self._is_overdrawn(widest) or left < self._leeway * self._longest / 3:
            return widest
        nearer = self._solve(solution.makespan + left / 3, hoped)
        return widest if nearer is None or self._is_overdrawn(nearer) else nearer

    def _total(self, solution: Solution) -> float:
        return self._layout.instance.psi * solution.makespan + solution.value

    def _is_fit(self, solution: Solution) -> bool:
        return not self._is_overdrawn(solution) and self._total(solution) <= self._dearest

    def _is_overdrawn(self, solution: Solution) -> bool:
        return solution.overdraft > 1e-7 * self._total(solution)

    def _solve(self, makespan: float, hoped: float) -> Solution | None:
        total = self._layout.instance.psi * makespan + hoped
        tolerance = max(self._precision.accuracy * hoped / 50, -hoped / 20, 1e-8 * total)
        calls = iter(range(2 * _MOST_ROUNDS))

        def is_done(value: float, estimate: float) -> bool:
            return (
                value <= max(hoped, estimate) + tolerance
                or estimate - hoped > max(value - estimate, tolerance)
                or next(calls, None) is None
            )

        return self._model.solve(makespan, is_done)
