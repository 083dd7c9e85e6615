import random

import numpy as np

from solver_core.base.arrays import TEXT
from solver_core.units.notation import read_text
from solver_core.units.quantities import read_column


def test_the_quick_ways_agree_with_reading_cell_by_cell():
    rng = random.Random(0)
    pieces = ["0", "1", "05", "30", "59", "60", "200", "000", "1234", ".", ".", ",", ",", ":", "-"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 7))) for _ in range(30_000)]
    texts += ["2-03:04:05", "26:00:09", "1.200,50", "1,200.50"]
    column = read_column(np.array(texts, TEXT))
    found = np.column_stack([column.forms, column.with_point, column.with_comma])
    np.testing.assert_array_equal(found, [read_text(text) for text in texts])
