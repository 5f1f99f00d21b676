"""The compiled event loop: one lifetime of a farm. Times are hours from the start of its first year.

A turbine has one job at a time. A failure stops it at once. The job waits for its spares and for the trip from port,
then queues for a crew. Work is kept when a shift or a weather window ends, and goes on in the next.

A boat makes one call at a time: it moves to a turbine, and sets a crew down or fetches it. Both calls of a visit are
booked when the visit begins.
"""

from typing import Any

import numpy as np

from owopt.numeric import Array, Indices, inner_kernel, kernel, lean_kernel
from owopt.operations.state import BOAT, TURBINE, State, Tally, World

# Why a turbine is stopped. From `charter` on, these are also the states of a kind of vessel.
CAUSES = ("repair", "servicing", "spares", "charter", "weather", "off_shift", "travel", "crew")
_REPAIR, _SERVICING, _SPARES, _CHARTER, _WEATHER, _OFF_SHIFT, _TRAVEL, _CREW = range(len(CAUSES))
_ON_SITE = _CREW  # with the vessel on site, a job can lack only a crew
_RUNNING, _QUEUED = -1, -2  # a turbine's other stages are the causes that run on a timer
_IN_PORT, _CALLED, _ON_HIRE = range(3)
_NO_BOAT = -1
_INSTANT = 1e-6


@kernel
def timetable(
    workable: Any, start_hour: int, shift_hours: int, trip_hours: float, least_hours: float
) -> tuple[Array, Indices]:
    """When a vessel's state changes, and to what. The weather must hold for the whole trip, out and back."""
    hours = len(workable)
    times, states, count = np.empty(2 * hours + 3), np.empty(2 * hours + 3, np.int64), 0
    on_shift = (np.arange(24) - start_hour) % 24 < shift_hours
    start, state = 0, -1
    for hour in range(hours + 1):
        following = -1
        if hour < hours:
            following = (_ON_SITE if on_shift[hour % 24] else _OFF_SHIFT) if workable[hour] else _WEATHER
        if following == state:
            continue
        if state == _ON_SITE and hour - start - 2 * trip_hours < least_hours:
            state = _WEATHER
        if state == _ON_SITE and trip_hours > 0:
            times[count], times[count + 1], times[count + 2] = start, start + trip_hours, hour - trip_hours
            states[count], states[count + 1], states[count + 2] = _TRAVEL, _ON_SITE, _TRAVEL
            count += 3
        elif state >= 0:
            times[count], states[count] = start, state
            count += 1
        start, state = hour, following
    times[count], states[count] = np.inf, _WEATHER
    return times[: count + 1], states[: count + 1]


def can_work(states: Indices) -> bool:
    """Whether a timetable has any time on site."""
    return bool((states == _ON_SITE).any())


def new_state(farm: Any, tasks: Any, vessels: Any, turbines: int) -> State:
    """Every turbine running, and every chartered vessel in port."""
    each, vessels = np.zeros(turbines, TURBINE), vessels.copy()
    each["stage"] = _RUNNING
    vessels["hire"], vessels["hire_changes"] = np.where(vessels["call_at"] > 0, _IN_PORT, _ON_HIRE), np.inf
    queue, timed, stopped = (np.zeros(size, np.int64) for size in (turbines, turbines, len(CAUSES)))
    boats = np.zeros((len(vessels), vessels["count"].max()), BOAT)
    pickups = np.zeros((*boats.shape, min(vessels["crews"].max(), turbines)))
    return State(farm, tasks, vessels, boats, pickups, each, queue, timed, stopped)


@lean_kernel
def run_lifetime(world: World, state: State, tally: Tally) -> None:
    farm, failure = state.farm[0], 0
    _begin_month(world, state, tally)
    while True:
        _end_stages(state, tally)
        if farm.resting and farm.rest_ends <= farm.now:
            _end_rest(state)
        for kind in range(len(state.vessels)):
            _update_vessel(world, state, tally, kind)
        if farm.finish_services_first:
            _start_services(state, tally, True)
        _start_repairs(state)
        _start_services(state, tally, False)
        _advance(world, state, tally, min(_next_change(world, state), world.failure_times[failure]))
        if farm.now >= world.month_ends[farm.month]:
            _end_month(state, tally)
            if farm.month == len(world.month_ends):
                return
            _begin_month(world, state, tally)
        elif farm.now >= world.failure_times[failure]:
            _fail(state, tally, world.failure_turbines[failure], world.failure_tasks[failure])
            failure += 1


