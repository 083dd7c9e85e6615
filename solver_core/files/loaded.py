"""What reading a file gives."""

from dataclasses import dataclass

from solver_core.model.instance import Instance
from solver_core.model.schedule import Schedule


@dataclass(frozen=True)
class Loaded:
    """An instance, with the schedule that was stored beside it.

    `notes` tell the user what was left out or assumed. `imported` marks any format but the
    instance file: saving must not overwrite it.
    """

    instance: Instance
    schedule: Schedule | None = None
    notes: tuple[str, ...] = ()
    imported: bool = False
