"""How kernels are compiled and cached."""

import json
import os
import subprocess
import sys

import celllang
from celllang.solvers.classic.branching import sequence
from celllang.solvers.classic.search.annealing import anneal
from celllang.solvers.classic.two_machines.polish import wander
from celllang.solvers.runtime.compiling import compiled
from celllang.solvers.warm_up import prepare_kernels
from tests.support.cases import cell_path, line_cell

KERNELS = (anneal, wander, sequence.branch)

KERNEL = """
from celllang.solvers.runtime.compiling import kernel
from elsewhere.factors import factor

@kernel
def scale(number):
    return factor() * number
"""

ELSEWHERE = """
from celllang.solvers.runtime.compiling import kernel

@kernel
def factor():
    return FACTOR
"""

SCRIPT = """
import json, time
from celllang.solvers.runtime.compiling import compiled
from toy import scale

at_once = compiled(scale, 0) is not None
while not (fast := compiled(scale, 0)):
    time.sleep(0.05)
print(json.dumps([at_once, fast(7), hasattr(fast, "signatures")]))
"""


def run(folder, factor, before="", **settings):
    """Whether the kernel was there at once, what it gives, and whether it is compiled code."""
    (folder / "toy.py").write_text(KERNEL)
    (folder / "elsewhere").mkdir(exist_ok=True)
    (folder / "elsewhere" / "factors.py").write_text(f"{ELSEWHERE}\nFACTOR = {factor}")
    settings |= {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", before + SCRIPT]
    return json.loads(subprocess.check_output(command, cwd=folder, env=os.environ | settings))


def test_a_kernel_is_compiled_in_the_background_once_and_again_when_its_source_changes(tmp_path):
    assert run(tmp_path, 2) == [False, 14, True]
    assert run(tmp_path, 2) == [True, 14, True]
    assert run(tmp_path, 3) == [False, 21, True]


def test_a_damaged_cache_is_a_miss(tmp_path):
    run(tmp_path, 2)
    for suffix, kept in (("nbi", 0), ("nbc", 500)):
        (path,) = tmp_path.rglob(f"*.{suffix}")
        path.write_bytes(path.read_bytes()[:kept])
        assert run(tmp_path, 2) == [False, 14, True]
    assert run(tmp_path, 2) == [True, 14, True]


def test_kernels_are_interpreted_where_compiling_is_switched_off(tmp_path):
    assert run(tmp_path, 2, NUMBA_DISABLE_JIT="1") == [True, 14, False]


def test_with_no_writable_cache_it_is_compiled_on_the_spot(tmp_path):
    # Permissions do not stop root, so the folders are refused where numba tries them out.
    read_only = """
import numba.core.caching
def refuse(self):
    raise PermissionError
numba.core.caching._CacheLocator.ensure_cache_path = refuse
"""
    assert run(tmp_path, 2, read_only) == [True, 14, True]
    assert not (tmp_path / "cache").exists()


def test_prepared_kernels_are_the_ones_that_solves_call():
    prepare_kernels()
    # Short parts on two machines need the flow's polish, and routes need both ways of branching.
    for text in (
        line_cell([number * 7 % 45 + 1 for number in range(150)], eps=3, delta=1),
        cell_path("three-unit-cycle").read_text(),
    ):
        celllang.solve(celllang.parse(text), time_limit=2)
    assert [len(compiled(each).signatures) for each in KERNELS] == [1] * len(KERNELS)
