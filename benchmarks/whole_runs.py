"""A study run as the whole `owopt run` command, and timed from outside."""

import json
import subprocess
import sys
import time
from pathlib import Path


def written(folder, tree):
    path = Path(folder) / "input.yaml"
    path.write_text(json.dumps({"format": 1, **tree}), encoding="utf-8")
    return path


def timed_run(folder, **study):
    """Its JSON, and the seconds that it took."""
    command = [sys.executable, "-m", "owopt", "run", "--json", written(folder, study)]
    began = time.monotonic()
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return json.loads(output), time.monotonic() - began
