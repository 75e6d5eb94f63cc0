"""Declaring and calling kernels, and the little that all of them share. Numba is loaded by the first call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

from bridge.execution.work import checkpoint
from bridge.kernels import store

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# What a kernel returns: it is finished; call again; call again with more room in its output; or in its scratch space.
DONE, PAUSED, NEEDS_ROOM, NEEDS_SCRATCH, OVERFLOW = range(5)
LARGEST = 2**31 - 1  # of a coefficient, so that a sum of two products fits in 64 bits


class kernel(Generic[Arguments, Result]):
    """A function that runs as machine code, after a checkpoint. `plain` is the same function in Python."""

    def __init__(self, plain: Callable[Arguments, Result]) -> None:
        self.plain, self.__doc__ = plain, plain.__doc__

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        checkpoint()
        return store.machine_code(self.plain.__module__)[self.plain.__name__](*arguments, **keywords)


def helper(function: Function) -> Function:
    """A part of a kernel, which only kernels call. The compiler finds it by this mark."""
    function.__dict__["role"] = "helper"
    return function


def inlined(function: Function) -> Function:
    """A helper in an innermost loop, where passing its arrays would cost more than its work."""
    function.__dict__["role"] = "inlined"
    return function


def lowest_bit(word: Any) -> int:
    """The place of the lowest set bit of a non-zero word. The compiler makes this one instruction."""
    return (int(word) & -int(word)).bit_length() - 1


def bit_count(word: Any) -> int:
    """Of a word of 64 bits. The compiler makes this one instruction too."""
    return (int(word) % 2**64).bit_count()


@helper
def gcd(a: int, b: int) -> int:
    a, b = abs(a), abs(b)
    while b:
        a, b = b, a % b
    return a
