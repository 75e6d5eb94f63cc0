"""Files of rings and ideals: how they are told from graphs, and which of their ideals is meant.

The grammars are in `bridge.ideals.notation`, and are loaded only for a text that may need them.
"""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice
from typing import TYPE_CHECKING

from bridge.common.errors import InputError
from bridge.common.text import abridged
from bridge.files.declared import graph6
from bridge.files.decoding import content_lines, head_of
from bridge.files.parsed import Doubt, FoundGraph, FoundIdeals, Ignored, Options
from bridge.ideals.lattice_ideal import AnyIdeal

if TYPE_CHECKING:
    from bridge.ideals.notation.script import Script
    from bridge.ideals.notation.texts import WrittenIdeal

FORMATS = ("ideal", "polynomials")

# A power, a product or a sum, with a variable in it.
_POLYNOMIAL = re.compile(
    r"(?<![\w.])[0-9]*+[^\W\d][\w']*+(?<![0-9][eE])(?:[(\[{][0-9, ]*+[)\]}])*+"
    r"(?: *+(?:\^|\*\*) *+[({]?[0-9]| *+[*·⋅] *+[\w(]|\+[\w(]| \+ [\w(]|(?<=[²³⁴⁵⁶⁷⁸⁹]))"
    r"|[0-9)] *+\* *+[^\W\d]|[^\W\d]\w*+\)\^[0-9]"
)
_SHORT_MONOMIAL = r"[0-9/]*+(?:[a-z](?:[2-9]|[1-9][0-9])?+){1,8}+"
_SHORT_POLYNOMIAL = re.compile(rf" *+-?{_SHORT_MONOMIAL}(?: ?- ?{_SHORT_MONOMIAL})*+ *+")
_QUOTED_LABELS = re.compile(r"""["'] *+:|["'] *+[)\]], *+[(\[] *+["']""")  # as in the code of a graph
_LINES_TO_JUDGE = 200
_NAMES_SHOWN = 12


def notations_of(head: str, options: Options) -> list[type[Script]]:
    """The grammars to try on a text that starts so; none if it holds neither a ring nor a polynomial."""
    is_asked_for = options.format in FORMATS or options.as_written and options.format is None and not _is_prose(head)
    bare = re.sub(r"(?m)^[ \t]*+[#%].*", "", head)
    if not is_asked_for and (options.format not in (None, "lattice") or not re.search(r"[^\W\d]", bare)):
        return []
    from bridge.ideals.notation import texts

    if options.format != "polynomials" and (marked := texts.marked_notations(bare)):
        return marked
    is_plain_list = is_asked_for or holds_polynomials(bare) and not _QUOTED_LABELS.search(bare)
    return [texts.PlainList] if is_plain_list else []


def _is_prose(head: str) -> bool:
    """Words without a sign between them could be variables, but nobody means their ideal; nor that of graph6."""
    if any(graph6.is_word(line.strip()) for _, line in islice(content_lines(head), 1)) and not _POLYNOMIAL.search(head):
        return True
    return not re.search(r"[-+*^]", head) and any(re.search("[A-Za-z]{5}", line) for _, line in content_lines(head))


def is_plain(notations: list[type[Script]]) -> bool:
    return [notation.__name__ for notation in notations] == ["PlainList"]


def is_of_ideals(head: str, options: Options) -> bool:
    """Whether a file of many inputs that starts so has ideals. The strings of JSON, XML and DOT may hold anything."""
    notations = (
        []
        if re.match(r"""\s*+(?:\{\s*+"\w++" *+:|<[?!a-z]++[ -]++\w|(?:strict )?(?:di)?graph\b)""", head)
        else notations_of(head, options)
    )
    if not is_plain(notations) or options.format in FORMATS:
        return bool(notations)
    return options.as_written and not _is_prose(head) or mostly_polynomials(head)


def holds_polynomials(head: str) -> bool:
    lines = [line for _, line in islice(content_lines(head), _LINES_TO_JUDGE)]
    return any(map(_POLYNOMIAL.search, lines)) or _are_short_polynomials(lines)


def mostly_polynomials(head: str) -> bool:
    """Unlike a table under a title that has a formula."""
    lines = [line for _, line in islice(content_lines(head), _LINES_TO_JUDGE)]
    count = sum(bool(_POLYNOMIAL.search(line)) and not re.search("[A-Za-z]{2} ++[A-Za-z]{2}", line) for line in lines)
    return 2 * count >= len(lines) or _are_short_polynomials(lines)


