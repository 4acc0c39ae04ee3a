import pytest

from celllang import compile_milp, solve
from celllang.language import load_cell
from celllang.model.cell import Robot
from celllang.model.errors import MethodError
from celllang.solvers.classic import thesis
from celllang.solvers.classic.branching.proofs import Proofs
from celllang.solvers.classic.first_cycles import offer_first_cycles
from celllang.solvers.classic.search.searcher import Search
from celllang.solvers.runtime.ledger import Ledger
from tests.support.cases import cell_path

TWO_GRIPPERS = load_cell(cell_path("example-1-split")).model_copy(
    update={"robots": (Robot(grippers=2),)}
)


@pytest.mark.parametrize("method", ["milp", "lpt", "stage1", "stage2", "lpt-stage2"])
def test_a_method_refuses_two_grippers_and_names_another(method):
    assert not thesis.covers(TWO_GRIPPERS)
    with pytest.raises(MethodError, match=f"{method} does not cover .* grippers; use auto"):
        solve(TWO_GRIPPERS, method)


def test_so_does_compiling():
    with pytest.raises(MethodError, match=r"grippers; .* auto"):
        compile_milp(TWO_GRIPPERS)


@pytest.mark.parametrize("engine", [offer_first_cycles, Proofs, Search])
def test_no_classic_engine_runs_on_two_grippers(engine):
    with pytest.raises(MethodError, match="grippers"):
        engine(Ledger(TWO_GRIPPERS, 60))
