"""What every numeric module shares: array types, and the one way to compile a kernel and to thread it."""

import threading
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
# A float, or an array with one value per scenario. Formulas are written once and broadcast.
Value: TypeAlias = Any

HOURS_PER_YEAR = 8760.0
DAYS_PER_YEAR = 365.0

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function, **options: Any) -> _Function:
    """Compile a hot loop and cache it on disk.

    numba's cache watches only the kernel's own file, so a kernel calls kernels of that file alone.
    The fast-math flags allow vectorised sums but keep infinities, which stand for "no limit".
    """
    import numba

    from owopt.kernel_cache import keep_on_disk

    flags = {"contract", "reassoc", "arcp", "nsz"}
    compiled = numba.njit(fastmath=flags, error_model="numpy", nogil=True, **options)(function)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        keep_on_disk(compiled)
    return cast(_Function, compiled)


def lean_kernel(function: _Function) -> _Function:
    """A kernel that makes no array. It skips reference counting, which would cost more than a short call's work."""
    return kernel(function, _nrt=False)


def inner_kernel(function: _Function) -> _Function:
    """A lean kernel for other kernels alone. It is written into its caller, so a loop around it can vectorise."""
    return kernel(function, _nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def thread_count() -> int:
    """NUMBA_NUM_THREADS, which by default is every core. A worker gets one, as its fellows have the other cores."""
    import multiprocessing

    from numba.core import config

    if multiprocessing.parent_process() or threading.current_thread() is not threading.main_thread():
        return 1
    return config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def across_threads(work: Callable[[slice], None], count: int, least: int) -> None:
    """Share `count` independent rows among threads, if there are at least `least` for each.

    The threads last for one call. numba's own pools would break a later fork, or calls from several threads.
    """
    threads = min(thread_count(), count // max(least, 1))
    if threads < 2:
        return work(slice(0, count))
    from concurrent.futures import ThreadPoolExecutor

    parts = [slice(count * part // threads, count * (part + 1) // threads) for part in range(threads)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = pool.map(work, parts[1:])
        work(parts[0])
        list(others)  # raises what they raised


def annuity(rate: Value, periods: Value) -> Value:
    """The level payment, at the end of each period, that repays a loan of 1."""
    repaid = -np.expm1(-periods * np.log1p(rate))
    return np.where(rate == 0, 1 / periods, rate / np.where(rate == 0, 1, repaid))


def filled(value: Value, *shape: int) -> Array:
    """`value` broadcast to `shape`, as the writable C array that kernels are compiled for."""
    if isinstance(value, np.ndarray) and value.shape == shape and value.dtype == np.float64 and value.flags.carray:
        return value
    array = np.empty(shape)
    array[...] = value
    return array
