"""A census of files of ideals and of folders, and where one input ends.

Two forms without a common factor are a complete intersection, whose regularity is the sum of their degrees less 2."""

import io
import json
import shutil
import warnings
from pathlib import Path

import pytest

from bridge import Ideal, InputError, LatticeIdeal, read_ideal, run_census, save
from tests.support import CASES, ROOT, sandpile

FILES = CASES / "ideal-files"
# The saturation of each is larger. The regularities as written are 2, 3 and 4.
BINOMIALS = ["a*c-b^2, b*d-c^2", "a*d-b*c, b^3-a^2*c", "a*c^2-b^2*d, c^3-b*d^2"]
RING = "R = QQ[a..d]\n"
LAYOUTS = {
    "one ring": RING + "".join(f"I{k} = ideal({text})\n" for k, text in enumerate(BINOMIALS)),
    "one name": RING + "\n".join(f"I = ideal({text})\n" for text in BINOMIALS),
    "blocks": "\n".join(f"{RING}I = ideal({text})\n" for text in BINOMIALS),
    "Singular": "ring r=0,(a,b,c,d),dp;" + "".join(f"ideal I{k}={text};" for k, text in enumerate(BINOMIALS)),
    "two notations": f"ring r=0,(a,b,c,d),dp;\nideal I={BINOMIALS[0]};\n\n"
    + "\n".join(f"{RING}I = ideal({text})\n" for text in BINOMIALS[1:]),
    "no ring": "".join(f"ideal({text})\n" for text in BINOMIALS),
    "lines": "\n".join(BINOMIALS),
    "lists": "".join(f"[{text}]\r" for text in BINOMIALS),
    "plain blocks": "\n\n".join(text.replace(", ", "\n") for text in BINOMIALS),
    "comments": "".join(f"# next\n{text.replace(', ', chr(10))}\n" for text in BINOMIALS),
    "gfan": "Q[a,b,c,d]{" + ",".join(f"{{{text}}}" for text in BINOMIALS) + "}",
}


def lines_in(path):
    return list(map(json.loads, Path(path).read_text().splitlines()))


def census(source, tmp_path, **options):
    (tmp_path / "out").unlink(missing_ok=True)
    run_census(source, tmp_path / "out", **{"compute": "regularity", "jobs": 1, **options})
    return lines_in(tmp_path / "out")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_ideal_of_a_file_is_an_input(layout, tmp_path):
    source = tmp_path / "ideals"
    source.write_bytes(LAYOUTS[layout].encode())
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        lines = census(source, tmp_path, ideal="given")
    assert [line["regularity"] for line in lines] == [2, 3, 4] and "--ideal given" not in json.dumps(lines)
    assert len({line["input_name"] for line in lines}) == 3 and lines[0]["input_name"].startswith("ideals:")
    with pytest.warns(UserWarning, match="in 3 inputs, binomials were saturated.*--ideal given"):
        lines = census(source, tmp_path)
    assert all("--ideal given" in line["input_warnings"][-1] for line in lines) and lines[0]["regularity"] == 1


@pytest.mark.parametrize("flags", [[], ["--tally"], ["--keep", "regularity>=1"], ["--keep", "regularity>=100"]])
def test_the_command_tells_of_saturation(flags, tmp_path):
    arguments = "census", "-", "-o", tmp_path / "out", "--compute", "regularity", "-j", 1, *flags
    done = sandpile(*arguments, input=LAYOUTS["one ring"])
    assert done.returncode == 0 and "in 3 inputs" in done.stderr and "--ideal given" in done.stderr
    lines = lines_in(tmp_path / "out")
    assert all("--ideal given" in line["input_warnings"][0] for line in lines)
    again = sandpile(*arguments, input=LAYOUTS["one ring"])
    assert "0 computed" in again.stdout and ("in 3 inputs" in again.stderr) == bool(lines)


