"""The steps of the method "paper", in the paper's order."""

from collections.abc import Callable, Iterator

from solver_core.analysis.explain.scheme.figures import guesses_text
from solver_core.analysis.explain.scheme.pictures import Picture, Pictures
from solver_core.analysis.explain.scheme.step import SchemeStep, factor_text, lemma_check
from solver_core.base.text import counted
from solver_core.model.instance import Instance
from solver_core.model.trace import SchemeTrace, Step
from solver_core.report.quality import guarantee_sentence
from solver_core.report.wording import bound_text, cost_text, duration

_MOST_NAMED_TYPES = 3  # The guesses for more are read from the picture.
_SECTIONS = {Step.ROUNDING: "2", Step.GUESS: "4", Step.CONFIGURATIONS: "5"}
_TITLES = {Step.GUESS: "Guesses", Step.CONFIGURATIONS: "MILP", Step.SMALL_JOBS: "Next fit"}
_COST_NAMES = {
    Step.ROUNDING: "The final plan's cost, if rounded",
    Step.GUESS: "The least MILP value of any box",
    Step.CONFIGURATIONS: "The MILP's value",
    Step.LP_Y: "The value with LP-y's penalties",
    Step.LARGE_JOBS: "Rounded cost without small jobs",
    Step.REAL_SIZES: "Real cost",
}


