"""What the two ways of branching have in common."""

from typing import NamedTuple

from celllang.solvers.classic.branching.network import Network
from celllang.solvers.classic.cycle_time import NONE, Lap
from celllang.solvers.runtime.compiling import Row, Table, kernel

# Why a kernel returns. After the first two it can be called again, and goes on where it was.
PAUSED, FOUND, EXHAUSTED = 0, 1, 2


class Piece(NamedTuple):
    """One of `2**bits` pieces of a tree. Each cycle is in at least one."""

    number: int
    bits: int


class Target(NamedTuple):
    """Only cycles that are strictly shorter than `length / laps` are of interest."""

    length: int
    laps: int
    most_work: int  # the most that fits into such a cycle, for the robot or for one machine
    most_machine_work: int  # the same for the weighted sum over all machines


@kernel
def lay_out(net: Network, order: Row, size: int, travel: Table, loaded_at: Row, lap: Lap) -> bool:
    """Fill `lap` for moves in this order, as a closed cycle. False if a trip is impossible.

    `loaded_at` is left with the position of each machine's last load.
    """
    for station in range(net.machines + 2):
        loaded_at[station] = NONE
    for position in range(size):
        loaded_at[net.target[order[position]]] = position
    possible = True
    for position in range(size):
        move, before = order[position], order[position - 1 if position else size - 1]
        trip = travel[net.target[before]][net.source[move]]
        possible = possible and trip != NONE
        lap.gap[position] = net.carry[before] + trip
        lap.no_wait[position] = net.no_wait[move]
        link_stay(net, order, loaded_at[net.source[move]], position, lap)
        loaded_at[net.target[move]] = position
    return possible


@kernel
def link_stay(net: Network, order: Row, load: int, unload: int, lap: Lap) -> None:
    lap.load[unload] = load
    if load != NONE:
        move = order[load]
        lap.least[unload] = net.carry[move] + net.least[move]
        has_window = net.longest[move] != NONE
        lap.longest[unload] = net.carry[move] + net.longest[move] if has_window else NONE
