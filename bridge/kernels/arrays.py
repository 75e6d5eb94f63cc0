"""The types of the arrays that kernels take, and making such arrays. All are contiguous, row by row."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cache
from math import prod
from typing import Annotated, Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from bridge.execution.limits import require_memory

Array = NDArray[Any]

# Each has the type of its entries, and its number of axes.
Flags = Annotated[Array, "bool_", 1]
Int8s = Annotated[Array, "int8", 1]
Int8Table = Annotated[Array, "int8", 2]
Int16s = Annotated[Array, "int16", 1]
Int16Table = Annotated[Array, "int16", 2]
Int32s = Annotated[Array, "int32", 1]
Int32Table = Annotated[Array, "int32", 2]
UInt32s = Annotated[Array, "uint32", 1]
Ints = Annotated[Array, "int64", 1]
IntTable = Annotated[Array, "int64", 2]
IntCube = Annotated[Array, "int64", 3]
BitSet = Annotated[Array, "uint64", 1]
BitSets = Annotated[Array, "uint64", 2]

# Casts. To the type checker, a kernel's numbers are all plain integers.
int64: Callable[[int], int] = cast(Any, np.int64)
uint32: Callable[[int], int] = cast(Any, np.uint32)
uint64: Callable[[int], int] = cast(Any, np.uint64)


class Counters:
    """Named integers that a kernel changes in place. A subclass lists them as annotations.

    >>> class Progress(Counters):
    ...     done: int
    ...     left: int
    >>> progress = Progress.new(left=5)
    >>> progress.done += 1
    >>> int(progress.done), int(progress.left)
    (1, 5)
    """

    @classmethod
    @cache
    def dtype(cls) -> np.dtype[Any]:
        assert not any(hasattr(np.record, name) for name in cls.__annotations__), "NumPy's own attribute would hide it"
        return np.dtype((np.record, [(name, np.int64) for name in cls.__annotations__]))

    @classmethod
    def new(cls, **values: int) -> Self:
        """Those that are not given start at 0."""
        return cast(Self, np.array([tuple([values.get(name, 0) for name in cls.__annotations__])], cls.dtype())[0])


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


def as_words(masks: Collection[int], words: int) -> Array:
    """A row for each bit mask, with its lowest word first."""
    data = bytearray().join([mask.to_bytes(8 * words, "little") for mask in masks])
    return np.frombuffer(data, "<i8").astype(np.int64, copy=False).reshape(len(masks), words)


def as_masks(rows: Array) -> list[int]:
    data, size = rows.astype("<i8", copy=False).tobytes(), 8 * rows.shape[1]
    return [int.from_bytes(data[start : start + size], "little") for start in range(0, len(data), size)]
