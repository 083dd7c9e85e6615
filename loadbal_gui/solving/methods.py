"""The methods as the window names them, and which one stands in where another cannot serve."""

from dataclasses import replace

from solver_core.model.result import Options

METHOD_TITLES = {
    "auto": "Automatic",
    "exact": "Exact",
    "greedy": "Greedy",
    "paper": "Scheme, as in the paper",
    "eptas": "Scheme, variant for real sizes",
}
METHOD_NOTES = {
    "auto": "The best plan and the tightest proof in the time given.",
    "exact": "Runs until the plan is proven optimal, or until the time limit.",
    "greedy": "One quick pass, with no search.",
    "paper": "The EPTAS of Kones and Levin, with its guarantee. For small instances without "
    "planning rules. View > Scheme shows its steps.",
    "eptas": "A heuristic that borrows the scheme's steps, and proves its gap afterwards. "
    "View > Scheme shows its steps.",
}


def with_method(options: Options, method: str) -> Options:
    """Epsilon and gamma stay behind: a value that suits one method does not suit the other."""
    if method == options.method:
        return options
    return replace(options, method=method, epsilon=None, gamma=None)


def for_sweeping(options: Options) -> Options:
    """The paper's scheme is too slow for a point, and refuses the limits that most sweeps set."""
    return with_method(options, "auto") if options.method == "paper" else options


def with_titles(refusal: str) -> str:
    """The solver quotes a method by its name on the command line."""
    for method, title in METHOD_TITLES.items():
        refusal = refusal.replace(f'"{method}"', f"“{title}”")
    return refusal
