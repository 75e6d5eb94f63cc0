"""Each file is written from known values, which are what must come back."""

import pandas as pd
import pytest

from bridge import InputError, Sandpile
from bridge.files.piles import read_pile

GRID = Sandpile.from_family("sinkgrid:2x3")
VALUES = (3, 0, 5, 1, 2, 4)  # also vertices, so that swapped columns would be read without an error
TABLE = pd.DataFrame({"vertex": range(6), "chips": VALUES, "x": [9] * 6}).iloc[::-1]


def read(text, folder, G=GRID):
    (folder / "pile.csv").write_text(text)
    return G.configuration(read_pile(str(folder / "pile.csv"), G, with_sink=False))


@pytest.mark.parametrize(
    "text",
    [
        TABLE.to_csv(),
        TABLE[["chips", "vertex"]].to_csv(index=False),
        TABLE[["x", "chips", "vertex"]].to_csv(index=False, sep=";"),
        TABLE[["chips", "vertex"]].rename(columns={"chips": "n"}).to_csv(index=False),
        "My pile,\n\n" + TABLE[["vertex", "chips"]].to_csv(index=False),
        pd.Series(VALUES).iloc[::-1].to_csv(),
        pd.Series(VALUES, name="chips").to_csv(index=False),
        pd.DataFrame([VALUES[:3], VALUES[3:]]).to_csv(),
        '"","V1","V2","V3"\n"1",3,0,5\n"2",1,2,4\n',
        '"V1" "V2" "V3"\n"1" 3 0 5\n"2" 1 2 4\n',
    ],
)
def test_a_header_says_what_the_columns_are(text, tmp_path):
    assert read(text, tmp_path) == VALUES


def test_labels_in_words(tmp_path):
    G = Sandpile({"a": ["b", "s"], "b": ["a", "s"], "s": []}, sink="s")
    assert read("b,a\n1,2\n", tmp_path, G) == read("n,who\n1,b\n2,a\n", tmp_path, G) == (2, 1)
    with pytest.raises(InputError, match="vertex a must be an integer, not 'n/a'"):
        read("a,n/a\nb,2\n", tmp_path, G)


@pytest.mark.parametrize("text", ["p,q,r\n0,1,2\n1,2,3\n", pd.DataFrame([VALUES[:3], VALUES[3:]]).iloc[::-1].to_csv()])
def test_columns_that_say_nothing_are_refused(text, tmp_path):
    with pytest.raises(InputError, match="name one `vertex` and one `value`"):
        read(text, tmp_path)
