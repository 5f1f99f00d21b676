"""A quick search for short radial strings from one substation.

It repeatedly takes a few neighbouring turbines out of their strings and puts each back where it adds least,
accepting a worse result less often as it goes on. Links are straight lines.

Strings are linked lists. The nodes are the turbines, then a head at the substation for each string, and last the open
end that follows every string. Lengths are whole numbers, so ties break alike on every processor.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from owopt.numeric import Array, Indices, inner_kernel, kernel

_ROUNDS_PER_TURBINE = 60
_MOST_REMOVED = 14
_PITCH = 2**24  # the mean distance to the nearest turbine, in the search's unit of length
_LONGEST = 2**40  # so that no sum overflows, however close the turbines stand
_STRING_COST = _PITCH  # a string's switchgear and fittings cost about one pitch of cable
_FIRST_TEMPERATURE, _COOLING = _PITCH / 2, 0.04  # and the last over the first
_NODE, _NODE_BITS = np.uint16, 16
_Nodes: TypeAlias = NDArray[np.uint16]
_NEXT, _PREVIOUS, _HEAD, _ROOM = range(4)  # the rows of the search's state. Only a head has room.


def find_strings(turbines_m: Array, substation_m: Array, capacity: int) -> list[list[int]]:
    """Turbine numbers along each string, from the substation outwards."""
    count, capacity = len(turbines_m), min(capacity, len(turbines_m))
    end = count + min(count, 2 * (count // capacity) + 4)
    points = np.append(turbines_m[:, 0] + 1j * turbines_m[:, 1], complex(*substation_m))
    distance_m = np.abs(points[:, None] - points)
    neighbours = np.argsort(distance_m[:count, :count], axis=1, kind="stable")[:, :_MOST_REMOVED].astype(_NODE)
    pitch_m = float(distance_m[np.arange(count), neighbours[:, min(1, count - 1)]].mean()) or 1.0
    length = np.zeros((end + 1, end + 1), np.int64)
    length[: count + 1, : count + 1] = np.minimum(distance_m * (_PITCH / pitch_m), _LONGEST)
    length[count:end, :count], length[:count, count:end] = length[count, :count], length[:count, count, None]
    length[count:end, end] = -_STRING_COST  # an empty string saves it

    state = np.zeros((4, end + 1), _NODE)  # a turbine in no string has head 0, which has no room
    state[_NEXT], state[_HEAD, count:end], state[_ROOM, count:end] = end, range(count, end), capacity
    furthest_first = np.argsort(-distance_m[count, :count], kind="stable").astype(_NODE)
    draws = np.random.default_rng(0).random((_ROUNDS_PER_TURBINE * count, 4))
    following = _anneal(length, neighbours, state, furthest_first, draws).tolist()
    strings = []
    for node in following[count:end]:
        string = []
        while node != end:
            string.append(node)
            node = following[node]
        strings.append(string)
    return [string for string in strings if string]


@kernel
def _anneal(length: Indices, neighbours: _Nodes, state: _Nodes, first_order: _Nodes, draws: Array) -> _Nodes:
    """The node that follows each in the best strings found."""
    count = len(neighbours)
    places, taken, order = np.empty(len(length), _NODE), np.empty(_MOST_REMOVED, _NODE), first_order.copy()
    _insert_all(length, state, order, count, places, np.inf)
    kept, best = state.copy(), state[_NEXT].copy()
    above_best, temperature, cooling = 0, _FIRST_TEMPERATURE, _COOLING ** (1 / len(draws))
    for step in range(len(draws)):
        removed, change = min(2 + int(draws[step, 1] * (_MOST_REMOVED - 1)), count), 0
        for index in range(removed):
            taken[index] = neighbours[int(draws[step, 0] * count), index]
            change += _remove(length, state, taken[index])
        shuffle = draws[step, 2]
        for left in range(removed, 0, -1):
            shuffle *= left
            pick = int(shuffle)
            shuffle -= pick
            order[removed - left], taken[pick] = taken[pick], taken[left - 1]
        allowed = -temperature * math.log(1 - draws[step, 3])
        change += _insert_all(length, state, order[:removed], count, places, allowed - change)
        if change < allowed:
            _copy(state, kept)
            above_best += change
            if above_best < 0:
                above_best, best = 0, state[_NEXT].copy()
        else:
            _copy(kept, state)
        temperature *= cooling
    return best


@inner_kernel
def _remove(length: Indices, state: _Nodes, turbine: int) -> int:
    """Returns the change in length."""
    before, after = state[_PREVIOUS, turbine], state[_NEXT, turbine]
    state[_NEXT, before], state[_PREVIOUS, after] = after, before
    state[_ROOM, state[_HEAD, turbine]] += 1
    state[_HEAD, turbine] = 0
    return length[before, after] - length[turbine, before] - length[turbine, after]


@inner_kernel
def _insert_all(length: Indices, state: _Nodes, turbines: _Nodes, count: int, places: _Nodes, most: float) -> int:
    """Put each turbine in turn where it adds least. Returns the change in length, early if that reaches `most`.

    `places` lists the nodes that one may follow. Empty strings are alike, so it holds one of those at a time.
    The inner loops have no branch, since the processor could not foresee it.
    """
    end, listed, change = len(length) - 1, 0, 0
    for node in range(np.uint64(end)):
        places[np.uint64(listed)] = node
        in_use = (node < np.uint64(count)) | (state[_NEXT, node] != end)
        listed += in_use & (state[_ROOM, state[_HEAD, node]] > 0)
    empty, opened = count - 1, True
    for turbine in turbines:
        while opened and empty < end - 1:
            empty += 1
            if state[_NEXT, empty] == end:
                places[listed], listed, opened = empty, listed + 1, False
        least, to_turbine = _LONGEST << (_NODE_BITS + 2), length[turbine]
        for index in range(np.uint64(listed)):
            before = places[index]
            after = state[_NEXT, before]
            added = to_turbine[before] + to_turbine[after] - length[before, after]
            least = min(least, (added << _NODE_BITS) + np.int64(before))
        place, change = least & (2**_NODE_BITS - 1), change + (least >> _NODE_BITS)
        if change >= most:
            break
        head, following = state[_HEAD, place], state[_NEXT, place]
        state[_NEXT, place], state[_PREVIOUS, following] = turbine, turbine
        state[_NEXT, turbine], state[_PREVIOUS, turbine], state[_HEAD, turbine] = following, place, head
        state[_ROOM, head] -= 1
        places[listed], listed, opened = turbine, listed + 1, place == empty and following == end
        if state[_ROOM, head] == 0:
            listed = _without_string(state, head, places, listed)
    return change


@inner_kernel
def _without_string(state: _Nodes, head: int, places: _Nodes, listed: int) -> int:
    left = 0
    for index in range(np.uint64(listed)):
        node = places[index]
        places[np.uint64(left)] = node
        left += state[_HEAD, node] != head
    return left


@inner_kernel
def _copy(source: _Nodes, target: _Nodes) -> None:
    for index in range(source.size):
        target.flat[index] = source.flat[index]