class PaperWalk:
    """Tells a trace that has a placement."""

    def __init__(self, trace: SchemeTrace, instance: Instance) -> None:
        assert trace.paper and trace.paper.guess and trace.program and trace.placement
        self._trace = trace
        self._paper = trace.paper
        self._guess = trace.paper.guess
        self._program = trace.program
        self._virtual_count = len(trace.placement.virtual_types)
        self._instance = instance
        self._pictures = Pictures(trace, instance)
        self._lemmas = {lemma.step: lemma for lemma in trace.paper.lemmas}
        self._costs = dict(trace.conversion)
        self._costs[Step.ROUNDING] = self._costs[Step.VIRTUAL_MACHINES]
        self._costs[Step.GUESS] = trace.program.value / self._lemmas[Step.GUESS].value

    def steps(self) -> Iterator[SchemeStep]:
        """Those that have something to show."""
        pictures = self._pictures
        has_work = pictures.large.any() or pictures.small.any()
        if has_work and pictures.is_rounded:
            yield self._step(Step.ROUNDING, self._rounding(), pictures.real_and_rounded)
        if has_work:
            yield self._step(Step.GUESS, self._guesses(), self._guessed_loads, Step.NICE_SOLUTION)
            yield self._step(Step.CONFIGURATIONS, self._milp(), pictures.configurations)
        if pictures.is_divided:
            yield self._step(Step.LP_Y, self._lp_y(), pictures.jobs_by_type)
        if pictures.large.any():
            yield self._step(Step.LARGE_JOBS, self._large_jobs(), pictures.large_jobs_packed)
        if pictures.small.any():
            yield self._step(Step.SMALL_JOBS, self._next_fit(), pictures.all_jobs_packed)
        if pictures.virtual.any():
            yield self._step(Step.VIRTUAL_MACHINES, self._merging(), pictures.merged)
        if has_work and (self._instance.offered.sum(axis=1) > 1).any():
            yield self._step(Step.LP_Z, _LP_Z, pictures.rounded_plan)
        if has_work:
            yield self._step(Step.REAL_SIZES, self._real_sizes(), pictures.real_plan)

    def _step(
        self, step: Step, sentence: str, draw: Callable[[], Picture], *earlier: Step
    ) -> SchemeStep:
        """`earlier` names further lemmas, which have no step of their own."""
        write = bound_text if step is Step.GUESS else cost_text
        return SchemeStep(
            title=_TITLES.get(step, str(step)),
            section=_SECTIONS.get(step, "6"),
            sentence=sentence,
            draw=draw,
            cost_name=_COST_NAMES.get(step, "Rounded cost"),
            cost=write(self._instance, self._costs[step]),
            checks=tuple(lemma_check(self._lemmas[each]) for each in (*earlier, step)),
        )

    def _rounding(self) -> str:
        sizes, speeds = self._trace.sizes, self._trace.speeds
        return (
            "Sizes are rounded up and speeds down, to powers of 1 + ε = "
            f"{factor_text(1 + self._trace.eps)}. That leaves {sizes.after:,} of "
            f"{counted(sizes.before, 'size')}, and {speeds.after:,} of "
            f"{counted(speeds.before, 'speed')}. The chart has each job that will run, at its size "
            "on the type that it will get."
        )

    def _guesses(self) -> str:
        instance, guess = self._instance, self._guess
        chosen = [f"O = {duration(instance, guess.makespans[0])}"]
        if len(fastest := self._pictures.fastest) <= _MOST_NAMED_TYPES:
            chosen += [
                f"μ({instance.type_names[kind]}) = {instance.machine_names[machine]} with "
                f"L = {duration(instance, guess.loads[kind])}"
                for kind, machine in fastest.items()
            ]
        return (
            "A guess is a makespan O and, for each type t, its fastest machine μ(t) and that "
            "machine's load L, in a nice plan: one where no load of type t is above L / ε². "
            f"{guesses_text(self._trace)} Chosen: {'; '.join(chosen)}."
        )

    def _guessed_loads(self) -> Picture:
        loads = {i: self._guess.loads[kind] for kind, i in self._pictures.fastest.items()}
        return self._pictures.guessed_loads("L", loads)

    def _milp(self) -> str:
        program, whole = self._program, self._paper.whole_variables
        return (
            "Three blocks give machines their types (z), jobs a type or rejection (y), and "
            f"configurations their machines (x): {counted(program.rows, 'row')}, {whole:,} whole "
            f"and {program.columns - whole:,} fractional variables. It uses "
            f"{len(self._trace.configurations):,} of "
            f"{counted(program.configurations, 'configuration')}. Each counts as the work "
            "w(C), but may hold (1+ε)³+2ε times that, and so end after O. Only a light one, with "
            "w(C) below ε^(γ³) of μ(t)'s guessed work, may get a fraction of a machine."
        )

    def _lp_y(self) -> str:
        rejected = int((~self._pictures.running).sum())
        return (
            "The MILP may split a job between types and rejection. With its counts of each size "
            "rounded up, LP-y has a whole optimum: it gives each job one type or rejects it, for "
            f"no more penalty. It rejects {counted(rejected, 'job') if rejected else 'none'}."
        )

    def _large_jobs(self) -> str:
        count, large = self._virtual_count, int(self._pictures.large.sum())
        return (
            "Each configuration gets an actual machine for each whole unit of its x"
            + (f", and a virtual machine for a fraction: here {count:,}" if count else "")
            + ". A job is large for it from ε^γ of w(C). Its places for large sizes are filled "
            f"while such jobs are left, which packs {counted(large, 'job')}."
        )

    def _next_fit(self) -> str:
        small = int(self._pictures.small.sum())
        return (
            f"That leaves {counted(small, 'small job')}. First μ(t) takes one of each size that is "
            "small for it, or nearly so. Next fit packs any others from large to small, on the "
            "machines by falling w(C): each takes jobs until its room is exceeded."
        )

    def _merging(self) -> str:
        return (
            "Virtual machines do not exist, so their jobs go to μ(t), the fastest machine of their "
            f"type. That moves {counted(int(self._pictures.virtual.sum()), 'job')}. Only light "
            "configurations have virtual machines, and with the paper's γ those hold next to "
            "nothing."
        )

    def _real_sizes(self) -> str:
        bound = bound_text(self._instance, self._trace.lower_bound)
        return (
            "The real sizes and speeds come back, which raises no load. This is the scheme's plan. "
            "The least MILP value, divided by what lemmas 2 and 3, proposition 1 and the MILP's "
            f"tolerance allow, proves that no plan is below {bound}. "
            f"{guarantee_sentence(self._trace)}"
        )


_LP_Z = (
    "The MILP may split a machine between types. LP-z has a whole optimum: the cheapest types that "
    "give each actual machine a real one of its speed and type. No load changes."
)
