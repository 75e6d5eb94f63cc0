"""Damaged files of ideals give a value or a refusal of ours, and never a traceback or a hang. The damage is seeded."""

import os
import random
import re

import pytest

from bridge import InputError, set_limits
from bridge.census.ideal_files import inputs_in
from bridge.execution.work import time_limit
from bridge.files.parsed import Options
from bridge.files.reading import build, parse_text
from tests.files.test_ideal_files import CONICS, DOUBTFUL_CONICS, FILES, OTHERS, REFUSED, WITH_DEGREES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 1500))
SECONDS = 20  # far more than any of these texts takes, so that only a hang passes it

PRINTED = """i1 : describe R

      ZZ
o1 = ---[x ..x , Degrees => {2:{1}, {0}}, Heft => {2:1}, MonomialOrder => {Lex => 2      }]
     101  1   3                {0}  {1}                                   {GRevLex => {1}}

i2 : J = trim I

             2    1
o2 = ideal (x  - -x x ,
             1   2 2 3
     ------------------
      11
     x  )
      3

o2 : Ideal of R

i3 : gens J

o3 = | x_1^2-1/2x_2x_3
     -----------------
     x_3^11 |

             1      2
o3 : Matrix R  <-- R
"""
TEXTS = [
    *CONICS,
    *(case[0] for case in DOUBTFUL_CONICS + OTHERS + REFUSED + WITH_DEGREES),
    *(path.read_text() for path in sorted(FILES.iterdir()) if path.suffix != ".json"),
    *[PRINTED, "QQ[a..b]\n        2\nideal (a , b)\n+--+\n|a |\n+--+\n{-1} | a |\n{-1} | b |"] * 10,
    *["vars a, b;\n[\n a^2,\n b\n];", "(monomial-ideal-with-order\n (lex-order a b)\n a^2\n)", "1 2\n 2 1\n a b\n"] * 2,
]
PIECES = re.compile(r"\w+|\s|.")
WORDS = (
    sorted({piece for text in TEXTS for piece in PIECES.findall(text)}) + [*"()[]{}<>,;=\n-^|", "9" * 30, "0", "-1"] * 8
)


def damaged(seeded):
    pieces = PIECES.findall(seeded.choice(TEXTS))
    for _ in range(seeded.choice([1, 1, 1, 2, 4])):
        start = seeded.randrange(len(pieces) + 1)
        stop = start + seeded.choice([0, 1, 1, 2, 8, 1000])
        other = PIECES.findall(seeded.choice(TEXTS))
        pieces[start:stop] = seeded.choice(
            [
                [],
                [seeded.choice(WORDS)],
                pieces[start:stop] * 2,
                other[seeded.randrange(len(other)) :][: seeded.choice([3, 99])],
            ]
        )
    return "".join(pieces)


def each_piece_damaged(text):
    """In turn, each word or sign is dropped or becomes 0, and each pair of brackets is emptied."""
    for piece in re.finditer(r"\w+|\S", text):
        yield from (text[: piece.start()] + new + text[piece.end() :] for new in ("", "0"))
    for inside in re.finditer(r"(?<=[(\[{])[^][(){}]+", text):
        yield text[: inside.start()] + text[inside.end() :]


def count_values(texts, seeded):
    values, crashes = 0, {}
    for text in texts:
        options = Options(as_written=seeded.random() < 0.7)
        try:
            with time_limit(SECONDS), set_limits(expansion=100_000):
                if options.as_written:
                    list(inputs_in(text, "file", options))
                build(parse_text(text, options), options, None)
            values += 1
        except InputError:
            pass
        except Exception as error:
            crashes.setdefault(repr(error)[:60], text)
    assert not crashes
    return values


@pytest.mark.parametrize("seed", range(4))
def test_random_damage(seed):
    seeded = random.Random(seed)
    assert count_values((damaged(seeded) for _ in range(ROUNDS)), seeded) > ROUNDS // 20


@pytest.mark.slow
def test_damage_to_each_piece():
    texts = (damage for text in dict.fromkeys(TEXTS) for damage in each_piece_damaged(text))
    assert count_values(texts, random.Random(0)) > len(TEXTS)
