from math import inf

from solver_core import Instance, Schedule


def test_rows_by_names():
    instance = Instance(
        [4, 6], [2], penalties=[inf, 1], homes=[0, 0], job_columns={"type": ["x", "y"]}
    )
    assert Schedule(instance, [0], [0, -1]).rows() == [
        {"job": "Job 1", "machine": "Machine 1", "type": "Standard", "start": 0, "end": 2}
        | {"rejected": False, "moved": False, "type (own)": "x"},
        {"job": "Job 2", "machine": None, "type": None, "start": None, "end": None}
        | {"rejected": True, "moved": True, "type (own)": "y"},
    ]
