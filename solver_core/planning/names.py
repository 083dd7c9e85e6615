"""The one match of jobs, machines or types by name."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver_core.base.arrays import Ints, Texts
from solver_core.planning.rows import NEW_ROW

Names = Sequence[str] | Texts


def name_key(name: str) -> str:
    """`find` and RSpec put "./" before a path, and other tools do not."""
    return name.removeprefix("./")


def rows_by_name(known: Names, names: Names) -> Ints:
    """Each name's row among the known ones, or NEW_ROW. Repeated names pair up in order."""
    old, new = (each.tolist() if isinstance(each, np.ndarray) else each for each in (known, names))
    if old == new:
        return np.arange(len(new))
    rows = defaultdict[str, list[int]](list)
    for row in reversed(range(len(old))):
        rows[name_key(old[row])].append(row)
    waiting = (rows.get(name_key(name)) for name in new)
    return np.array([stack.pop() if stack else NEW_ROW for stack in waiting], np.int64)
