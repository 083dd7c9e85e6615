"""Format version 2 saved a fleet's machines, but not that any number of them may be had."""

from solver_core.base.errors import InputError
from solver_core.base.text import counted
from solver_core.files.questions import Note, Topic
from solver_core.model.instance import Instance
from solver_core.model.price_list import OFF, price_list_fault
from solver_core.planning.refitting import with_enough_machines


def looks_like_a_fleet(instance: Instance) -> bool:
    """Tell whether it has the shape and the last name that version 2 gave to a price list."""
    offered = instance.offered[:, 1:]
    return (
        instance.minimise == "spend"
        and instance.type_names[0] == OFF
        and instance.machine_names[-1:] == (f"Machine {instance.machine_count}",)
        and (offered.all() or (instance.uses("capacities") and (offered.sum(axis=1) == 1).all()))
        and price_list_fault(vars(instance)) is None
    )


def migrated(instance: Instance) -> tuple[Instance, tuple[str, ...]]:
    """Reopen such a fleet, with a note, but only if that leaves the file's best cost as it is."""
    if not looks_like_a_fleet(instance):
        return instance, ()
    fleet = instance.replace(any_number=True)
    machines = counted(instance.machine_count, "machine")
    try:
        is_complete = with_enough_machines(fleet) is fleet
    except InputError:
        is_complete = False
    reading = "a price list, with any number of each type" if is_complete else "all that there are"
    note = Note(Topic.ANY_NUMBER, f"This older file's {machines} were read as {reading}.")
    return fleet if is_complete else instance, (note,)
