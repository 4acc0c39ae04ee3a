import pytest

import celllang
from tests.support.cases import line_cell

# The robot can come back only by passing a part on, so the part before it has to be there still.
OVERLAPPING = """
cost empty {
  O -> I = X
  M2 -> M1 = X
}
cost carry {
  M2 -> M1 = X
}
wait {
  I -> M2 = 0
}
part A route {
  M1 time 1..5
  M2 time 10..500
}
"""


@pytest.mark.parametrize("method", ["auto", "exact", "milp"])
def test_the_reason_names_what_clashes_and_nothing_else(method):
    result = celllang.solve(celllang.parse(line_cell([], more=OVERLAPPING)), method)
    assert result.status == "infeasible"
    # While A is on M1 the robot must deliver the one before and come back, which takes 10.
    assert result.reason.split(": ")[1].split("; ") == [
        "step 1 of part A has the window 1..5 on M1",
        "the empty trip O -> I is forbidden",
    ]


def test_the_cell_has_a_cycle_once_the_named_window_is_wide_enough():
    cell = celllang.parse(line_cell([], more=OVERLAPPING.replace("1..5", "1..10")))
    assert celllang.solve(cell).status == "optimal"
