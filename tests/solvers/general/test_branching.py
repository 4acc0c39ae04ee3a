import time
from fractions import Fraction

import pytest

from celllang.language import load_cell, parse_cell
from celllang.model.cell import Robot
from celllang.solvers.checking import result_of
from celllang.solvers.general import branching
from celllang.solvers.general.bounds import raise_bounds
from celllang.solvers.general.branching import proofs
from celllang.solvers.runtime.ledger import Ledger
from celllang.solvers.runtime.slicing import work_together
from tests.support.cases import HOIST, HOIST_OPTIMA, cell_path, line_cell, needs_hoist, optima
from tests.support.real_cells import as_batch, random_real_cell, real_cell, real_optima
from tests.support.real_enumeration import least_time

WHOLE_PARTS = {"splits": ("none",), "sets": False}


@pytest.fixture
def plain(monkeypatch):
    monkeypatch.setattr(proofs.Proofs, "_compiled", lambda *_: None)


@pytest.fixture
def fast():
    while not branching.is_compiled():
        time.sleep(0.1)


def proved(cell, threads=1):
    """With no first cycle. The validator passes the plan on the way."""
    ledger = Ledger(cell, 600, threads=threads)
    raise_bounds(ledger)
    work_together(ledger, branching.proof_tasks(ledger))
    assert result_of(ledger, "exact", 0).status in ("optimal", "infeasible")
    return ledger.best


@pytest.mark.parametrize(("name", "optimum"), real_optima().items())
def test_each_real_cell_is_proved_at_its_optimum(name, optimum, fast):
    assert proved(real_cell(name)) == optimum


@pytest.mark.parametrize("name", ["no-cycle", "example-1", "example-1-split-any", "flow-shop"])
def test_so_are_classic_cells(name, plain):
    assert proved(load_cell(cell_path(name))) == optima()[name]


@pytest.mark.parametrize("seed", sorted(set(range(70)) - {1, 3, 12, 24, 46, 54}))
def test_the_optimum_is_the_least_of_all_plans(seed, plain):
    """The seeds that are left out have too many plans to enumerate quickly."""
    cell = parse_cell(random_real_cell(seed, max_moves=3, buffers=seed % 3 == 0, **WHOLE_PARTS))
    cell = as_batch(cell) if seed % 5 == 0 else cell
    assert proved(cell) == least_time(cell, 1)


@pytest.mark.parametrize("seed", sorted(set(range(13)) - {1, 7, 9}))
def test_two_parts_too(seed, fast):
    crews = ("one", "loaded", "dual", "dedicated")
    cell = parse_cell(
        random_real_cell(seed, max_moves=4, crews=crews, buffers=False, **WHOLE_PARTS)
    )
    assert proved(cell) == least_time(cell, 1)


def with_station(cell, index, **changes):
    stations = list(cell.stations)
    stations[index] = stations[index].model_copy(update=changes)
    return cell.model_copy(update={"stations": tuple(stations)})


def richer_cells(text):
    cell = parse_cell(text)
    robot = cell.robots[0]
    yield cell.model_copy(update={"robots": (*cell.robots, Robot(name="Extra"))})
    yield parse_cell(text + "buffer Rack at 1 after I\n")
    if not cell.tracks and robot.grippers == 1:
        dual = robot.model_copy(update={"grippers": 2, "swap": Fraction(7)})
        yield cell.model_copy(update={"robots": (dual, *cell.robots[1:])})
    machine = cell.stations[1]
    if not (machine.setup or machine.clean or machine.changeovers):
        yield with_station(cell, 1, holds=machine.holds + 1)


@pytest.mark.parametrize("seed", range(25))
def test_a_gripper_a_place_a_buffer_or_a_robot_never_raises_the_optimum(seed, fast):
    text = random_real_cell(seed, max_moves=4, buffers=False, **WHOLE_PARTS)
    if (optimum := proved(parse_cell(text))) is not None:
        assert all(proved(richer) <= optimum for richer in richer_cells(text))


