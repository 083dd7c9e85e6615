"""Where the examples, icons and the JSON Schema are."""

from pathlib import Path
from typing import NamedTuple

from solver_core.model.result import Options

_PACKAGE = Path(__file__).resolve().parent.parent

_EXAMPLES = {
    "gpu-cluster": "GPU cluster: types, budget and rejection",
    "workshop": "Workshop: rules, working hours and due dates",
    "cheapest-fleet": "Cheapest fleet: spend least by a deadline",
    "print-shop": "Print shop: machines with speeds",
    "database-servers": "Database servers: even loads",
    "repair-shop": "Repair shop: jobs that can be sent out",
    "video-encoding": "Video encoding: even loads with rejection",
    "machine-shop": "Machine shop: machines of fixed types",
    "test-runners": "Test runners: even loads with fixed types",
    "render-farm": "Render farm: which machines to rent",
    "graham": "Graham's nine jobs: where greedy gives 15 for 12",
    "scheme-steps": "The scheme, step by step",
}
# At these constants every step of the scheme has work to do.
_LESSONS = {"scheme-steps": Options(method="paper", epsilon=0.15, gamma=0.8)}


class Example(NamedTuple):
    """An instance file that comes with the program, and its title in the menu.

    One that teaches the scheme has the `options` to solve it with.
    """

    title: str
    path: Path
    options: Options | None = None


def resource_path(*parts: str) -> Path:
    """A wheel holds the resources inside this package; a checkout holds them beside it."""
    packaged = _PACKAGE / "resources"
    return (packaged if packaged.is_dir() else _PACKAGE.parent / "resources").joinpath(*parts)


def examples() -> list[Example]:
    """The full problem and the planning rules first, then the cases of the paper's Table 1."""
    return [
        Example(title, resource_path("examples", f"{name}.json"), _LESSONS.get(name))
        for name, title in _EXAMPLES.items()
    ]