def test_a_folder(tmp_path):
    folder = shutil.copytree(FILES, tmp_path / "ideals")
    (folder / "more").mkdir()
    (folder / "expected.json").rename(folder / ".expected.json")
    (folder / "more" / "two.g6").write_text("Bw\nC~\n")
    (folder / "more" / "triangle.csv").write_text("a,b\n# and\nb,c\n\nc,a\n")
    save(Ideal(["x^2+y^2"]).betti_table("singular" if shutil.which("Singular") else "python"), folder / "saved.json")
    for _ in range(2):  # its own results, which lie in the folder, are no input
        done = sandpile("census", folder, "-o", folder / "out.jsonl", "--ideal", "given", "-j", 1)
    assert done.returncode == 0 and "0 computed" in done.stdout
    lines = {line["input_name"]: line for line in lines_in(folder / "out.jsonl")}
    for case in json.loads((FILES / "expected.json").read_text()):
        if "betti" in case:
            assert lines.pop(case["file"])["betti"] == case["betti"]
    assert "minors" in lines.pop("computed.m2")["error"] and "quotient" in lines.pop("quotient-ring.m2")["error"]
    assert lines.pop("saved.json")["betti"] == [[0, 0, 1], [1, 2, 1]]
    assert [len(lines.pop(f"two-ideals.m2:{name}")["betti"]) for name in "IJ"] == [2, 3]
    groups = [
        (line["input_name"], line["invariant_factors"]) for line in census(folder / "more", tmp_path, compute="group")
    ]
    assert groups == [("triangle.csv", [3]), ("two.g6:1", [3]), ("two.g6:2", [4, 4])]


def test_several_files(tmp_path):
    done = sandpile("census", "input.sage", "oscar.jl", "cycle:4", "-o", tmp_path / "out", "-j", 1, cwd=FILES)
    assert [line.get("input_name") for line in lines_in(tmp_path / "out")] == ["input.sage", "oscar.jl", None], (
        done.stderr
    )


def test_a_fault_costs_only_what_depends_on_it(tmp_path):
    text = (
        "R = QQ[x,y]\nA = ideal(x^2)\nB = radical A\nC = B + ideal(y)\nD = ideal(y^3)\nS = R/A\nE = ideal(y^4)\n"
        "T = ZZ/2[x,y]\nF = ideal(x^5+2*y)\nG = ideal(x)\nfor i to 2 do\n G = G * G\nH = ideal(y)\n"
    )
    lines = census(io.StringIO(text), tmp_path, compute="degree")
    found = [(line["input_name"], line.get("degree") or line["error"][:18]) for line in lines]
    assert found == [
        ("A", 2),
        ("B", "line 3: radical is"),
        ("D", 3),
        ("S", "line 6: a quotient"),
        ("F", 5),
        ("6", "line 11: the loop "),
    ]


@pytest.mark.parametrize(("ring", "targets"), [("R.<x,y> = QQ[]", "f, g"), ("R = QQ[x,y]", "(f, g)")])
def test_a_fault_costs_each_name_that_it_assigns(ring, targets, tmp_path):
    lines = census(io.StringIO(f"{ring}\nf = x\ng = y\n{targets} = swap(f, g)\nI = ideal(g)"), tmp_path)
    assert [line.get("error", "")[:12] for line in lines] == ["line 4: swap"]


def test_what_was_not_read_stays_unread_in_a_later_census(tmp_path):
    census(io.StringIO("R = QQ[x,y]\nA = ideal(x)\nS = R/A\n\nE = ideal(y^4,\n x)\nF = ideal(y)"), tmp_path)
    run_census(tmp_path / "out", tmp_path / "more", compute="degree", jobs=1)
    assert ["quotient" in line.get("error", "") for line in lines_in(tmp_path / "more")] == [False, True]


def test_the_ring_goes_along(tmp_path):
    text = "ring r=3,(x,y,z),(a(0,0,1),wp(2,1,3)); ideal I=xy+z+3y; ideal J=x;"
    compute = {"ring": lambda I: [I.characteristic, I.grading, I.groebner_basis()[0].lead]}
    (tmp_path / "in").write_text(text)
    for source in tmp_path / "in", [read_ideal(tmp_path / "in", name="I")]:
        assert census(source, tmp_path, compute=compute)[0]["ring"] == [3, [2, 1, 3], [0, 0, 1]]


