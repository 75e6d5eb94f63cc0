"""What configurations and divisors have in common: integers on vertices, with vector arithmetic."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, ClassVar, Self, overload

from bridge.errors import InputError
from bridge.graphs.multigraph import Multigraph
from bridge.integers import Vector, integer, vector
from bridge.text import Typeset, abridged


class Chips(Sequence[int], Typeset):
    """A sequence of ints in vertex order. It equals a tuple or list of the same ints."""

    _counts_sink: ClassVar[bool]
    _graph: Multigraph
    _values: Vector

    def __init__(self, graph: Multigraph, values: Sequence[int] | Mapping[Any, int]) -> None:
        kind = type(self).__name__.lower()
        if isinstance(values, Mapping):
            full = [0] * len(graph)
            for label, count in values.items():
                full[self._position(graph, label)] = integer(count, f"the value at {label!r}")
            values = full if self._counts_sink else graph.without_sink(full)
        what = f"the {kind}" if self._counts_sink else f"the {kind}, which leaves out the sink,"
        self._graph, self._values = graph, vector(values, what, len(graph) - (not self._counts_sink))

    @classmethod
    def _from_full(cls, graph: Multigraph, full: Sequence[int]) -> Self:
        """From ints on all vertices, unchecked."""
        chips = cls.__new__(cls)
        chips._graph, chips._values = graph, tuple(full) if cls._counts_sink else graph.without_sink(full)
        return chips

    @classmethod
    def _position(cls, graph: Multigraph, label: Any) -> int:
        position = graph.position(label)
        if position == graph.sink and not cls._counts_sink:
            raise InputError(f"{label!r} is the sink, which a configuration leaves out; use a divisor")
        return position

    @property
    def _full(self) -> list[int]:
        return list(self._values) if self._counts_sink else self._graph.padded(self._values)

    def _like(self, values: Any) -> Self:
        if isinstance(values, Chips) and (type(values) is not type(self) or values._graph != self._graph):
            raise InputError(f"both must be {type(self).__name__.lower()}s on the same graph, with the same sink")
        return type(self)(self._graph, values)

    @property
    def degree(self) -> int:
        """The number of grains."""
        return sum(self._values)

    def fire(self, vertex: Hashable, times: int = 1) -> Self:
        """Fire one vertex, legally or not. A negative number of times borrows."""
        return self.fire_script({vertex: times})

    def fire_script(self, script: Sequence[int] | Mapping[Any, int]) -> Self:
        """Fire each vertex as often as the script says, legally or not."""
        return self._from_full(self._graph, self._graph.fired(self._full, self._like(script)._full))

    def to_dict(self) -> dict[Any, int]:
        graph = self._graph
        return dict(zip(graph.labels if self._counts_sink else (graph.labels[v] for v in graph.nonsink), self._values))

    def to_json(self) -> list[int]:
        return list(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> Vector: ...
    def __getitem__(self, index: int | slice) -> int | Vector:
        return self._values[index]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Chips):
            return type(other) is type(self) and self._values == other._values and self._graph == other._graph
        return isinstance(other, tuple | list) and self._values == tuple(other)

    def __lt__(self, other: Sequence[int]) -> bool:
        """Lexicographic, as for tuples, so that lists of them sort."""
        return self._values < tuple(other)

    def __hash__(self) -> int:
        return hash(self._values)

    def __add__(self, other: Any) -> Self:
        return self._like([a + b for a, b in zip(self, self._like(other))])

    def __sub__(self, other: Any) -> Self:
        return self + -self._like(other)

    def __neg__(self) -> Self:
        return self * -1

    def __mul__(self, factor: int) -> Self:
        factor = integer(factor, "the factor")
        return self._like([factor * a for a in self])

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(abridged(self._values, str))})"

    def _latex(self, most: int) -> str:
        return rf"\left({', '.join(abridged(self._values, str, most, latex=True))}\right)"
