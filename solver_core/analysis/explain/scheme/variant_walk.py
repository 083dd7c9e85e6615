"""The steps of the variant for real sizes, in the order in which its losses multiply."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from solver_core.analysis.explain.scheme.pictures import Picture, Pictures
from solver_core.analysis.explain.scheme.step import SchemeStep, factor_text, loss_check
from solver_core.base.text import counted
from solver_core.model.schedule import Schedule
from solver_core.model.trace import SchemeTrace, Step
from solver_core.report.wording import bound_text, cost_text, duration
from solver_core.units.numbers import amount

_SPLIT = "Large and small"
_ESTIMATE, _FLUID, _ROUNDED, _REAL = (
    "Estimated cost",
    "Rounded cost, with the small jobs as a fluid",
    "Rounded cost",
    "Real cost",
)
# Each step's section of the paper, and what its cost is.
_STEPS: dict[str, tuple[str, str]] = {
    Step.TYPES: ("", _ESTIMATE),
    Step.ROUNDING: ("2, lemma 2", _ESTIMATE),
    Step.GUESS: ("4", _ESTIMATE),
    Step.LP_Y: ("6", _ESTIMATE),
    _SPLIT: ("5", _ESTIMATE),
    Step.CONFIGURATIONS: ("5", _FLUID),
    Step.LARGE_JOBS: ("6, lemma 6", _FLUID),
    Step.SMALL_JOBS: ("6, lemma 6", _ROUNDED),
    Step.VIRTUAL_MACHINES: ("6, lemma 7", _ROUNDED),
    Step.REAL_SIZES: ("2, lemma 2", _REAL),
    Step.REPACKING: ("", _REAL),
    Step.FEWER_MOVES: ("", _REAL),
}


class VariantWalk:
    """Tells a trace that has a placement, and the run's plan."""

    def __init__(self, trace: SchemeTrace, plan: Schedule) -> None:
        assert trace.placement is not None
        self._trace = trace
        self._placement = trace.placement
        self._plan = plan
        self._instance = plan.instance
        self._pictures = Pictures(trace, plan.instance)
        self._costs = dict(trace.conversion)
        self._losses = {str(loss.step): loss for loss in trace.losses}
        # The configurations fix where the large jobs go, and are shown even if none is large.
        if loss := self._losses.pop(Step.LARGE_JOBS, None):
            self._losses[Step.CONFIGURATIONS] = loss
            self._costs[Step.CONFIGURATIONS] = self._costs[Step.LARGE_JOBS]

    def steps(self) -> list[SchemeStep]:
        """Those that have something to show."""
        steps = list(self._steps())
        if steps:
            bound = bound_text(self._instance, self._trace.lower_bound)
            sentence = f"{steps[0].sentence} The costs start from the proven bound, {bound}."
            steps[0] = replace(steps[0], sentence=sentence)
        return steps

    def _steps(self) -> Iterator[SchemeStep]:
        pictures = self._pictures
        has_large, has_small = pictures.large.any(), pictures.small.any()
        has_work = pictures.running.any()
        if Step.TYPES in self._costs:
            yield self._step(Step.TYPES, _TYPES, pictures.machines_by_type)
        if has_work and pictures.is_rounded:
            yield self._step(Step.ROUNDING, self._rounding(), pictures.size_classes)
        if has_work and (makespan := pictures.guess):
            loads = dict.fromkeys(range(self._instance.machine_count), makespan)
            draw = partial(pictures.guessed_loads, "O", loads)
            yield self._step(Step.GUESS, self._guess(makespan), draw)
        if pictures.is_divided:
            yield self._step(Step.LP_Y, self._lp_y(), pictures.jobs_by_type)
        if has_large and has_small:
            yield self._step(_SPLIT, self._large_and_small(), pictures.large_and_small)
        if any(each.load for each in self._trace.configurations):
            yield self._step(Step.CONFIGURATIONS, self._configurations(), pictures.configurations)
        if has_large:
            yield self._step(Step.LARGE_JOBS, self._large_jobs(), pictures.large_jobs_packed)
        if has_small:
            yield self._step(Step.SMALL_JOBS, self._small_jobs(), pictures.all_jobs_packed)
        if pictures.virtual.any():
            yield self._step(Step.VIRTUAL_MACHINES, self._merging(), pictures.merged)
        if has_work:
            yield self._step(Step.REAL_SIZES, _REAL_SIZES, pictures.real_plan)
        # The trace has no plan between these two, so they share a step.
        later = [step for step in _AFTERWARDS if step in self._costs]
        if later and (changed := int((self._plan.assignment != self._placement.merged).sum())):
            done = " ".join(_AFTERWARDS[step] for step in later)
            sentence = f"{done} That moves {counted(changed, 'job')}, and gives the run's plan."
            draw = partial(pictures.other_plan, self._plan)
            yield self._step(later[-1], sentence, draw, *later[:-1])

    def _step(
        self, step: str, sentence: str, draw: Callable[[], Picture], *earlier: str
    ) -> SchemeStep:
        """A step without a cost of its own leaves the one before it."""
        so_far = list(_STEPS)[: list(_STEPS).index(step) + 1]
        costs = [self._costs[each] for each in so_far if each in self._costs]
        losses = [self._losses[each] for each in (*earlier, step) if each in self._losses]
        section, cost_name = _STEPS[step]
        return SchemeStep(
            title=str(step),
            section=section,
            sentence=sentence,
            draw=draw,
            cost_name=cost_name,
            cost=cost_text(self._instance, costs[-1] if costs else self._trace.lower_bound),
            checks=tuple(map(loss_check, losses)),
        )

    def _rounding(self) -> str:
        trace = self._trace
        return (
            f"Sizes between the same two powers of 1 + ε = {factor_text(1 + trace.eps)} "
            f"become one: {counted(trace.sizes.before, 'size')} become {trace.sizes.after:,}, and "
            f"{counted(trace.speeds.before, 'speed')} become {trace.speeds.after:,}. Each row "
            "holds the running jobs of one type and rounded size. The paper rounds sizes up to a "
            "power; here they go down to a real size, so that a few distinct values lose nothing."
        )

    def _guess(self, makespan: float) -> str:
        return (
            f"The makespan is guessed, O = {duration(self._instance, makespan)}, and each machine "
            "has room up to it. μ(t) is the fastest of type t. The paper tries every guess; here O "
            "starts from an LP's estimate or a known plan, and rises until the jobs fit "
            f"({counted(self._trace.makespans_tried, 'value')} tried)."
        )

    def _lp_y(self) -> str:
        rejected = int((~self._pictures.running).sum())
        return (
            "An LP may split a job between types. LP-y is a flow, so its solution is whole: it "
            "gives each job one type or rejects it, for no more penalty. Here it comes before the "
            "configurations, which may still decide otherwise for large jobs. "
            f"Rejected in the end: {counted(rejected, 'job') if rejected else 'none'}."
        )

    def _large_and_small(self) -> str:
        trace, pictures = self._trace, self._pictures
        return (
            f"A job is large from ε^γ of the load (γ = {amount(trace.gamma, digits=3)}): here if "
            f"it takes {duration(self._instance, trace.large_from)} or more on an average machine "
            f"of its type. That makes {pictures.large.sum():,} large and {pictures.small.sum():,} "
            "small. Large jobs will be counted one by one, and small ones only by their total size."
        )

    def _configurations(self) -> str:
        program = self._trace.program
        generated = f" of the {program.configurations:,} that were generated" if program else ""
        return (
            "A configuration is one way to fill a machine: some large sizes, and room for small "
            "jobs. In place of the paper's MILP, a dive on their LP chooses among them. It uses "
            f"{len(self._trace.configurations):,}{generated}. A light one may have had a fraction "
            "of a machine."
        )

    def _large_jobs(self) -> str:
        count = len(self._placement.virtual_types)
        virtual = f" A fraction of a machine becomes a virtual machine: here {count:,}."
        return (
            "Each configuration's count is rounded up, and the large jobs fill the places of their "
            f"sizes.{virtual if count else ''}"
        )

    def _small_jobs(self) -> str:
        return (
            f"Next fit pours in the {counted(int(self._pictures.small.sum()), 'small job')}, "
            "largest first: a machine takes them until its room is used up, and so runs over by at "
            "most one small job."
        )

    def _merging(self) -> str:
        return (
            "Virtual machines do not exist, so their jobs go to μ(t), the fastest machine of their "
            f"type. That moves {counted(int(self._pictures.virtual.sum()), 'job')}."
        )


_TYPES = (
    "The paper leaves the machines' types to the MILP and LP-z. Here a search proposes them first, "
    "within the budget, and an LP estimates their cost. Each row has the machines that get a type."
)
_REAL_SIZES = "The real sizes and speeds come back. This is the schedule of the paper's steps."
_AFTERWARDS = {
    Step.REPACKING: "Next fit loses much at a coarse γ, so the small jobs are placed again.",
    Step.FEWER_MOVES: "Jobs go back to their homes where that costs nothing.",
}
