"""The program that compiles one module of kernels.

It writes the machine code to its standard output, and to the file if it can. Only `store` runs it.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numba
from filelock import lock_descriptor
from numba.core import serialize
from numba.extending import intrinsic

from bridge.kernels import runtime, store
from bridge.kernels.arrays import Array, Counters

# Nothing is allocated, so nothing needs counting of references; and a division by zero is not looked for.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SCALARS = {int: numba.int64, bool: numba.boolean, float: numba.float64}


@intrinsic
def _lowest_bit(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.int64(word), emit


@intrinsic
def _bit_count(context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(word), emit


def _numba_type(annotation: Any) -> Any:
    """Of a scalar, an array type or counters of `arrays`, or a named tuple of such."""
    if get_origin(annotation) is Annotated:
        _, entries, axes = get_args(annotation)
        return numba.types.Array(getattr(numba.types, entries), axes, "C")
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if issubclass(annotation, Counters):
        return numba.from_dtype(annotation.dtype())
    return numba.types.BaseTuple.from_types(_signature(annotation), annotation)


def _signature(annotated: object) -> tuple[Any, ...]:
    hints = get_type_hints(annotated, include_extras=True)
    return tuple(_numba_type(annotation) for name, annotation in hints.items() if name != "return")


def _link(function: FunctionType) -> None:
    """Put compiled helpers in the place of the plain ones that the function calls."""
    for name in function.__code__.co_names:
        called = function.__globals__.get(name)
        if called is runtime.lowest_bit:
            function.__globals__[name] = _lowest_bit
        elif called is runtime.bit_count:
            function.__globals__[name] = _bit_count
        elif isinstance(called, FunctionType) and "role" in called.__dict__:
            function.__globals__[name] = _compiled_helper(called)


@cache
def _compiled_helper(function: FunctionType) -> Callable[..., Any]:
    _link(function)
    if function.__dict__["role"] == "inlined":
        return numba.njit(inline="always", **_OPTIONS)(function)
    if Array in get_type_hints(function, include_extras=True).values():  # it is compiled for each caller's arrays
        return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    return numba.njit(_signature(function), no_cpython_wrapper=True, **_OPTIONS)(function)


def _compiled_kernel(function: Any) -> object:
    _link(function)
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    dispatcher.compile(_signature(function))
    [result] = dispatcher.overloads.values()
    return result._reduce()


def _compile(module: str) -> bytes:
    members = vars(import_module(module)).copy()
    kernels = {name: value.plain for name, value in members.items() if isinstance(value, runtime.kernel)}
    return serialize.dumps({name: _compiled_kernel(function) for name, function in kernels.items()})


def _keep(path: Path, data: bytes) -> None:
    draft = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()


def _end_with_the_caller() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main(module: str, file: str) -> None:
    path = Path(file)
    threading.Thread(target=_end_with_the_caller, daemon=True).start()
    answer = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Numba's debugging settings print
    with ExitStack() as stack:
        with suppress(OSError):  # many workers may want the same code at once: one compiles, and the others wait
            path.parent.mkdir(parents=True, exist_ok=True)
            lock_descriptor(stack.enter_context(open(path.with_suffix(".lock"), "ab")).fileno())
        payload = store.read(path)
        if payload is None:
            payload = _compile(module)
            _keep(path, store.sealed(payload))
    with answer:
        answer.write(store.ANSWER_FOLLOWS + store.sealed(payload))
    os._exit(0)  # taking Numba apart would only take time
