"""Moves as a lap, for the exact cycle time of a whole order, or the least that a prefix needs."""

from celllang.solvers.classic.branching.network import Network
from celllang.solvers.classic.branching.prefix import MOVES, ROBOT_LEFT, Prefixes
from celllang.solvers.classic.cycle_time import NONE, Lap, least_cycle
from celllang.solvers.runtime.compiling import Row, kernel


@kernel
def lay_out(net: Network, order: Row, size: int, loaded_at: Row, lap: Lap) -> bool:
    """Fill `lap` for moves in this order, as a closed cycle. False if a trip is forbidden."""
    for station in range(net.machines + 2):
        loaded_at[station] = NONE
    for position in range(size):
        loaded_at[net.target[order[position]]] = position
    possible = True
    for position in range(size):
        move, before = order[position], order[position - 1 if position else size - 1]
        trip = net.empty[net.target[before]][net.source[move]]
        possible = possible and trip != NONE
        lap.gap[position] = net.carry[before] + trip
        lap.no_wait[position] = net.no_wait[move]
        _link_stay(net, order, loaded_at[net.source[move]], position, lap)
        loaded_at[net.target[move]] = position
    return possible


@kernel
def _link_stay(net: Network, order: Row, load: int, unload: int, lap: Lap) -> None:
    lap.load[unload] = load
    if load != NONE:
        move = order[load]
        lap.least[unload] = net.carry[move] + net.least[move]
        has_window = net.longest[move] != NONE
        lap.longest[unload] = net.carry[move] + net.longest[move] if has_window else NONE


@kernel
def lay_out_prefix(net: Network, prefixes: Prefixes, depth: int, loaded_at: Row, lap: Lap) -> int:
    """The moves so far, then a stand-in for each unload with a window, at the present moment."""
    size = prefixes.tally[depth][MOVES]
    lay_out(net, prefixes.order, size, loaded_at, lap)
    for position in range(size):
        if lap.load[position] > position:
            lap.load[position] = NONE
    lap.gap[size], lap.no_wait[size], lap.load[size] = net.carry[prefixes.order[size - 1]], 0, NONE
    size += 1
    for machine in range(1, net.machines + 1):
        load = prefixes.loaded_at[depth][machine]
        if load != NONE and net.longest[prefixes.order[load]] != NONE:
            _link_stay(net, prefixes.order, load, size, lap)
            lap.gap[size] = lap.no_wait[size] = lap.least[size] = 0
            size += 1
    lap.gap[0], lap.no_wait[0] = max(0, prefixes.tally[depth][ROBOT_LEFT]), 0
    return size


@kernel
def fits(lap: Lap, size: int, length: int, laps: int) -> bool:
    """Whether it has a cycle time below `length / laps`."""
    robot_lap = 0
    for position in range(size):
        robot_lap += lap.gap[position]
    return least_cycle(lap, size, (robot_lap, 1), (length, laps))[1] > 0
