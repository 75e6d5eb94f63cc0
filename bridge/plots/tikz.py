"""A picture of a graph with its sand, as TikZ."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from bridge.plots.axes import COLOURS, FAINT, INK
from bridge.sandpiles.sandpile import Sandpile, of_a_graph

if TYPE_CHECKING:
    from bridge.plots.scene import Scene, Text

# Where TikZ is not loaded yet, the file makes a document of itself.
_OPENING = r"""% Compile this file by itself, or \input it into a document that has \usepackage{tikz}.
\ifdefined\tikzpicture\def\sandpileend{}\else
  \IfFileExists{standalone.cls}{\documentclass[border=4pt]{standalone}}{\documentclass{article}\pagestyle{empty}}
  \def\sandpileend{\end{document}}\def\sandpilestart{\usepackage{tikz}\begin{document}}\expandafter\sandpilestart
\fi"""
_SIGNS = {
    **{sign: "\\" + sign for sign in "#%&_"},
    **{sign: rf"\texttt{{\char{ord(sign)}}}" for sign in '\\{}^~"`'},  # which only that font has in every encoding
    **{sign: f"${sign}$" for sign in "<>|"},
    **{"$": r"$\mathdollar$", "-": "{-}", "'": "{'}", " ": "\\ ", "−": "$-$", "≈": r"$\approx$", "…": r"\ldots{}"},
    **{"×": r"$\times$", "∞": r"$\infty$", "–": "{--}", "—": "{---}", "’": "{'}", "′": "$'$", "ı": r"\i{}"},
    **{sign: f"\\{name}{{}}" for sign, name in zip("ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"])},
    **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
}
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"  # the letters that TeX has names for
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


@of_a_graph
def to_tikz(G: Sandpile, values: Any = None, positions: Any = None) -> str:
    r"""The picture of `draw_graph` as TikZ. The text compiles by itself, and a document that has loaded TikZ can
    `\input` it. The vertices are the nodes v0, v1, ... in vertex order, and the styles at the top can be edited.

    `G`, `values` and `positions` are as for `draw_graph`. Matplotlib is not needed.

    >>> print(to_tikz([("a", "b")], {"a": 2, "b": -1}))  # doctest: +ELLIPSIS
    % Compile ...
    \node[vertex, debt, sink] (v1) at (58.0, 0.0) {};
    ...
    \draw (v0) -- (v1);
    ...
    """
    from bridge.plots.scene import scene_of

    lines = _Picture(scene_of(G, values, positions)).lines()
    return "\n".join([_OPENING, *lines, r"\end{tikzpicture}%", r"\sandpileend", ""])


def escaped(text: str) -> str:
    r"""As ASCII that plain pdfLaTeX prints. A character that its standard fonts lack is shown by its code.

    >>> print(escaped("é_α 水"))
    \'{e}\_$\alpha$\ [U+6C34]
    """
    return "".join(map(_escaped_character, unicodedata.normalize("NFC", text)))


def _escaped_character(character: str) -> str:
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.title() if character.isupper() else name}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"[U+{ord(character):04X}]"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _font(size: float) -> str:
    return rf"scale={size / 10:.2f}"


class _Picture:
    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._origin = complex(min(v.place.real for v in scene.vertices), min(v.place.imag for v in scene.vertices))

    def _at(self, place: complex) -> str:
        point = (place - self._origin) * self._scene.unit
        return f"({point.real:z.1f}, {point.imag:z.1f})"

    def lines(self) -> Iterator[str]:
        yield from self._styles()
        scene = self._scene
        if scene.frame is not None:
            yield rf"\draw[very thick] {' -- '.join(map(self._at, scene.frame))} -- cycle;"
        yield from self._vertices()
        for strand in scene.strands:
            _, first, second, last = map(self._at, strand.controls)
            way = "--" if strand.is_straight else f".. controls {first} and {second} .."
            head = last if strand.head is None else f"(v{strand.head})"
            yield rf"\draw{'[->]' * strand.is_arrow} (v{strand.tail}) {way} {head};"
        for weight in scene.weights:
            yield self._text("weight", weight)
        for name in filter(None, (vertex.name for vertex in scene.vertices)):
            yield self._text("name beside", name)

    def _styles(self) -> Iterator[str]:
        radius = self._scene.radius
        yield rf"\begin{{tikzpicture}}[x=1pt, y=1pt, >=stealth, line width={min(0.7, 0.2 + radius / 20):.2f}pt,"
        yield rf"  draw={_colour(INK)}, inner sep=0pt, font=\normalfont\fontsize{{10}}{{10}}\selectfont,"
        yield rf"  vertex/.style={{draw, circle, minimum size={2 * radius:.1f}pt}}, sink/.style={{rectangle}},"
        for kind, (fill, ink) in COLOURS.items():
            yield rf"  {kind}/.style={{fill={_colour(fill)}, text={_colour(ink)}}},"
        yield rf"  weight/.style={{fill=white, inner sep=1pt}}, name beside/.style={{text={_colour(FAINT)}}}]"

    def _vertices(self) -> Iterator[str]:
        """Text is a node of its own, so that it never changes a vertex's size."""
        for v, vertex in enumerate(self._scene.vertices):
            yield rf"\node[vertex, {vertex.kind}{', sink' * vertex.is_sink}] (v{v}) at {self._at(vertex.place)} {{}};"
            if vertex.inside:
                style = f"{vertex.kind}, fill=none, {_font(vertex.inside.size)}"
                yield rf"\node[{style}] at (v{v}) {{{escaped(vertex.inside.words)}}};"

    def _text(self, style: str, text: Text) -> str:
        from bridge.plots.scene import anchor_of

        across, up = anchor_of(text)
        anchor = f"{('north', '', 'south')[up + 1]} {('east', '', 'west')[across + 1]}".strip() or "center"
        return (
            rf"\node[{style}, anchor={anchor}, {_font(text.size)}] at {self._at(text.place)} {{{escaped(text.words)}}};"
        )
