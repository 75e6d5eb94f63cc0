"""A plain command line is read without Typer, and must mean what it means to Typer."""

import random
import subprocess
import sys

import pytest
import typer

from bridge import cli
from bridge.cli.parameters import Argument, parameters_of
from bridge.cli.plain_line import values_of

VALUES = ["3", "0", "1.5", "-2", "1e3", "1_0", "٣", "a,b", "", "-", "--", "--json", "x=y", "-h"]


def as_typer_reads(command, words):
    context = command.make_context(command.name, list(words))
    return {name: list(value) or None if isinstance(value, tuple) else value for name, value in context.params.items()}


@pytest.mark.parametrize("name", cli._COMMANDS)
def test_both_readings_agree(name):
    command, parameters = typer.main.get_command(cli.app).commands[name], parameters_of(cli._command(name))
    options = [p for p in parameters if not isinstance(p.declared, Argument)]
    draw, plain = random.Random(0), 0
    for _ in range(300):
        chosen = [p for p in options if p.is_required] + draw.choices(options, k=draw.randrange(4))
        parts = [
            [draw.choice(draw.choice(p.flags).split("/")), *draw.sample(VALUES, p.kind is not bool)] for p in chosen
        ]
        parts = [["=".join(part)] if draw.random() < 0.2 else part for part in parts]
        parts += [[draw.choice(["house", "house", *VALUES])] for _ in range(draw.randrange(4))]
        words = [word for part in draw.sample(parts, len(parts)) for word in part]
        if (values := values_of(words, parameters)) is not None:
            plain += 1
            assert values == as_typer_reads(command, words), words
    assert plain > 20


@pytest.mark.parametrize(
    "line, unused",
    [
        ("betti petersen --json", "typer numpy networkx sympy flint bridge.files.reading"),
        ("group house --sylow 11", "typer numpy networkx sympy bridge.files.reading"),
        ("gonality petersen", "typer networkx sympy numba"),
        ("invariants two.sing", "typer numpy networkx sympy"),
    ],
)
def test_a_small_question_loads_little(line, unused, tmp_path):
    (tmp_path / "two.sing").write_text("ring r = 0, (x, y, z), dp; ideal I = x2 - 2yz, y2 + xz + z2;")
    report = f"atexit.register(lambda: print(*set({unused.split()}) & set(sys.modules), end='.'))"
    code = f"import atexit, sys; from bridge.cli import main; {report}; main()"
    done = subprocess.run([sys.executable, "-c", code, *line.split()], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.endswith("\n."), done.stdout + done.stderr