@pytest.mark.parametrize("name", ["example-1", "flow-shop-mixed", "eligibility", "mixed-02"])
def test_one_place_and_one_gripper_change_nothing(name, fast):
    lines = cell_path(name).read_text(encoding="utf-8").splitlines()
    lines = [
        f"{line.split('#')[0]} holds 1" if line.startswith("machine") else line for line in lines
    ]
    assert proved(parse_cell("\n".join([*lines, "robot R grippers 1"]))) == optima()[name]


@pytest.mark.parametrize("scale", [Fraction(1, 10**4 + 7), Fraction(10**9 + 7), Fraction(10**18)])
@pytest.mark.parametrize("seed", [0, 1, 2, 5, 6, 7])
def test_the_optimum_scales_with_the_times(seed, scale, fast):
    optimum = proved(parse_cell(random_real_cell(seed, max_moves=4)))
    scaled = proved(parse_cell(random_real_cell(seed, max_moves=4, scale=scale)))
    assert scaled == (optimum and optimum * scale)


@pytest.mark.parametrize("long", [10**6, 10**12, 10**19])
@pytest.mark.parametrize("path", ["plain", "fast"])
def test_huge_and_tiny_times_mix(long, path, request):
    request.getfixturevalue(path)
    route = f"part A route {{\nM1 time {long}..{long + 1}\nM2 time 0.001..1e25\n}}"
    cell = parse_cell(line_cell([], eps=0.5, delta=3, more=f"{route}\nrobot R grippers 2 swap 1"))
    assert proved(cell) == long + 2 == least_time(cell, 1)


def test_like_machines_robots_and_parts_lose_no_optimum(fast):
    """An idle set-up and a full reach hide the likeness, and change no time."""
    alike = "input I\nmachine M[1..2] at 1\noutput O at 2\nhandling 2\ntravel line 5\n"
    for robots in ("robot R[1..2]", "robot R[1..2] grippers 2 swap 1"):
        cell = parse_cell(f"{alike}{robots}\npart A time 3\ncycle 2 sets")
        unlike = with_station(cell, 1, setup=Fraction(1))
        crew = (cell.robots[0].model_copy(update={"reach": (0, 1, 2, 3)}), cell.robots[1])
        assert proved(cell) == proved(unlike.model_copy(update={"robots": crew}))


def test_two_workers_share_one_tree(fast, monkeypatch):
    monkeypatch.setattr(proofs, "INTERPRETED_SLICE", 1)
    monkeypatch.setattr(proofs, "SLICE_SECONDS", 0)
    for name in ("three-grippers", "random-dual-1", "track-of-three", "dedicated-two-at-once"):
        assert proved(real_cell(name), threads=2) == real_optima()[name]


def test_the_bound_rises_before_the_proof_ends(plain):
    ledger = Ledger(real_cell("track-there-and-back"), 600)
    raise_bounds(ledger)
    bounds = {ledger.bound for _ in branching.proof_tasks(ledger)[0][0]}
    assert len(bounds) > 3
    assert max(bounds) == 86


def test_a_ceiling_ends_the_proof_early(plain):
    ledger = Ledger(real_cell("track-there-and-back"), 600)
    ledger.ceiling = Fraction(60)
    raise_bounds(ledger)
    branching.prove_quickly(ledger)
    assert ledger.best is None
    assert 60 < ledger.bound < 86


@needs_hoist
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        *HOIST_OPTIMA.items(),
        ("several/x1-hoists-2-holds-1", 251),
        ("several/x1-hoists-2-holds-2", 221),
        ("several/x1-hoists-3-holds-1", 184),
        ("several/x1-hoists-3-holds-2", 168),
        ("several/x1-hoists-4-holds-1", 152),
        ("several/x1-hoists-5-holds-1", 150),
    ],
)
def test_hoist_lines_meet_their_optima_in_whole_seconds(name, optimum, fast):
    assert optimum - 1 < proved(load_cell(HOIST / f"{name}.cell")) <= optimum
