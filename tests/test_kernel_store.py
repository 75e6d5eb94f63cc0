"""Whatever happens to the kept machine code costs time, and never an answer."""

import json
import os
import resource
import shutil
import signal
import subprocess
import sys

import psutil
import pytest

from bridge.kernels import store
from tests.support import ROOT, SANDPILE, eventually, is_alive, sandpile

# The quickest kernel to compile. On K_n,n Riemann-Roch gives this divisor of degree 2n(n - 2) the rank g - 1.
QUESTION = """
from bridge import *
from bridge.algebra.provenance import recording
from bridge.kernels import store
store.machine_code("bridge.kernels.ranks")
with recording() as record:
    D = canonical_divisor(Sandpile.from_family("bipartite:5x5"))
    print(riemann_roch(Sandpile.from_family("bipartite:5x5"), D)[0], record.summary().backend)
"""
ANSWER = "15 compiled\n"

pytestmark = pytest.mark.slow


def ask(folder, code=QUESTION, cwd=ROOT, **options):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | options.pop("env", {})
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, env=environment, cwd=cwd, **options
    )
    assert done.returncode == 0 and not done.stderr, done
    return done.stdout


@pytest.fixture
def warm(tmp_path):
    folder, _ = store.compile_all()
    shutil.copytree(folder, tmp_path / "cache" / "sandpile-bridge" / folder.name)
    return tmp_path / "cache"


def files(folder):
    return sorted(folder.rglob("ranks.nbc"))


@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-9] + bytes(9)], ids=["empty", "changed"])
def test_a_damaged_file_is_made_again(damage, warm):
    [path] = files(warm)
    path.write_bytes(damage(path.read_bytes()))
    assert ask(warm) == ANSWER and store.read(path)


def test_compiling_in_an_odd_python(tmp_path):
    """It prints as it starts, has a Path among its folders, and has a bridge.py of the user's before ours."""
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', flush=True)")
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "bridge.py").touch()
    odd = f"import bridge, pathlib, sys; sys.path[:0] = [pathlib.Path('.'), {str(tmp_path / 'own')!r}]"
    assert ask(tmp_path, odd + QUESTION, env={"PYTHONPATH": str(tmp_path)}) == "Welcome\n" + ANSWER


@pytest.mark.parametrize(
    "removal",
    [
        "del numba.core.compiler.CompileResult._rebuild",
        "del numba.core.codegen.CPUCodegen.magic_tuple",
        "sys.modules['numba.core.registry'] = None",
    ],
)
def test_without_numbas_private_functions_python_answers(removal, warm):
    code = f"""
import numba, sys
{removal}
from bridge import *
table = LatticeIdeal.from_kernel([[1] * 14, range(14)]).betti_table(max_length=2)
print(table.totals, table.provenance.backend, gonality(Sandpile.from_family("grid:4x5")))
print(Sandpile.from_family("sinkgrid:40x40").identity().is_recurrent())
"""
    assert ask(warm, code) == "(1, 78, 572) python 4\nTrue\n"  # Eagon-Northcott; a grid's shorter side


def test_a_full_disk(tmp_path):
    assert ask(tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))) == ANSWER
    assert not files(tmp_path) and not list(tmp_path.rglob("*.tmp"))


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    assert ask(tmp_path / "file") == ANSWER


def test_another_processor_has_its_own_files_and_numbas_debugging_switch_is_harmless(warm):
    other = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_DISABLE_JIT": "1"}
    assert ask(warm, env=other) == ANSWER and len(files(warm)) == 2


def test_a_change_to_a_helper_changes_the_key_and_nothing_is_written_in_the_package(warm, tmp_path):
    shutil.copytree(ROOT / "bridge", tmp_path / "bridge", ignore=shutil.ignore_patterns("__pycache__"))
    with open(tmp_path / "bridge" / "kernels" / "heap.py", "a") as source:
        source.write("# changed\n")
    before = set((tmp_path / "bridge").rglob("*"))
    assert ask(warm, cwd=tmp_path, env={"PYTHONDONTWRITEBYTECODE": "1"}) == ANSWER
    assert len(files(warm)) == 2 and set((tmp_path / "bridge").rglob("*")) == before


def test_compiling_does_not_count_against_a_timeout(tmp_path):
    """Importing Numba does count, and can take the whole timeout on a busy machine."""
    code = "import numba; from bridge import *; print(gonality(Sandpile.from_family('dodecahedron'), timeout=2))"
    assert ask(tmp_path, code) == "6\n"  # Beougher and others, Chip-firing on the Platonic solids


def test_an_interrupted_compile_leaves_nothing_for_a_census_to_wait_for(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen([*SANDPILE, "engines", "--compile"], env=environment) as process:
        compilers = eventually(lambda: list(tmp_path.rglob("*.lock")) and psutil.Process(process.pid).children())
        process.send_signal(signal.SIGINT)
        assert process.wait(2) == 130
    assert eventually(lambda: not any(map(is_alive, compilers)), 2)
    options = "--compute", "gonality", "--timeout", 4, "--jobs", 2
    sandpile("census", "-", "-o", tmp_path / "out", *options, input="dodecahedron\nicosahedron\n", env=environment)
    assert [json.loads(line).get("gonality") for line in (tmp_path / "out").open()] == [6, 9]


def test_a_users_own_numba_works_after_ours(warm):
    own = "import numba, sympy; x = sympy.Symbol('x'); print(numba.njit(sympy.lambdify(x, x**2 + 1))(3))"
    assert ask(warm, QUESTION + own) == ANSWER + "10\n"
