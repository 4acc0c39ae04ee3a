"""HiGHS, for linear programs that are changed and solved again. It is slow to import."""

from highspy import Highs, HighsStatus

DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4


def new_highs(**options: bool | int | str) -> Highs:
    """Silent, and on one thread, since the solve has other work for the cores."""
    highs = Highs()
    for option in {"output_flag": False, "presolve": "off", "threads": 1, **options}.items():
        highs.setOptionValue(*option)
    return highs


def run_highs(highs: Highs) -> None:
    """HiGHS keeps the pool of threads that its first run made, and refuses to run with any other
    number. That run may have been the user's own, whose pool is not ours to reset."""
    if highs.run() == HighsStatus.kError:
        highs.setOptionValue("threads", 0)
        highs.run()
