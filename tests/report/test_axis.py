from hypothesis import given
from hypothesis import strategies as st

from celllang.report.axis import tick_label, ticks


def test_ticks_are_round():
    assert ticks(0, 173, 4) == [0, 50, 100, 150]
    assert [tick_label(tick) for tick in ticks(0.05, 0.3, 3)] == ["0.1", "0.2", "0.3"]


@given(st.floats(0, 1e6), st.floats(1e-3, 1e6), st.integers(5, 20))
def test_ticks_are_few_and_within_the_axis(low, span, most):
    found = ticks(low, low + span, most)
    assert 1 <= len(found) <= most + 1
    assert low - span / 1e6 <= found[0] <= found[-1] <= low + span * (1 + 1e-6)