def _are_short_polynomials(lines: list[str]) -> bool:
    """As in x2-yz. Edges such as a-b and labels such as us-ca look alike, so it takes more: all are on one line
    between commas; or some have an exponent, and the lines end in commas or all are forms with products."""
    cells = [cell for line in lines for cell in line.strip().rstrip(",;").split(",")]
    if not all(map(_SHORT_POLYNOMIAL.fullmatch, cells)) or not any("-" in cell.strip()[1:] for cell in cells):
        return False
    monomials = [re.findall(r"[a-z][a-z0-9]*+", cell) for cell in cells]
    if any(re.search(r"([a-z]).*\1", monomial) for some in monomials for monomial in some):
        return False
    if len(lines) == 1 < len(cells):
        return True
    degrees = ({sum(int(k or 1) for k in re.findall(r"[a-z]([0-9]*+)", m)) for m in some} for some in monomials)
    are_forms = all(len(some) == 1 for some in degrees) and any(re.search("[a-z][0-9]*+[a-z]", cell) for cell in cells)
    ends_in_commas = len(cells) == len(lines) > 1 and all(line.rstrip().endswith(",") for line in lines[:-1])
    return (are_forms or ends_in_commas) and any(re.search("[a-z][0-9]", cell) for cell in cells)


def has_polynomial_label(found: FoundGraph) -> bool:
    return any(isinstance(label, str) and _POLYNOMIAL.search(label) for label in found.vertices())


def read(text: str, notations: list[type[Script]], options: Options) -> FoundIdeals:
    from bridge.ideals.notation.texts import ideals_in

    is_asked_for = options.format in FORMATS or options.as_written or options.lattice
    if not is_asked_for and re.fullmatch(r"\s*+(?:[a-z] ?- ?[a-z][\s,]*+)++", text):
        raise InputError("these can be edges or linear forms; put each edge on its own line, or use --ideal given")
    ideals = ideals_in(text, notations)
    if len(ideals) > 1 and not options.as_written and is_plain(notations) and not mostly_polynomials(head_of(text)):
        raise InputError("its lines can be several ideals; if they are, use --ideal given")
    return FoundIdeals(ideals, f"ideal, {ideals[0].notation}")


def names_of(own_names: list[str]) -> list[str]:
    """One for each ideal: its own if no other has that, and else its place from 1."""
    counts = Counter(own_names)
    return [name if name and counts[name] == 1 else str(place) for place, name in enumerate(own_names, 1)]


def chosen(ideals: list[WrittenIdeal], name: str | None) -> WrittenIdeal:
    """By its name, or by its place from 1."""
    names, first = names_of([ideal.name for ideal in ideals]), ideals[0]
    if name is None and all((other.ring, other.generators) == (first.ring, first.generators) for other in ideals[1:]):
        return first
    for place, (own, ideal) in enumerate(zip(names, ideals), 1):
        if name in (own, str(place)):
            return ideal
    shown = [
        f"{own} ({f'{ideal.name}, ' * (ideal.name not in ('', own))}line {ideal.line})"
        for own, ideal in zip(names, ideals)
    ]
    fault = (
        f"the file holds several ideals, {len(ideals)} in all" if name is None else f"no one ideal is named {name!r}"
    )
    raise InputError(
        f"{fault}; choose from {', '.join(abridged(shown, str, _NAMES_SHOWN))} with --name, or name= in Python. "
        "A census takes them all"
    )


def build(found: FoundIdeals, options: Options, characteristic: int | None) -> AnyIdeal:
    """Binomials stand for their lattice's ideal, unless the ideal is wanted as written."""
    from bridge.ideals.notation import meaning

    written = chosen(found.ideals, options.name)
    own = written.ring.characteristic
    if own is not None and characteristic not in (None, own):
        if characteristic:
            raise InputError(f"the file's ring has characteristic {own}, not {characteristic}")
        found.notes.append(Ignored(f"--characteristic 0 has no effect: the file's ring has characteristic {own}"))
    ring, generators = meaning.in_characteristic(written.ring, written.generators, characteristic or 0)
    if own is None:
        names = ", ".join(abridged(ring.names, str, _NAMES_SHOWN))
        found.notes.append(f"its ring taken to have just the variables {names}")
    found.notes += map(Doubt, written.doubts)
    saturated = None if options.as_written else meaning.as_lattice_ideal(ring, generators)
    ideal, doubt = saturated or meaning.as_written(ring, generators)
    found.notes += [Doubt(doubt)] if doubt else []
    found.notes += ["in its ring's term order"] if ring.order_rows else []
    return ideal
