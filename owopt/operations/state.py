"""The named records and arrays that the event loop works on. Times are hours from the start of the first year."""

from typing import Any, NamedTuple

import numpy as np

from owopt.numeric import Array, Indices


def _record(**fields: type) -> np.dtype[Any]:
    return np.dtype((np.record, list(fields.items())), align=True)


TASK = _record(hours=float, crew=int, vessel=int, spares_hours=float)
VESSEL = _record(
    count=int,
    seats=int,  # of each
    crews=int,
    call_hours=float,  # to move to a turbine, and set a crew down or fetch it
    trip_hours=float,
    lead_hours=float,
    hire_hours=float,
    call_at=int,  # 0 if it is kept all year
    hire=int,  # in port, called or on hire
    hire_changes=float,
    entry=int,  # its place in the timetable
    state=int,
    leaves=float,  # when that state ends
    jobs=int,  # unfinished
    queued=int,  # repairs that wait for it
)
BOAT = _record(
    free_at=float,  # when it has set down its last crew
    crews=int,  # at work
    seats=int,  # taken, by those crews and by technicians who are done for the shift
    resting=int,
)
TURBINE = _record(
    stage=int,
    until=float,  # when a timed stage ends
    task=int,
    boat=int,  # which of its vessels set the crew down, and so fetches it
    booked=bool,  # whether its vessel counts the job yet
    failed_at=float,
    hours_left=float,  # of work, after any visit that is under way
    service_hours_left=float,
    running_since=float,
)
FARM = _record(
    now=float,
    month=int,
    technicians=int,  # free
    resting=int,  # technicians who are done for the shift
    rest_ends=float,
    first_shift=float,
    shift_every=float,  # 0 if crews go on to another job within a shift
    finish_services_first=bool,
    smallest_crew=int,
    transfer_hours=float,
    queued=int,
    timed=int,
    services_due=int,
)


class World(NamedTuple):
    """What happens to the farm, whatever the fleet does."""

    failure_times: Array  # rising, and ending in infinity. One that finds its turbine stopped does not happen.
    failure_turbines: Indices
    failure_tasks: Indices
    timetable_times: Array  # for each kind of vessel in turn, when its state changes
    timetable_states: Indices
    energy_mwh: Array  # what a running turbine has made by the start of each hour
    month_ends: Array
    service_month: int  # from 0, or -1 for none


class State(NamedTuple):
    farm: Any  # one FARM
    tasks: Any  # the failures, then the service
    vessels: Any
    boats: Any  # (kind of vessel, boat)
    pickups: Array  # (kind of vessel, boat, crew at work): when each will be back aboard, latest first
    turbines: Any
    queue: Indices  # turbines that are ready for repair, oldest first
    timed: Indices  # turbines whose stage ends at a known time
    stopped: Indices  # by cause: turbines whose stage is that cause


class Tally(NamedTuple):
    down_hours: Array  # (year, cause)
    up_hours: Array  # (year)
    lost_mwh: Array  # (month of the life)
    raised: Array  # (year, task)
    finished: Array  # (year, task)
    hired_hours: Array  # (year, vessel)
    calls: Array  # (year, vessel)