@inner_kernel
def _next_change(world: World, state: State) -> float:
    farm = state.farm[0]
    soonest = min(world.month_ends[farm.month], farm.rest_ends if farm.resting else np.inf)
    for place in range(farm.timed):
        soonest = min(soonest, state.turbines[state.timed[place]].until)
    for kind in range(len(state.vessels)):
        vessel = state.vessels[kind]
        soonest = min(soonest, vessel.hire_changes)
        if vessel.jobs and vessel.hire == _ON_HIRE:  # an idle vessel's timetable makes no events
            soonest = min(soonest, world.timetable_times[vessel.entry + 1])
            for boat in range(vessel.count):
                if state.boats[kind, boat].free_at > farm.now:
                    soonest = min(soonest, state.boats[kind, boat].free_at)
    return soonest


@inner_kernel
def _advance(world: World, state: State, tally: Tally, until: float) -> None:
    """Move the clock on, and book the time of every stopped turbine to its cause."""
    farm = state.farm[0]
    hours, year, stopped = until - farm.now, farm.month // 12, 0
    for cause in (_REPAIR, _SERVICING, _SPARES, _TRAVEL):
        tally.down_hours[year, cause] += state.stopped[cause] * hours
        stopped += state.stopped[cause]
    for kind in range(len(state.vessels)):
        vessel = state.vessels[kind]
        tally.down_hours[year, vessel.state] += vessel.queued * hours
        stopped += vessel.queued
        if vessel.hire == _ON_HIRE:
            tally.hired_hours[year, kind] += hours
    tally.lost_mwh[farm.month] += stopped * (_made_by(world.energy_mwh, until) - _made_by(world.energy_mwh, farm.now))
    farm.now = until


@inner_kernel
def _made_by(energy_mwh: Array, time: float) -> float:
    hour = min(int(time), len(energy_mwh) - 2)
    return energy_mwh[hour] + (time - hour) * (energy_mwh[hour + 1] - energy_mwh[hour])


