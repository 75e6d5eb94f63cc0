"""Saved results: one JSON file with a format version, the input, the provenance and the value."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from bridge.algebra.betti import ClassGrading
from bridge.algebra.provenance import Provenance
from bridge.algebra.resolution import Differential, Resolution
from bridge.backends.base import Problem
from bridge.backends.questions import Basis
from bridge.errors import InputError
from bridge.files.decoding import read_bytes, wide_encoding
from bridge.files.writing import replacing
from bridge.graphs import conversion
from bridge.ideals.asking import ask
from bridge.ideals.lattice_ideal import LatticeIdeal, ideal_of, lattice_of, problem_of, ring_of
from bridge.ideals.verify import VerificationReport, verify
from bridge.integers import any_digits, integer, vector
from bridge.sandpiles.sandpile import Sandpile, graph_of, sandpile_of
from bridge.work import time_limit, without_cycle_collection

FORMAT = "sandpile-bridge resolution"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class SavedResult:
    """What `load` returns. `sandpile` is the graph, if one was saved."""

    resolution: Resolution
    ideal: LatticeIdeal
    sandpile: Sandpile | None
    _stated_betti: object = field(default=None, compare=False, repr=False)

    def verify(self, timeout: float | None = None) -> VerificationReport:
        """Prove the maps again, and check the file's Betti table and Gröbner basis against them and the ideal."""
        with time_limit(timeout):
            failures = list(verify(self.ideal, self.resolution).failures)
            if not failures and self._stated_betti != self.resolution.betti_table().to_json():
                failures.append("the Betti table in the file is not that of its maps")
            if sorted(ask(problem_of(self.ideal), Basis(), "python").vectors) != list(self.resolution._grading.basis):
                failures.append("the Gröbner basis in the file is not that of its ideal")
        return VerificationReport(tuple(failures))


def ideal_to_json(ideal: LatticeIdeal) -> dict[str, object]:
    ring = ring_of(ideal)
    return {
        "vectors": [list(v) for v in ideal.vectors],
        "variables": list(ring.names),
        "characteristic": ring.characteristic,
        "grading": None if ring.grading is None else list(ring.grading),
        "order": list(ring.order),
    }


def ideal_from_json(data: Mapping[str, Any]) -> LatticeIdeal:
    return LatticeIdeal(data["vectors"], data["characteristic"], data["variables"], data["grading"], data["order"])


def save(resolution: Resolution, path: str | os.PathLike[str], sandpile: Sandpile | None = None) -> None:
    """Write a resolution with its ideal and provenance, and the graph if one is given. The write is atomic.

    >>> save(LatticeIdeal([[1, -2, 1]]).free_resolution(), "conic.json")
    """
    if not isinstance(resolution, Resolution):
        raise InputError(f"save takes a resolution, not a {type(resolution).__name__}; other values have to_json()")
    grading = resolution._grading
    ideal = ideal_of(Problem(grading.ring, grading.lattice))
    if sandpile is not None and not _belongs(ideal, sandpile_of(graph_of(sandpile))):
        raise InputError("the resolution is not that of an ideal of this graph")
    with any_digits(), without_cycle_collection():
        body = {
            "input": {"ideal": ideal_to_json(ideal), "graph": None if sandpile is None else sandpile.to_json()},
            "provenance": resolution.provenance.to_json(script=True),
            "betti": resolution.betti_table().to_json(),
            "basis": [list(v) for v in grading.basis],
            "maps": resolution.to_json()["maps"],
        }
        text = json.dumps({"format": FORMAT, "format_version": FORMAT_VERSION, **body}, separators=(",", ":"))
    with replacing(path) as stream:
        stream.write(text.encode() + b"\n")


def _belongs(ideal: LatticeIdeal, sandpile: Sandpile) -> bool:
    ideals = sandpile.homogeneous_toppling_ideal(), sandpile.toppling_ideal().homogenize()
    return any(lattice_of(ideal) == lattice_of(other) for other in ideals)


def load(path: str | os.PathLike[str]) -> SavedResult:
    """Read what `save` or `sandpile resolve -o` wrote. This checks the file's form; `verify` proves its content.

    The result has `resolution`, `ideal`, `sandpile` and `verify()`.

    >>> save(LatticeIdeal([[1, -2, 1]]).free_resolution(), "conic.json")
    >>> load("conic.json").resolution, load("conic.json").verify().ok
    (S^1 <- S^1 <- 0, True)
    """
    data = read_bytes(path, limit=None)
    name = repr(os.fspath(path))
    with any_digits(), without_cycle_collection():
        try:
            document = json.loads(data.decode(wide_encoding(data) or "utf-8-sig"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"{name} is damaged, or is not a saved result: {error}") from None
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise InputError(f"{name} is not a saved result of sandpile-bridge")
        version = document.get("format_version")
        if type(version) is int and version > FORMAT_VERSION:
            raise InputError(f"{name} has format version {version}, from a newer release; upgrade sandpile-bridge")
        try:
            if version != FORMAT_VERSION:
                raise InputError(f"its format version is {version!r}")
            return _from_document(document)
        except (
            KeyError,
            TypeError,
            ValueError,
            IndexError,
            AttributeError,
            ZeroDivisionError,
            RecursionError,
        ) as error:
            cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
            raise InputError(f"{name} is damaged: {cause}") from None


def _from_document(document: Mapping[str, Any]) -> SavedResult:
    ideal, graph = ideal_from_json(document["input"]["ideal"]), document["input"]["graph"]
    problem = problem_of(ideal, "a resolution")
    ring = problem.ring
    sandpile = None if graph is None else sandpile_of(conversion.from_json(graph))
    if sandpile is not None and not _belongs(ideal, sandpile):
        raise InputError("its ideal is not one of its graph's")
    maps, rank = [], 1
    for i, matrix in enumerate(document["maps"], 1):
        rows, columns = vector(matrix["shape"], "a shape", 2)
        if rows != rank or not 0 < columns <= len(matrix["terms"]):
            raise InputError(f"map {i} has the wrong shape")
        terms = []
        for row, column, exponents, c in matrix["terms"]:
            exponents = vector(exponents, "an exponent vector", len(ring))
            if (
                not (0 <= integer(row, "a row") < rows and 0 <= integer(column, "a column") < columns)
                or min(exponents) < 0
            ):
                raise InputError(f"map {i} has a term out of range")
            fraction = isinstance(c, str) and not ring.characteristic and re.fullmatch("-?[0-9]+/[0-9]+", c)
            terms.append((int(row), int(column), exponents, Fraction(c) if fraction else integer(c, "a coefficient")))
        maps.append(Differential._of(ring, (rows, columns), terms))
        rank = columns
    basis = [vector(v, "a basis vector", len(ring)) for v in document["basis"]]
    if not all(any(v) and v in problem.lattice and ring.oriented(v, weighted=True) == v for v in basis):
        raise InputError("its Gröbner basis is not one of its ideal")
    record = document["provenance"]
    provenance = Provenance(record["backend"], record["version"], float(record["seconds"]), record["script"])
    resolution = Resolution(
        tuple(maps), ClassGrading.of(ring, problem.lattice, basis), replace(provenance, checks=tuple(record["checks"]))
    )
    return SavedResult(resolution, ideal, sandpile, document["betti"])
