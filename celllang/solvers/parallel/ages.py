"""The cell as a network whose states say for how long each machine has held its part.

An arc is a load, an unload, or a wait of one grain, and names no part. Ages stop at a cap, and an
arc counts the time that stays go on beyond it. Every cycle is a closed walk.
"""

from typing import Any, NamedTuple

import numpy as np

EMPTY = NONE = -1


class Legs(NamedTuple):
    """In grains, by the robot's place (a machine, or the output after them) and by machine."""

    to_unload: Any  # the empty trip
    unload: Any  # by machine alone: the carry to the output
    load: Any  # the empty trip to the input, and the carry from it


def legs_of(to_unload: list[int], unload: list[int], load: list[int]) -> Legs:
    shape = (len(unload) + 1, len(unload))
    return Legs(np.reshape(to_unload, shape), np.array(unload), np.reshape(load, shape))


class Network(NamedTuple):
    """By state and arc. A state has an arc for each machine, and then one for a wait."""

    head: Any
    time: Any
    stay: Any  # that the arc ends, up to the cap; or NONE
    beyond: Any  # the time that it adds to stays beyond the cap


def network(legs: Legs, cap: int, most_states: int) -> Network | None:
    """What can be reached from the empty cell. None if that is too much."""
    machines = len(legs.unload)
    shape = (machines + 1, *[cap + 2] * machines)
    known = new = np.ravel_multi_index(([machines], *[[0]] * machines), shape)
    while len(new):
        heads = np.unique(_arcs(legs, cap, shape, new).head)
        new = heads[known[np.searchsorted(known, heads).clip(max=len(known) - 1)] != heads]
        known = np.sort(np.concatenate([known, new]), kind="stable")
        if len(known) > most_states:
            return None
    arcs = _arcs(legs, cap, shape, known)
    arcs = arcs._replace(head=np.searchsorted(known, arcs.head))
    return Network(*(np.array(column, np.int32) for column in arcs))


def _arcs(legs: Legs, cap: int, shape: tuple[int, ...], states: Any) -> Network:
    """A state is a number, whose digits are the robot's place and one more than each age."""
    place, *digits = np.unravel_index(states, shape)
    ages, output = np.array(digits) - 1, len(digits)

    def arc(time: Any, to: Any, machine: int | None = None) -> tuple[Any, ...]:
        later, stay = np.where(ages == EMPTY, EMPTY, ages + time), np.full(len(states), NONE)
        if machine is not None:
            is_load = ages[machine] == EMPTY
            stay = np.where(is_load, NONE, ages[machine] + legs.to_unload[place, machine])
            later[machine] = np.where(is_load, 0, EMPTY)
        beyond = (np.vstack([later, stay]) - cap).clip(min=0).sum(axis=0)
        head = np.ravel_multi_index((to, *(later.clip(max=cap) + 1)), shape)
        return head, time, stay.clip(max=cap), beyond

    arcs = []
    for k, is_empty in enumerate(ages == EMPTY):
        time = np.where(is_empty, legs.load[place, k], legs.to_unload[place, k] + legs.unload[k])
        arcs.append(arc(time, np.where(is_empty, k, output), k))
    arcs.append(arc(np.ones_like(place), place))
    return Network(*(np.stack(column, axis=1) for column in zip(*arcs, strict=True)))
