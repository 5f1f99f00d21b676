"""CPU time and peak memory of one piece of work, in a process of its own. The peers' environment imports this too."""

import json
import os
import re
import resource
import subprocess
import sys
import time
from pathlib import Path

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("NUMBA", "OMP", "OPENBLAS", "MKL", "NUMEXPR")}
LEAST_RUNS, LEAST_SECONDS = 3, 6.0


def best_seconds(work):
    """The least CPU time of several runs after a first, untimed one, and that first run's answer."""
    answer, seconds = work(), []
    while len(seconds) < LEAST_RUNS or sum(seconds) < LEAST_SECONDS:
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    return min(seconds), answer


def peak_megabytes():
    status = Path("/proc/self/status")
    if status.exists():  # Linux's ru_maxrss starts from the parent's
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def measure(python, script, job, **arguments):
    """What the function `job` of `script` returns, with the peak memory of its process as `megabytes`."""
    done = subprocess.run(
        [python, Path(__file__).with_name(script)],
        input=json.dumps([job, arguments]),
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | ONE_THREAD,
        check=False,
    )
    if done.returncode:
        sys.exit(f"{job} in {script} failed. Nothing was written.")
    return json.loads(done.stdout.splitlines()[-1])


def serve(*jobs):
    """The other end of `measure`."""
    name, arguments = json.load(sys.stdin)
    result = {job.__name__: job for job in jobs}[name](**arguments)
    print(json.dumps(result | {"megabytes": peak_megabytes()}))
