"""The work that scaling_tables.py measures, each piece in a process of its own."""

import contextlib
import io
import time

from own_work import _caches, loaded
from stopwatch import best_seconds, serve

import owopt
from owopt.cli.main import app


def scenarios(model, count):
    """The whole command but its start-up, which a first small run pays for."""

    def seconds(count):
        start = time.process_time()
        with contextlib.redirect_stdout(io.StringIO()):
            app(["evaluate", model, "--scenarios", str(count)], standalone_mode=False)
        return time.process_time() - start

    seconds(4096)
    return {"seconds": seconds(count)}


def turbines(count):
    """A new farm of that many turbines at the same density: layout, array, wakes, costs and finance."""
    site = {"depth_m": 33, "shore_km": 60, "wind": {"mean_speed_ms": 10, "height_m": 150}}
    model = loaded({"site": site, "turbine": "iea-15mw", "farm": {"turbines": count}, "export": {"technology": "hvdc"}})

    def lcoe():
        for cache in _caches():
            cache.cache_clear()
        return owopt.evaluate(model).lcoe

    return {"seconds": best_seconds(lcoe)[0]}


if __name__ == "__main__":
    serve(scenarios, turbines)
