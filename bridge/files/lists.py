"""Adjacency lists (`1: 2 3`) and edges written with arrows (`a -> b 2`, `a -- b`)."""

from __future__ import annotations

import re
from collections.abc import Hashable

from bridge.errors import InputError
from bridge.files.decoding import content_lines
from bridge.files.parsed import FoundGraph, Options
from bridge.files.tokens import edge_weight, is_number

_ARROW = re.compile(r"\s*(<-+>|[↔⟷]|-+>|=>|[→⟶]|<-+|←|-{2,}|—)\s*")
_DASHED = re.compile(r"\s*\w+ ?[-–] ?\w+(\s+[0-9]+)?\s*")
_WEIGHTED = re.compile(r"(.+?)(\s*[:,;]\s*|\s+|\s*(?=[(\[]))[(\[]?(?:weight\s*[=:]?\s*)?([-+−]?[0-9][0-9.,eE+]*)[)\]]?")


def _lines(text: str) -> list[tuple[int, str]]:
    return [(number, re.sub(r"\s#\s.*", "", line).strip().rstrip(",; \t")) for number, line in content_lines(text)]


def _unquoted(label: str) -> str:
    label = label.strip()
    return label[1:-1] if len(label) > 1 and label[0] == label[-1] and label[0] in "\"'" else label


def _most(text: str, pattern: re.Pattern[str], whole: bool = False) -> bool:
    lines = [line for _, line in _lines(text)[-200:] if line]
    hits = sum(bool(pattern.fullmatch(line) if whole else pattern.search(line)) for line in lines)
    return hits > 0 and 2 * hits >= len(lines)


def detect_arrows(text: str, options: Options) -> bool:
    dashed = _most(text, _DASHED, whole=True) and not re.search(r"(?m)^\s*[0-9]+ -[0-9]|[0-9]e-[0-9]", text)
    return dashed or _most(re.sub(r'"[^"\n]*"', "x", text), _ARROW)


def read_arrows(text: str, options: Options) -> FoundGraph:
    arrow = _ARROW if _ARROW.search(text) else re.compile(r"\s*([-–])\s*")
    found = FoundGraph("arrows", "arcs", [], sorts=True)
    chains = []
    arcs: list[tuple[str, str, int, bool]] = []  # the last says whether it goes both ways
    for number, line in _lines(text):
        pieces = re.split("[;,]", line)
        for piece in pieces if all(map(arrow.search, pieces)) else [line] * bool(line):
            chains.append((number, arrow.split(piece.strip())))
    tails = {_unquoted(name) for _, chain in chains for name in chain[:-1:2]}
    for number, chain in chains:
        if len(chain) == 1 and not arcs and not any(word in tails for word in chain[0].split()[:1]):
            found.notes.append(f"line {number} skipped as a title")
            continue
        if len(chain) == 1 and _unquoted(chain[0]) not in tails and not re.fullmatch(r"\w+", chain[0]):
            raise InputError(f"line {number}: expected an edge such as `a -> b`, found {chain[0][:40]!r}")
        weight = 1
        if _unquoted(chain[-1]) not in tails and (match := _WEIGHTED.fullmatch(chain[-1])):
            if "," in match[2] and is_number(match[1]):
                raise InputError(
                    f"line {number}: {match[3]} can be a weight or a second head; write `a -> b {match[3]}`"
                )
            chain[-1], weight = match[1], edge_weight(match[3], number) if options.weight != "none" else 1
        if len(chain) > 1 and _unquoted(chain[-1]) == chain[-1] and chain[-1] not in tails:
            words = re.split(r"[\s,]+", chain[-1])
            if "," in chain[-1] or len(words) > 1 and words[0] in tails:
                raise InputError(
                    f"line {number}: {chain[-1][:40]!r} is not a vertex and a weight; write one edge a line"
                )
        names = [_unquoted(name) for name in chain[::2]]
        if not all(names):
            raise InputError(f"line {number}: an end of the edge is missing")
        found.labels += names
        for u, sign, v in zip(names, chain[1::2], names[1:]):
            forward, back = sign.endswith((">", "→", "⟶")), sign.startswith(("<", "←"))
            arcs.append((v, u, weight, False) if back and not forward else (u, v, weight, forward == back))
    found.entries = [(u, v, weight) for u, v, weight, _ in arcs]
    if all(both for *_, both in arcs):
        found.kind = "pairs"
    else:
        found.entries += [(v, u, weight) for u, v, weight, both in arcs if both and u != v]
    return found


_NEIGHBOURS = re.compile(r'("[^"]*"|[^:{]*[^:{\s])\s*:(.*)')


def detect_neighbours(text: str, options: Options) -> bool:
    lines = [line for _, line in _lines(text)[-200:] if line]
    lines = [re.sub(r"^(\S*:\S.*:)", lambda match: match[1].replace(":", "_"), line) for line in lines]  # in labels
    heads = [match[1] for line in lines if (match := _NEIGHBOURS.fullmatch(line))]
    return bool(heads) and 2 * len(heads) > len(lines) and not any(re.search("[,;\t]", head) for head in heads[1:])


def read_neighbours(text: str, options: Options) -> FoundGraph:
    """Without colons, the first word of each line is the vertex, as networkx writes it."""
    found = FoundGraph("adjacency list", "neighbours", [], sorts=True)
    rows: list[tuple[int, str, str]] = []
    colons = ":" in "".join(line for _, line in _lines(text))
    for number, line in _lines(text):
        if match := (_NEIGHBOURS.fullmatch(line) if colons else re.fullmatch(r"([^\s,;]+)(.*)", line)):
            rows.append((number, _unquoted(match[1]), match[2].strip().strip("[](){}")))
        elif rows and line:
            raise InputError(f"line {number}: expected `vertex: neighbours`, found {line[:40]!r}")
        elif line:
            found.notes.append(f"line {number} skipped as a title")
    if len(rows) > 1 and not any(rows[0][1] in rest for _, _, rest in rows):
        named = " ".join(f"{vertex} {rest}" for _, vertex, rest in rows[1:])
        if not any(word in named for word in re.findall(r"\w+", rows[0][2])):
            found.notes.append(f"line {rows.pop(0)[0]} skipped as a title")
    vertices: set[Hashable] = {vertex for _, vertex, _ in rows}
    for number, vertex, rest in rows:
        found.labels.append(vertex)
        for piece in filter(None, map(str.strip, re.findall(r'(?:"[^"]*"|[^,;\t])+', rest))):
            names = [piece] if piece in vertices else re.findall(r'"[^"]*"|\S+', piece)
            if any(re.search(r"[:(=]", name) and name not in vertices and name[0] != '"' for name in names):
                raise InputError(
                    f"line {number}: an adjacency list has no weights; repeat the neighbour, or list edges"
                )
            found.entries += [(vertex, _unquoted(name), 1) for name in names]
    return found
