"""The table of questions. Scripts, `cross_check`, a census's columns and the command's choices all come from it."""

# ruff: noqa: I001, F401  (a question joins the table when its module is imported, so this order is the table's)

from __future__ import annotations

from dataclasses import fields
from typing import Any

from bridge.algebra.part import Part
from bridge.backends.questions.question import QUESTIONS, Question, Value
from bridge.backends.questions.bases import Basis, Generators
from bridge.backends.questions.general import GeneralBasis, GeneralGenerators
from bridge.backends.questions.operations import OPERATIONS, Elimination, Intersection, Operation, Quotient, Saturation
from bridge.backends.questions.markov import Markov
from bridge.backends.questions.graver import Graver
from bridge.backends.questions.series import MultigradedSeries, Series
from bridge.backends.questions.resolving import FreeResolution, MultigradedTable, Resolving, Table
from bridge.backends.questions.leads import Extreme, OneBettiNumber
from bridge.backends.questions.invariants import CohenMacaulay, CompleteIntersection, Degree, Depth, Gorenstein
from bridge.backends.questions.invariants import Invariant, ProjectiveDimension, Regularity
from bridge.common.errors import InputError
from bridge.common.integers import Vector


def question_named(name: str, order_rows: tuple[Vector, ...], part: Part) -> Question[Any]:
    """By its method's name, or its word on the command line, with these parameters if it takes them."""
    kind = next((kind for kind in QUESTIONS if name in (kind.name, kind.word)), None)
    if kind is None:
        names = ", ".join([*(q.name for q in QUESTIONS), *OPERATIONS])
        raise InputError(f"there is no script for {name!r}; the questions are {names}")
    given = ({"order_rows": order_rows} if order_rows else {}) | ({} if part.is_whole else {"part": part})
    if refused := given.keys() - {parameter.name for parameter in fields(kind)}:
        raise InputError(f"a script for {name} takes no {'term order' if 'order_rows' in refused else 'bounds'}")
    return kind(**given)
