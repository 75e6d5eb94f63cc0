"""Compiling kernels, calling them, and the little that all of them share."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from math import prod
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import intrinsic
from numpy.typing import NDArray

from bridge.limits import require_memory
from bridge.work import checkpoint, interruptibly, usable_cores

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")
Array = NDArray[Any]

# What a kernel returns: it is finished; call again; call again with more room in its output; or in its scratch space.
DONE, PAUSED, NEEDS_ROOM, NEEDS_SCRATCH, OVERFLOW = range(5)
LARGEST = 2**31 - 1  # of a coefficient, so that a sum of two products fits in 64 bits

_cancelled: ContextVar[threading.Event | None] = ContextVar("cancelled", default=None)


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the code on disk if there is a place to write it."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))


def helper(function: Function) -> Function:
    """A part of a kernel, which only compiled code calls."""
    options = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """A helper in an innermost loop, where passing its arrays would cost more than its work."""
    return cast(Function, numba.njit(inline="always", error_model="numpy", _nrt=False)(function))


@intrinsic
def lowest_bit(context: Any, word: Any) -> Any:
    """The place of the lowest set bit of a non-zero word."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.int64(word), emit


@helper
def gcd(a: int, b: int) -> int:
    a, b = abs(a), abs(b)
    while b:
        a, b = b, a % b
    return a


class _Announcer(event.Listener):
    """Says once, on a terminal, that code is being compiled."""

    said = False

    def on_start(self, happening: Any) -> None:
        is_ours = happening.data["dispatcher"].py_func.__module__.startswith("bridge.")
        if is_ours and not self.said and sys.stderr is not None and sys.stderr.isatty():
            self.said = True
            print("compiling the fast routines; this happens once after an install", file=sys.stderr)

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def call(function: Callable[..., Result], *arguments: object) -> Result:
    """One slice of a kernel, after a checkpoint. A first call compiles in a thread, so that it too obeys deadlines."""
    cancelled = _cancelled.get()
    if cancelled is not None and cancelled.is_set():
        raise KeyboardInterrupt
    checkpoint()
    if not getattr(function, "overloads", True):
        types = tuple(map(numba.typeof, arguments))
        interruptibly(lambda: cast(Any, function).compile(types), "compiling")
    return function(*arguments)


def in_threads(work: Callable[[Item], Result], items: Sequence[Item], stage: str) -> list[Result]:
    """The results in order. The threads last for this call only, so a fork finds none."""
    if len(items) < 2 or usable_cores() < 2:
        return [_after_checkpoint(work, item, stage, k, len(items)) for k, item in enumerate(items)]
    cancelled = threading.Event()
    token = _cancelled.set(cancelled)
    with ThreadPoolExecutor(usable_cores()) as pool:
        try:
            futures = [pool.submit(copy_context().run, work, item) for item in items]
            for k, future in enumerate(futures):
                checkpoint(stage, k, len(items))
                while not wait([future], 0.1).done:
                    checkpoint(stage, k, len(items))
                future.result()
            return [future.result() for future in futures]
        finally:
            cancelled.set()
            _cancelled.reset(token)


def _after_checkpoint(work: Callable[[Item], Result], item: Item, stage: str, done: int, total: int) -> Result:
    checkpoint(stage, done, total)
    return work(item)


def zeros(shape: int | tuple[int, ...], dtype: type[np.generic] = np.int64) -> Array:
    """A new array, if memory allows it."""
    size = shape if isinstance(shape, int) else prod(map(int, shape))
    require_memory(size * np.dtype(dtype).itemsize)
    return np.zeros(shape, dtype)


def grown(array: Array, size: int | None = None, axis: int = 0) -> Array:
    """A longer copy; by default twice as long."""
    shape = list(array.shape)
    shape[axis] = 2 * shape[axis] if size is None else size
    longer = zeros(tuple(shape), array.dtype.type)
    longer[tuple(map(slice, array.shape))] = array
    return longer


def joined(arrays: Sequence[Array]) -> Array:
    require_memory(sum(array.nbytes for array in arrays))
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