@inner_kernel
def _begin_month(world: World, state: State, tally: Tally) -> None:
    """Services fall due. One that is still unfinished from last year stands for this year's."""
    farm, service = state.farm[0], len(state.tasks) - 1
    if farm.month % 12 != world.service_month:
        return
    tally.raised[farm.month // 12, service] += len(state.turbines)
    for turbine in state.turbines:
        if turbine.service_hours_left == 0:
            turbine.service_hours_left = state.tasks[service].hours
            farm.services_due += 1
            state.vessels[state.tasks[service].vessel].jobs += 1


@inner_kernel
def _end_month(state: State, tally: Tally) -> None:
    farm = state.farm[0]
    if farm.month % 12 == 11:
        for turbine in state.turbines:
            if turbine.stage == _RUNNING:
                tally.up_hours[farm.month // 12] += farm.now - turbine.running_since
                turbine.running_since = farm.now
    farm.month += 1


@inner_kernel
def _fail(state: State, tally: Tally, number: int, task_number: int) -> None:
    farm, turbine, task = state.farm[0], state.turbines[number], state.tasks[task_number]
    if turbine.stage != _RUNNING:
        return
    tally.raised[farm.month // 12, task_number] += 1
    tally.up_hours[farm.month // 12] += farm.now - turbine.running_since
    turbine.task, turbine.hours_left, turbine.failed_at = task_number, task.hours, farm.now
    # A charter is called so that it does not arrive before the spares.
    turbine.booked = False
    _begin_stage(state, number, _SPARES, max(task.spares_hours - state.vessels[task.vessel].lead_hours, 0.0))


@inner_kernel
def _begin_stage(state: State, number: int, stage: int, hours: float) -> None:
    farm, turbine = state.farm[0], state.turbines[number]
    turbine.stage, turbine.until = stage, farm.now + hours
    state.stopped[stage] += 1
    state.timed[farm.timed] = number
    farm.timed += 1


@inner_kernel
def _end_stages(state: State, tally: Tally) -> None:
    farm, place = state.farm[0], 0
    while place < farm.timed:
        number = state.timed[place]
        turbine = state.turbines[number]
        if turbine.until > farm.now:
            place += 1
            continue
        farm.timed -= 1
        state.timed[place] = state.timed[farm.timed]
        state.stopped[turbine.stage] -= 1
        task = state.tasks[turbine.task]
        vessel = state.vessels[task.vessel]
        if turbine.stage == _SPARES and not turbine.booked:
            turbine.booked = True
            vessel.jobs += 1
            _begin_stage(state, number, _SPARES, min(task.spares_hours, vessel.lead_hours))
        elif turbine.stage == _SPARES:
            _begin_stage(state, number, _TRAVEL, vessel.trip_hours)
        elif turbine.stage == _TRAVEL:
            _join_queue(state, number)
        else:
            _end_visit(state, tally, number)


@inner_kernel
def _join_queue(state: State, number: int) -> None:
    """Jobs for a chartered vessel go first, since its days are dear, and then the oldest."""
    farm, place = state.farm[0], state.farm[0].queued
    while place > 0 and _goes_before(state, number, state.queue[place - 1]):
        state.queue[place] = state.queue[place - 1]
        place -= 1
    state.queue[place] = number
    farm.queued += 1
    state.turbines[number].stage = _QUEUED
    state.vessels[state.tasks[state.turbines[number].task].vessel].queued += 1


@inner_kernel
def _goes_before(state: State, one: int, other: int) -> bool:
    first, second = state.turbines[one], state.turbines[other]
    chartered = state.vessels[state.tasks[first.task].vessel].call_at > 0
    if chartered != (state.vessels[state.tasks[second.task].vessel].call_at > 0):
        return chartered
    return first.failed_at < second.failed_at


@inner_kernel
def _end_visit(state: State, tally: Tally, number: int) -> None:
    farm, turbine = state.farm[0], state.turbines[number]
    task = state.tasks[turbine.task]
    vessel, boat = state.vessels[task.vessel], state.boats[task.vessel, turbine.boat]
    boat.crews -= 1
    if farm.shift_every:
        shifts = np.ceil((farm.now - _INSTANT - farm.first_shift) / farm.shift_every)
        farm.rest_ends = farm.first_shift + shifts * farm.shift_every
        farm.resting += task.crew
        boat.resting += task.crew
    else:
        farm.technicians += task.crew
        boat.seats -= task.crew
    if turbine.stage == _SERVICING:
        turbine.service_hours_left = turbine.hours_left
        if turbine.hours_left == 0:
            farm.services_due -= 1
    if turbine.hours_left == 0:
        vessel.jobs -= 1
        tally.finished[farm.month // 12, turbine.task] += 1
    if turbine.hours_left == 0 or turbine.stage == _SERVICING:  # a turbine runs between visits for its service
        turbine.stage, turbine.running_since = _RUNNING, farm.now
    else:
        _join_queue(state, number)


@inner_kernel
def _end_rest(state: State) -> None:
    farm = state.farm[0]
    farm.technicians, farm.resting = farm.technicians + farm.resting, 0
    for kind in range(len(state.vessels)):
        for number in range(state.vessels[kind].count):
            boat = state.boats[kind, number]
            boat.seats, boat.resting = boat.seats - boat.resting, 0


@inner_kernel
def _update_vessel(world: World, state: State, tally: Tally, kind: int) -> None:
    """Move its charter on, and find what it is doing now."""
    farm, vessel = state.farm[0], state.vessels[kind]
    if vessel.hire == _ON_HIRE and vessel.hire_changes <= farm.now:
        vessel.hire, vessel.hire_changes = _IN_PORT, np.inf
    if vessel.hire == _IN_PORT and vessel.jobs >= vessel.call_at:
        vessel.hire, vessel.hire_changes = _CALLED, farm.now + vessel.lead_hours
        tally.calls[farm.month // 12, kind] += 1
    if vessel.hire == _CALLED and vessel.hire_changes <= farm.now:
        vessel.hire, vessel.hire_changes = _ON_HIRE, farm.now + vessel.hire_hours
    if vessel.hire != _ON_HIRE:
        vessel.state = _CHARTER
        return
    while world.timetable_times[vessel.entry + 1] <= farm.now:
        vessel.entry += 1
    vessel.state = world.timetable_states[vessel.entry]
    vessel.leaves = min(world.timetable_times[vessel.entry + 1], vessel.hire_changes)


@inner_kernel
def _last_pickup(state: State, kind: int, boat: int) -> float:
    """The end of the boat's last free call before it leaves."""
    vessel = state.vessels[kind]
    time = vessel.leaves
    for place in range(state.boats[kind, boat].crews):
        if state.pickups[kind, boat, place] > time - vessel.call_hours + _INSTANT:
            time = state.pickups[kind, boat, place] - vessel.call_hours
    return time


@inner_kernel
def _book_pickup(state: State, kind: int, boat: int, wanted: float) -> float:
    """The end of its first free call from `wanted` on, or else of its last."""
    call_hours, crews = state.vessels[kind].call_hours, state.boats[kind, boat].crews
    time = max(wanted, state.farm[0].now + 2 * call_hours)
    for place in range(crews - 1, -1, -1):
        if abs(state.pickups[kind, boat, place] - time) < call_hours - _INSTANT:
            time = state.pickups[kind, boat, place] + call_hours
    time, place = min(time, _last_pickup(state, kind, boat)), crews
    while place > 0 and state.pickups[kind, boat, place - 1] < time:
        state.pickups[kind, boat, place] = state.pickups[kind, boat, place - 1]
        place -= 1
    state.pickups[kind, boat, place] = time
    return time


@inner_kernel
def _boat_for(state: State, task_number: int) -> int:
    """Of the boats that can set its crew down now and fetch it in time, the one with fewest crews out."""
    farm, task = state.farm[0], state.tasks[task_number]
    vessel, found = state.vessels[task.vessel], _NO_BOAT
    if vessel.state != _ON_SITE or task.crew > farm.technicians:
        return found
    fewest, both_calls_end = vessel.crews, farm.now + 2 * vessel.call_hours
    for number in range(vessel.count):
        boat = state.boats[task.vessel, number]
        if boat.free_at > farm.now or boat.crews >= fewest or boat.seats + task.crew > vessel.seats:
            continue
        if boat.crews and state.pickups[task.vessel, number, boat.crews - 1] < both_calls_end - _INSTANT:
            continue
        if _last_pickup(state, task.vessel, number) > both_calls_end + _INSTANT:
            found, fewest = number, boat.crews
    return found


@inner_kernel
def _begin_visit(state: State, number: int, stage: int, boat_number: int) -> None:
    """A crew is set down, works until the job is done or its boat must fetch it, and is fetched."""
    farm, turbine = state.farm[0], state.turbines[number]
    task = state.tasks[turbine.task]
    boat = state.boats[task.vessel, boat_number]
    boat.free_at = farm.now + state.vessels[task.vessel].call_hours
    done = boat.free_at + turbine.hours_left + farm.transfer_hours
    _begin_stage(state, number, stage, 0.0)
    turbine.boat, turbine.until = boat_number, _book_pickup(state, task.vessel, boat_number, done)
    turbine.hours_left = done - turbine.until if done - turbine.until > _INSTANT else 0.0
    farm.technicians -= task.crew
    boat.seats += task.crew
    boat.crews += 1


@inner_kernel
def _start_repairs(state: State) -> None:
    farm, kept, refused = state.farm[0], 0, -1
    if farm.technicians < farm.smallest_crew:
        return
    for place in range(farm.queued):
        number = state.queue[place]
        task_number = state.turbines[number].task
        boat = _NO_BOAT if task_number == refused else _boat_for(state, task_number)
        if boat != _NO_BOAT:
            state.vessels[state.tasks[task_number].vessel].queued -= 1
            _begin_visit(state, number, _REPAIR, boat)
        else:
            refused = task_number
            state.queue[kept] = number
            kept += 1
    farm.queued = kept


@inner_kernel
def _start_services(state: State, tally: Tally, only_begun: bool) -> None:
    """Free crews service running turbines, in order."""
    farm, service = state.farm[0], len(state.tasks) - 1
    boat = _boat_for(state, service) if farm.services_due else _NO_BOAT
    for number in range(len(state.turbines)):
        if boat == _NO_BOAT:
            return
        turbine = state.turbines[number]
        if only_begun and turbine.service_hours_left == state.tasks[service].hours:
            continue
        if turbine.service_hours_left > 0 and turbine.stage == _RUNNING:
            tally.up_hours[farm.month // 12] += farm.now - turbine.running_since
            turbine.task, turbine.hours_left = service, turbine.service_hours_left
            _begin_visit(state, number, _SERVICING, boat)
            boat = _boat_for(state, service)