def test_names_and_parameters(tmp_path):
    def inputs(last=4):
        yield Ideal(["x^2+y^2"]), {"n": 2}
        yield "cubic", Ideal(["x^3+y^3"])
        yield "both", FILES / "two-ideals.m2", {"n": last, "name": [1.5, None]}
        yield str(FILES / "input.sage")

    expected = [
        (None, {"n": 2}, 1),
        ("cubic", None, 2),
        ("both:I", {"n": 4, "name": [1.5, None]}, 1),
        ("both:J", {"n": 4, "name": [1.5, None]}, 1),
        (str(FILES / "input.sage"), None, 3),
    ]
    keys = "input_name", "input_parameters", "regularity"
    assert [tuple(map(line.get, keys)) for line in census(inputs(), tmp_path)] == expected
    with pytest.raises(InputError, match="other parameters"):
        run_census(inputs(5), tmp_path / "out", compute="regularity")
    run_census(tmp_path / "out", tmp_path / "more", compute="depth", jobs=1)
    assert [tuple(map(line.get, keys)) for line in lines_in(tmp_path / "more")] == expected
    by_name = census({"small": "cycle:3", "large": ("cycle:5", {"n": 5})}, tmp_path, compute="group")
    assert [(line["input_name"], line["invariant_factors"]) for line in by_name] == [("small", [3]), ("large", [5])]
    assert census({"cycle:3": "a remark"}, tmp_path, compute="group")[0]["input"] == "cycle:3"


@pytest.mark.parametrize("text", ["R = QQ[x]\nI = minors(2, M)\n", "nonsense\n", "Bw\nC~\n"])
def test_if_every_input_fails_the_status_is_not_0(text, tmp_path):
    for _ in range(2):
        done = sandpile("census", "-", "-o", tmp_path / "out", "-j", 1, "--ideal", "given", input=text)
        assert done.returncode == 2 and "every input failed" in done.stderr


TRIANGLE, SQUARE = "0 1\n1 2\n2 0\n0 1\n", "0 1\n1 2\n2 3\n3 0\n"  # with 5 and 4 spanning trees


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "\r\r\n"])
@pytest.mark.parametrize("between", ["\n", "# next\n", "% next\n", "// next\n", "\n# next\n\n"])
def test_what_parts_two_blocks(between, end, tmp_path):
    data = f"{between}{TRIANGLE}{between}{SQUARE}".replace("\n", end).encode()
    (tmp_path / "in").write_bytes(data)
    for source in tmp_path / "in", io.BytesIO(data):
        assert [line["invariant_factors"] for line in census(source, tmp_path, compute="group")] == [[5], [4]]


def test_lines_that_end_in_cr(tmp_path):
    lines = census(io.BytesIO(b"# two\rBw\rBP_\r"), tmp_path, compute="group")
    assert [line["invariant_factors"] for line in lines] == [[3], []]


def test_a_spreadsheets_error_is_an_error(tmp_path):
    lines = census(io.StringIO(f"a,b\n#REF!,c\nb,c\n\n{SQUARE}"), tmp_path, compute="group")
    assert "#REF!" in lines[0]["error"] and lines[1]["invariant_factors"] == [4]


@pytest.mark.parametrize(
    "text", ["3 4 5\n4 5 6\n", "a,b,c\n3,4,5\n4,5,6", "[3, 4, 5]\n[4, 5, 6]", "3 4 5\n# and\n4 5 6"]
)
@pytest.mark.filterwarnings("ignore:each row")
def test_rows_under_kernel(text, tmp_path):
    """Of these numerical semigroups only the second is symmetric (Herzog 1970)."""
    lines = census(io.StringIO(text), tmp_path, compute="gorenstein", kernel=True)
    assert [line["gorenstein"] for line in lines] == [False, True]


@pytest.mark.parametrize(
    ("text", "format", "count"),
    [("1 1 1 1\n0 1 2 3", "lattice", 1), ("2 4\n1 1 1 1\n0 1 2 3", None, 1), ("1 1 1 1\n0 1 2 3\n\n" * 2, None, 2)],
)
def test_matrices_under_kernel(text, format, count, tmp_path):
    cubic = LatticeIdeal([[1, -2, 1, 0], [0, 1, -2, 1]]).betti_table().to_json()
    lines = census(io.StringIO(text), tmp_path, compute="betti", kernel=True, format=format)
    assert [line["betti"] for line in lines] == [cubic] * count


@pytest.mark.filterwarnings("ignore:.*saturated")
def test_a_census_of_ideals_from_release_0_3_0_resumes(tmp_path):
    shutil.copy(ROOT / "tests" / "released" / "0.3.0" / "census-of-ideals.jsonl", tmp_path / "out")
    blocks = (f"ring r=0,(a,b,c,d),dp;\nideal I={text};\n\n" for text in [*BINOMIALS, "ab"])
    summary = run_census(io.StringIO("".join(blocks)), tmp_path / "out", compute="regularity", jobs=1)
    assert (summary.total, summary.computed, summary.errors) == (4, 1, 0)
