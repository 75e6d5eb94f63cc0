"""Graphviz's DOT. Parsed here, since networkx's reader needs another package and passes over `edge [weight=2]`."""

from __future__ import annotations

import re
from collections.abc import Hashable

from bridge.errors import InputError
from bridge.files.parsed import FoundGraph, Options, attribute_weight

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/|\#[^\n]*)
    |"(?P<quoted>(?:[^"\\]|\\.)*)" | <(?P<html>(?:[^<>]|<[^<>]*>)*)>
    |(?P<sign>--|->|[][{};,=:]) | (?P<word>-?[\w.]+) | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_START = re.compile(r"""(?im)^[ \t]*(?:/\*.*?\*/\s*)?(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?\s*\{""")


def detect(text: str, options: Options) -> bool:
    return bool(_START.search(text))


class _Parser:
    def __init__(self, text: str, options: Options) -> None:
        self.options, self.place = options, 0
        self.tokens: list[tuple[str, str, int]] = []  # (the sign or keyword, else "name"; text; line)
        line = 1
        for match in _TOKEN.finditer(text):
            kind = match.lastgroup or ""
            value = match[kind].replace('\\"', '"').replace("\\\n", "")
            keyword = kind == "word" and value.lower() in ("strict", "graph", "digraph", "subgraph", "node", "edge")
            if kind != "skip":
                self.tokens.append((value.lower() if keyword or kind in ("sign", "other") else "name", value, line))
            line += match[0].count("\n")
        self.tokens.append(("end", "the end of the file", line))
        self.arcs: list[tuple[str, str, dict[str, str], int]] = []
        self.arrow = "--"

    def next_is(self, *kinds: str) -> bool:
        return self.tokens[self.place][0] in kinds

    def skip(self, *kinds: str) -> bool:
        self.place += (found := self.next_is(*kinds))
        return found

    def take(self, *kinds: str) -> str:
        _, value, line = self.tokens[self.place]
        if not self.skip(*kinds):
            raise InputError(f"line {line}: this is not valid DOT: expected {' or '.join(kinds)}, found {value[:40]!r}")
        return value

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.skip("["):
            while not self.skip("]"):
                name = self.take("name").lower()
                found[name] = self.take("name") if self.skip("=") else "true"
                self.skip(",", ";")
        return found

    def endpoint(self, defaults: dict[str, str], depth: int) -> list[str]:
        if self.skip("subgraph"):
            self.skip("name")
        if self.next_is("{") and depth < 50:
            return self.block(dict(defaults), depth + 1)
        names = [self.take("name")]
        while self.skip(":"):  # a port
            self.take("name")
        while self.skip(","):
            names += [self.take("name")] if self.next_is("name") else []
        return names

    def block(self, defaults: dict[str, str], depth: int) -> list[str]:
        """The vertices named between two braces."""
        self.take("{")
        names: list[str] = []
        while not self.skip("}"):
            line = self.tokens[self.place][2]
            if self.skip("edge"):
                defaults |= self.attributes()
            elif self.skip("graph", "node"):
                self.attributes()
            elif self.next_is("name") and self.tokens[self.place + 1][0] == "=":
                self.place += 2
                self.take("name")
            elif not self.skip(";"):
                chain = [self.endpoint(defaults, depth)]
                while self.next_is("--", "->"):
                    self.take(self.arrow)
                    chain.append(self.endpoint(defaults, depth))
                data = defaults | self.attributes()
                names += [name for group in chain for name in group]
                self.arcs += [
                    (u, v, data, line) for tails, heads in zip(chain, chain[1:]) for u in tails for v in heads
                ]
        return list(dict.fromkeys(names))


def read(text: str, options: Options) -> FoundGraph:
    parser = _Parser(text, options)
    strict = parser.skip("strict")
    directed = parser.take("graph", "digraph").lower() == "digraph"
    parser.arrow = "->" if directed else "--"
    parser.skip("name")
    labels = parser.block({}, 0)
    parser.skip(";")
    parser.take("end")
    merged: dict[Hashable, tuple[str, str, dict[str, str], int]] = {}
    for k, (u, v, data, line) in enumerate(parser.arcs):
        key = k if not strict else (u, v) if directed else frozenset((u, v))
        merged[key] = u, v, (merged[key][2] if key in merged else {}) | data, line
    entries: list[tuple[Hashable, Hashable, int]] = []
    for u, v, data, line in merged.values():
        weight, way = attribute_weight(data, options, line), data.get("dir", "forward" if directed else "none").lower()
        entries += [(u, v, weight)] * (way != "back" or u == v) + [(v, u, weight)] * (way != "forward" and u != v)
    return FoundGraph("DOT", "arcs", entries, list(labels))
