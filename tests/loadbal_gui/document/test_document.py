from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import loadbal_gui
from loadbal_gui.document.document import Document
from loadbal_gui.document.history import History
from loadbal_gui.document.snapshot import Snapshot, read_snapshot, write_snapshot
from solver_core import InputError, Options, Result, Schedule, Status
from solver_core.model.schedule import UNDECIDED
from solver_core.planning import edits
from solver_core.planning.rows import row_count
from solver_core.planning.state import Edit
from tests.loadbal_gui.driver import INF, workshop


def result(instance, assignment, bound):
    schedule = Schedule(instance, [0, 0], assignment)
    return Result(
        status=Status.FEASIBLE, schedule=schedule, lower_bound=bound, seconds=1, method="auto"
    )


def solved():
    document = Document(workshop())
    run = document.begin_run(Options())
    document.report(run, result(document.instance, [0, 0, 1, 1], 6))
    document.report(run, result(document.instance, [0, 1, 1, 0], 7))
    document.end_run(run)
    return document


def change(document, **changes):
    document.apply(Edit("Change", document.instance.replace(**changes)))


def test_a_solve_is_one_undo_step_and_one_run():
    document = solved()
    assert (document.schedule.cost, document.gap, document.modified) == (7, 0, True)
    assert [point.cost for point in document.runs[0].curve] == [9, 7]
    document.undo()
    assert (document.plan, document.lower_bound, document.modified) == (None, None, False)
    document.redo()
    assert (document.schedule.cost, document.lower_bound) == (7, 7)


@pytest.mark.parametrize(
    "changes",
    [
        {"sizes": [1, 4, 3, 2]},
        {"speeds": [1, 2]},
        {"penalties": [0, INF, INF, INF]},
        {"activation_costs": [1, 1]},
        {"budget": 3},
        {"psi": 0.5},
        {"phi": 3},
        {"pins": [1, -1, -1, -1]},
    ],
)
def test_an_edit_outdates_the_plan_and_drops_the_bound(changes):
    document = solved()
    change(document, **changes)
    assert document.out_of_date and document.plan.cost == 7
    assert (document.schedule, document.lower_bound, document.gap) == (None, None, None)


def test_names_keep_plan_and_bound_but_pins_only_the_plan():
    document = solved()
    change(document, machine_names=["a", "b"])
    assert (document.schedule.instance.machine_names, document.lower_bound) == (("a", "b"), 7)
    change(document, pins=[0, -1, -1, -1])
    assert (document.schedule.cost, document.lower_bound) == (7, None)


def test_a_move_keeps_the_bound_and_a_plan_for_other_data_does_not():
    document = solved()
    document.set_plan("Move", Schedule(document.instance, [0, 0], [0, 0, 0, 0]))
    assert document.gap == 1
    document.set_plan("Load", Schedule(workshop(speeds=[1, 9]), [0, 0], [0, 0, 0, 0]))
    assert (document.instance.speeds[1], document.lower_bound) == (9, None)


def test_a_bound_that_a_plan_contradicts_is_dropped():
    document = Document(workshop())
    document.set_plan("Load", Schedule(document.instance, [0, 0], [0, 0, 1, 1]), 8)
    document.set_plan("Move", Schedule(document.instance, [0, 0], [0, 1, 1, 0]))
    assert document.lower_bound is None


def test_a_run_is_not_heard_after_an_edit():
    document = Document(workshop())
    run = document.begin_run(Options())
    document.report(run, result(run.instance, [0, 0, 1, 1], 6))
    change(document, sizes=[1, 1, 1, 1])
    document.report(run, result(run.instance, [0, 1, 1, 0], 7))
    assert (document.plan.cost, document.out_of_date, document.lower_bound) == (9, True, None)
    document.undo()
    assert (document.schedule.cost, document.lower_bound) == (9, 6)


def test_the_draft_and_the_selection_follow_their_rows():
    document = solved()
    document.selection.select(jobs=[0, 3])
    document.apply(edits.delete_rows(document.instance, "jobs", np.array([0])))
    document.apply(edits.add_rows(document.instance, "jobs"))
    document.apply(edits.delete_rows(document.instance, "machines", np.array([0])))
    assert document.state.draft().assignment.tolist() == [0, 0, UNDECIDED, UNDECIDED]
    assert document.selection.jobs.tolist() == [2]
    assert document.to_plan("jobs", [2, 3]).tolist() == [3]
    assert document.from_plan("jobs", [0, 1]).tolist() == [0]
    for _ in range(3):
        document.undo()
    assert document.selection.jobs.tolist() == [3]


def test_history_forgets_its_oldest_steps_past_its_memory_limit():
    document = Document(workshop())
    document.history = History(memory_limit=2 * document.instance.sizes.nbytes)
    for size in (10, 20, 30):
        change(document, sizes=[size, 1, 1, 1])
    for _ in range(5):
        document.undo()
    assert document.instance.sizes[0, 0] == 10


def apply_step(document, step, kind, row):
    instance = document.instance
    count = row_count(instance, kind)
    if step == "add type":
        document.apply(edits.add_type(instance, edits.unused_type_name(instance)))
    elif step == "remove type" and instance.type_count > 1:
        document.apply(edits.remove_type(instance, row % instance.type_count))
    elif step == "add" or count == 0:
        document.apply(edits.add_rows(instance, kind))
    else:
        make = edits.delete_rows if step == "delete" else edits.duplicate_rows
        document.apply(make(instance, kind, np.array([row % count])))


STEPS = st.tuples(
    st.sampled_from(["add", "delete", "duplicate", "add type", "remove type"]),
    st.sampled_from(["jobs", "machines"]),
    st.integers(0, 9),
)


@given(st.lists(STEPS, max_size=8))
def test_any_edits_keep_the_draft_true_and_survive_recovery_and_undo(tmp_path_factory, steps):
    document = solved()
    before = document.state
    for step in steps:
        apply_step(document, *step)
    instance, draft = document.instance, document.state.draft()
    homes = {"mill": "north", "weld": "south", "paint": "south", "drill": "north"}
    for job in np.flatnonzero(draft.assignment >= 0):
        assert instance.machine_names[draft.assignment[job]] == homes[instance.job_names[job]]
    path = tmp_path_factory.getbasetemp() / "state.recovery"
    write_snapshot(path, Snapshot(document.state, {"title": "ü"}))
    state, about = read_snapshot(path)
    assert state.instance.same_data(instance) and about == {"title": "ü"}
    assert all(map(np.array_equal, state.draft(), draft))
    assert (state.schedule is None) == document.out_of_date
    for _ in steps:
        document.undo()
    assert document.state is before


def test_the_document_and_its_tasks_know_no_widgets():
    # import-linter sees PySide6 as a whole, so it cannot tell QtWidgets from QtCore.
    root = Path(loadbal_gui.__file__).parent
    sources = [*root.glob("document/*.py"), *root.glob("solving/*.py")]
    assert sources and [path for path in sources if "QtWidgets" in path.read_text()] == []


def test_a_cut_off_snapshot_is_refused(tmp_path):
    path = tmp_path / "cut.recovery"
    write_snapshot(path, Snapshot(solved().state, {}))
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(InputError, match="cannot be recovered"):
        read_snapshot(path)
