"""Where compiled kernels are kept, how they are read back, and what the user is told while they compile."""

import multiprocessing
import os
import pickle
import sys
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import caching, config, event
from numba.core.runtime import rtsys


class _CheckedFiles(caching.IndexDataCacheFile):
    """numba runs whatever a file holds. Here a kernel is compiled again unless its file is whole, and is its own.

    A power cut can damage a file, and two workers that compile at once can give one file to two signatures.
    """

    def save(self, key: Any, data: Any) -> None:
        code = self._dump(data)
        super().save(key, (self._label(key, code), code))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise anything
            label, code = super().load(key)
            if label == self._label(key, code):
                return pickle.loads(code)
        return None

    def _label(self, key: Any, code: bytes) -> tuple[Any, ...]:
        return self._version, self._source_stamp, key, zlib.crc32(code)

    def _load_index(self) -> Any:
        with suppress(Exception):
            return super()._load_index()
        return {}


class _QuickCache(caching.FunctionCache):
    """Before it reads a kernel, numba imports all that its compiler knows, SciPy too. That takes half a second.

    Machine code needs only the runtime, unless it hashes text. A kernel that is not found is compiled, and the
    compiler then does those imports itself.
    """

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        name, stamp = f"{self._impl.filename_base}.checked", self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, name, stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs the next run a compile, and this one nothing
            super().save_overload(sig, data)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(AttributeError):  # another numba, whose own way knows what to do
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        return super().load_overload(sig, target_context)


def keep_on_disk(compiled: Any) -> None:
    """numba tries NUMBA_CACHE_DIR, the install and the user's cache folder. A container may have none to write in."""
    try:
        compiled._cache = _QuickCache(compiled.py_func)
    except RuntimeError:
        with suppress(RuntimeError, OSError):
            config.CACHE_DIR = _private_folder()  # type: ignore[attr-defined]
            compiled._cache = _QuickCache(compiled.py_func)


def _private_folder() -> str:
    """The cache holds code, so a temporary folder serves only if no one else can write in it."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir()) / f"owopt-kernels-{user or 0}"
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if user is not None and (found.st_uid != user or found.st_mode & 0o077):
        raise PermissionError(folder)
    return str(folder)


def _speaks() -> bool:
    """Of the workers, whose names end in their number, the first speaks for all."""
    return not multiprocessing.parent_process() or multiprocessing.current_process().name.endswith("-1")


class _Notice(event.Listener):
    said = False

    def on_start(self, started: Any) -> None:
        compiled = started.data["dispatcher"]
        if self.said or not compiled.py_func.__module__.startswith("owopt.") or not _speaks():
            return
        self.said = True
        kept = "Later runs reuse them."
        if compiled.stats.cache_path is None:
            kept = "To keep them for later runs, set NUMBA_CACHE_DIR to a folder that you can write in."
        if sys.stderr:
            print(f"Compiling owopt's kernels, which can take half a minute. {kept}", file=sys.stderr, flush=True)

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _Notice())
